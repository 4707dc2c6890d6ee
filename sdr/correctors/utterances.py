"""What a corrector reads: a transcript cut into short runs of tokens, with any alternatives."""

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from sdr.transcripts.model import Transcript
from sdr.transcripts.spans import Cell, spoken_tokens
from sdr.transcripts.tokens import Tokens, tokens_of
from sdr.transcripts.voting import line_up, shares

_LONGEST = 60  # tokens
_LEAST_POSTERIOR = 1e-7
_MOST_ENTRIES = 8
_NUMBERED = re.compile(r"(.+)[-_](\d{1,9})")
_PLAIN_WORD = re.compile(r"[^\W_]+(?:['’][^\W_]+)*")


class Entry(NamedTuple):
    word: str  # one token, or "" for none
    posterior: float
    voters: int = 0  # a bit for each recogniser that wrote it, if the network was built from some


class Slot(NamedTuple):
    token: int  # the token that it stands at or before
    entries: tuple[Entry, ...]  # first what the transcript has, then the likeliest


@dataclass(frozen=True, eq=False)
class Utterance:
    recording: str
    tokens: Tokens
    cells: list[Cell]
    words: list[str]  # the source word of each token
    confidences: list[float]
    slots: list[Slot]  # none if the transcript has no alternatives

    @property
    def conversation(self) -> str:
        return reading_order(self.recording)[0]

    def is_plain(self, token: int) -> bool:
        """Whether the token is a whole word. Parts of "$3.50" or "R&D" are never changed."""
        word = bare(self.words[token])
        return _PLAIN_WORD.fullmatch(word) is not None and len(tokens_of(word)) == 1


def bare(word: str) -> str:
    """Without the punctuation around it."""
    return word.lstrip("\"'([“‘«¿¡").rstrip("\"')]”’».,;:?!…")


def reading_order(recording: str) -> tuple[str, int]:
    """Ids that differ only in a last number, as Kaldi's do, are the turns of one conversation."""
    numbered = _NUMBERED.fullmatch(recording)
    return (numbered[1], int(numbered[2])) if numbered else (recording, -1)


def utterances_of(transcript: Transcript, rivals: Sequence[Transcript] = ()) -> list[Utterance]:
    """`rivals` are other recognisers' transcripts of the recording, and give the alternatives."""
    cells, tokens = _spoken(transcript)
    if not tokens:
        return []
    if rivals:
        slots = _voted_slots([tokens, *(_spoken(rival)[1] for rival in rivals)])
    else:
        slots = _own_slots(transcript, cells, tokens)
    starts = list(_starts(transcript, cells))
    shared_out: list[list[Slot]] = [[] for _ in starts]
    for token, entries in slots:
        owner = bisect_right(starts, token) - 1
        shared_out[owner].append(Slot(token - starts[owner], entries))
    confidences = transcript.confidences.tolist()
    return [
        Utterance(
            transcript.recording,
            tuple(tokens[start:end]),
            cells[start:end],
            [transcript.words[word] for word, _ in cells[start:end]],
            [confidences[word] for word, _ in cells[start:end]],
            own,
        )
        for (start, end), own in zip(pairwise([*starts, len(tokens)]), shared_out, strict=True)
    ]


def _spoken(transcript: Transcript) -> tuple[list[Cell], list[str]]:
    return spoken_tokens(transcript, range(len(transcript.words)))


def _starts(transcript: Transcript, cells: list[Cell]) -> Iterator[int]:
    """A new cue, line or speaker begins an utterance, and so does a word after "<unk>"."""
    segments, speakers = transcript.segments.tolist(), transcript.speakers
    start = 0
    yield start
    for token, ((before, _), (word, _)) in enumerate(pairwise(cells), 1):
        is_new = (segments[word], speakers[word]) != (segments[before], speakers[before])
        if is_new or word > before + 1 or (word > before and token - start >= _LONGEST):
            start = token
            yield start


def _voted_slots(hypotheses: list[list[str]]) -> list[Slot]:
    slots, token = [], 0
    for column in line_up(hypotheses):
        own, *others = (
            Entry(word, share, sum(1 << row for row, vote in enumerate(column) if vote == word))
            for word, share in shares(column, [1.0] * len(column)).items()
        )
        slots.append(Slot(token, (own, *sorted(others, key=lambda entry: -entry.posterior))))
        token += bool(own.word)
    return slots


def _own_slots(transcript: Transcript, cells: list[Cell], tokens: list[str]) -> list[Slot]:
    slots: list[Slot] = []
    token = 0
    for slot in transcript.alternatives.slots if transcript.alternatives else ():
        first = token
        while slot.holds_word and token < len(cells) and cells[token][0] == slot.word:
            token += 1
        if token - first != slot.holds_word:  # "<unk>", or a word of several tokens
            slots += [Slot(at, (Entry(tokens[at], 1.0),)) for at in range(first, token)]
            continue
        posteriors = {tokens[first] if slot.holds_word else "": 0.0}
        for word, posterior in slot.entries[:_MOST_ENTRIES]:
            split = () if word.startswith(("<", "[")) else tokens_of(word)
            if posterior >= _LEAST_POSTERIOR and len(split) <= 1:
                posteriors["".join(split)] = posteriors.get("".join(split), 0.0) + posterior
        if any(posteriors):
            entries = (Entry(word, max(p, _LEAST_POSTERIOR)) for word, p in posteriors.items())
            slots.append(Slot(first, tuple(entries)))
    return slots
