"""Recognisers time tokens and fragments. These helpers turn them into timed source words."""

import re
from collections.abc import Iterable, Sequence
from math import isnan, nan

from rapidfuzz.distance import Levenshtein

from sdr.transcripts.pieces import Piece

_NOT_SPOKEN = re.compile(r"[\W_]+")


def join_fragments(fragments: Iterable[Piece]) -> list[Piece]:
    """One piece a word, from fragments that bring their own spaces: " Khar", "toum", ","."""
    words: list[Piece] = []
    is_open = False  # no space has followed the last word yet
    for fragment in fragments:
        texts = fragment.text.split()
        if texts and is_open and not fragment.text[0].isspace():
            words[-1] = _extended(words[-1], fragment._replace(text=texts.pop(0)))
        words += [fragment._replace(text=text) for text in texts]
        if fragment.text:
            is_open = not fragment.text[-1].isspace()
    return words


def segmented_if_phrases(pieces: list[Piece]) -> list[Piece]:
    """Make each piece a segment, unless the tool was asked for one piece a word."""
    if sum(len(piece.text.split()) for piece in pieces) < 1.5 * len(pieces):
        return pieces
    return [piece._replace(segment=number) for number, piece in enumerate(pieces)]


def timed_words(segment: Piece, parts: Sequence[Piece]) -> list[Piece]:
    """The words of a segment's text, each with the times of the parts that spell it."""
    if not parts:
        return [segment]
    texts = segment.text.split()
    words = []
    for text, span in zip(texts, spelling_parts(texts, [p.text for p in parts]), strict=True):
        own = [parts[i] for i in span] or [Piece("")]
        confidences = [part.confidence for part in own if not isnan(part.confidence)]
        words.append(
            segment._replace(
                text=text,
                start=own[0].start,
                end=own[-1].end,
                speaker=own[0].speaker or segment.speaker,
                confidence=min(confidences, default=nan),
            )
        )
    return _fill_gaps(words, segment.start, segment.end)


def spelling_parts(words: list[str], parts: list[str]) -> list[range]:
    """For each word, which parts spell it. The two may differ, as "20" does from "twenty"."""
    if words == [part.strip() for part in parts]:
        return [range(i, i + 1) for i in range(len(words))]
    words, parts = list(map(_bare, words)), list(map(_bare, parts))
    word_letters, word_of = _letters(words)
    part_letters, part_of = _letters(parts)
    spans = [range(0)] * len(words)
    for block in Levenshtein.opcodes(word_letters, part_letters, score_hint=64):
        in_words = word_of[block.src_start : block.src_end]
        for word, part in zip(in_words, part_of[block.dest_start : block.dest_end], strict=False):
            spans[word] = range(spans[word].start if spans[word] else part, part + 1)
    # A word that is spelled otherwise also takes the unclaimed parts beside it.
    for i, (text, span) in enumerate(zip(words, spans, strict=True)):
        if span and text != "".join(parts[span.start : span.stop]):
            first = spans[i - 1].stop if i and spans[i - 1] else span.start
            stop = spans[i + 1].start if i + 1 < len(spans) and spans[i + 1] else span.stop
            spans[i] = range(min(first, span.start), max(stop, span.stop))
    return spans


def _bare(text: str) -> str:
    return _NOT_SPOKEN.sub("", text).casefold()


def _letters(texts: list[str]) -> tuple[str, list[int]]:
    """All letters and digits in a row, and which text each came from."""
    return "".join(texts), [i for i, text in enumerate(texts) for _ in text]


def _extended(word: Piece, fragment: Piece) -> Piece:
    text = word.text + fragment.text
    if _NOT_SPOKEN.fullmatch(word.text):  # an opening mark has no time of its own
        return fragment._replace(text=text)
    if _NOT_SPOKEN.fullmatch(fragment.text) or isnan(fragment.end):
        return word._replace(text=text)
    return word._replace(text=text, end=fragment.end)


def _fill_gaps(words: list[Piece], start: float, end: float) -> list[Piece]:
    """A word without times, as WhisperX leaves numbers, lies between its neighbours."""
    for i, word in enumerate(words):
        if isnan(word.start):
            words[i] = word._replace(start=start)
        start = start if isnan(word.end) else word.end
    for i, word in reversed(list(enumerate(words))):
        if isnan(word.end):
            words[i] = word._replace(end=end)
        else:
            end = word.start
    return words
