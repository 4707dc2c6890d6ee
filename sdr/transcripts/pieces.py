"""What a format's reader yields, and how that becomes a transcript."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import chain, repeat
from math import nan
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sdr.errors import InputError
from sdr.transcripts.alternatives import Alternatives, Entries
from sdr.transcripts.model import Transcript

_PAUSE_SECONDS = 1.0


class Piece(NamedTuple):
    """A run of words that share their times and speaker: a cue, a line or a single word."""

    text: str
    start: float = nan
    end: float = nan
    segment: int = -1  # any number that tells one cue or line from the next; -1 if there are none
    offset: int = -1  # where the piece begins in the file's text, if that is known
    speaker: str | None = None
    confidence: float = nan
    recording: str | None = None  # if the file names it
    markup: str | None = None  # the text as the file has it, if tags or entities make it differ
    echo: bool = False  # it shows the latest words again, as rolling captions do
    entries: Entries | None = None  # of the slot, in a confusion network
    speech: bool = True


class Malformed(Exception):
    """A reader's complaint: the cause and the next step. The caller adds the file's name."""

    def __init__(self, message: str, line: int | None = None) -> None:
        super().__init__(message)
        self.line = line

    def message_for(self, path: Path) -> str:
        return f"{path}, line {self.line}: {self}" if self.line else f"{path}: {self}"


@contextmanager
def faults_of(path: Path) -> Iterator[None]:
    try:
        yield
    except Malformed as fault:
        raise InputError(fault.message_for(path)) from fault


def line_at(text: str, offset: int) -> int:
    return text.count("\n", 0, offset) + 1


def quoted(value: object) -> str:
    """A bad value, short and free of control codes, for a one-line message."""
    text = str(value).strip()
    return repr(text if len(text) <= 50 else text[:47] + "...")


def by_recording(pieces: Sequence[Piece], default: str) -> dict[str, Sequence[Piece]]:
    if not any(piece.recording for piece in pieces):
        return {default: pieces}
    groups: dict[str, list[Piece]] = {}
    for piece in pieces:
        groups.setdefault(piece.recording or default, []).append(piece)
    return dict(groups)


def assemble(recording: str, pieces: Sequence[Piece], one_word_each: bool = False) -> Transcript:
    """Spread each piece's values over its words."""
    spoken = [piece for piece in pieces if not piece.echo] or [Piece("")]
    texts, starts, ends, keys, _, speakers, confidences, *_, slots, speech = zip(
        *spoken, strict=True
    )
    if one_word_each:
        words, counts = list(texts), [1] * len(texts)
    else:
        split = list(map(str.split, texts))
        words, counts = list(chain.from_iterable(split)), list(map(len, split))
    repeats = np.array(counts)
    word_starts = np.array(starts, np.float64).repeat(repeats)
    word_ends = np.maximum(np.array(ends, np.float64).repeat(repeats), np.nan_to_num(word_starts))
    word_speakers: list[str | None] = [None] * len(words)
    if any(speakers):
        word_speakers = list(chain.from_iterable(map(repeat, speakers, counts)))
    if max(keys) < 0:
        breaks = _utterance_breaks(words, word_starts, word_ends, word_speakers)
    else:
        breaks = np.diff(np.array(keys).repeat(repeats)) != 0
    segments = np.zeros(len(words), np.int32)
    segments[1:] = breaks.cumsum()
    certainty = np.array(confidences, np.float64)
    improbable = (certainty < 0) | (certainty > 1.01)  # "-1", or a column of log scores
    certainty[improbable | (improbable.mean() > 0.5)] = nan
    return Transcript(
        recording=recording,
        words=words,
        starts=word_starts,
        ends=word_ends,
        confidences=certainty.clip(0, 1).astype(np.float32).repeat(repeats),
        speakers=word_speakers,
        segments=segments,
        speech=np.array(speech).repeat(repeats),
        alternatives=None if slots[0] is None else Alternatives.of(filter(None, slots)),
    )


def _utterance_breaks(
    words: list[str],
    starts: NDArray[np.float64],
    ends: NDArray[np.float64],
    speakers: list[str | None],
) -> NDArray[np.bool_]:
    """A bare list of words has no lines, so break it at sentence ends, new speakers and pauses."""
    sentence_ends = np.array([word.endswith((".", "?", "!")) for word in words[:-1]], np.bool_)
    voices = np.array(speakers, object)
    breaks: NDArray[np.bool_] = sentence_ends | (voices[1:] != voices[:-1])
    return breaks | (starts[1:] - ends[:-1] >= _PAUSE_SECONDS)
