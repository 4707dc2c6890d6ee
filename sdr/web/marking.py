"""Which words of a snippet or a transcript are marked, and as what."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from sdr.language.english import STOP_WORDS
from sdr.recordings.recording_text import RecordingText, Word
from sdr.results import Hit
from sdr.search.describing_hits import split_punctuation
from sdr.search.heard_forms import awaits_verdict
from sdr.transcripts.tokens import tokens_of

_NEAREST = 3


@dataclass(frozen=True)
class Stretch:
    """Words in a row that look alike and, where there is media, play from the same time."""

    text: str
    heard: str
    start: float | None
    standing: str | None
    hit: Hit | None
    is_target: bool
    first: Word


@dataclass(frozen=True)
class MarkedParagraph:
    speaker: str | None
    start: float | None
    stretches: list[Stretch]
    awaiting: list[Hit]


def standing(hit: Hit) -> str:
    return hit.repaired or ("exact" if hit.kind == "exact" else "proposed")


def context_words(hit: Hit) -> list[str]:
    """Words such as "the" count for a little, but would only distract a reader."""
    words = hit.evidence.context_words if hit.evidence else ()
    return [word for word in words if word not in STOP_WORDS]


def with_context(text: str, hit: Hit) -> Iterator[tuple[str, bool]]:
    """The pieces of a snippet, and whether each is one of the query's context words."""
    context = set(context_words(hit))
    for piece in re.split(r"(\w(?:\S*\w)?)", text) if context else [text]:
        yield piece, bool(context) and not context.isdisjoint(tokens_of(piece))


def nearest_words(hit: Hit) -> tuple[str, str]:
    """Just enough on each side to tell two repairs of one paragraph apart."""
    # Splitting at single spaces keeps what joins each side to the match.
    before, after = hit.before.split(" "), hit.after.split(" ")
    return " ".join(before[-_NEAREST - 1 :]), " ".join(after[: _NEAREST + 1])


def without_marks(words: str) -> str:
    return split_punctuation(words)[1]


def marked_paragraphs(
    text: RecordingText, hits: Sequence[Hit], target: int | None, word_by_word: bool = False
) -> list[MarkedParagraph]:
    covering = {word: hit for hit in hits for word in range(hit.word, hit.word + hit.words)}
    awaiting = sorted(filter(awaits_verdict, hits), key=lambda hit: hit.word)

    def look(word: Word) -> object:
        if word_by_word:
            return word.word
        if (hit := covering.get(word.word)) or word.repaired:
            return id(hit) if hit else (word.word,)
        return text.media and word.start, word.word == target

    def stretch(words: list[Word]) -> Stretch:
        first, hit = words[0], covering.get(words[0].word)
        return Stretch(
            text=" ".join(word.text for word in words),
            heard=hit.heard if hit else first.heard,
            start=first.start,
            standing=standing(hit) if hit else first.repaired,
            hit=hit,
            is_target=target is not None and target in _extent(words),
            first=first,
        )

    return [
        MarkedParagraph(
            paragraph.speaker,
            paragraph.words[0].start,
            [stretch(list(words)) for _, words in groupby(paragraph.words, look)],
            [hit for hit in awaiting if hit.word in _extent(paragraph.words)],
        )
        for paragraph in text.paragraphs
    ]


def _extent(words: list[Word]) -> range:
    return range(words[0].word, words[-1].word + words[-1].words)
