"""Word error rate, as recognised and with repairs written in."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain

from rapidfuzz.distance import Levenshtein

from sdr.eval.alignment import AlignedRecording, TokenText
from sdr.eval.judging import token_span
from sdr.repair.forms import figures
from sdr.results import Hit
from sdr.transcripts.signs import UNITS, said_by_token, written_tokens
from sdr.transcripts.tokens import Tokens, tokens_of


def word_error_rate(aligned: Mapping[str, AlignedRecording], hits: Iterable[Hit] = ()) -> float:
    """Substitutions, deletions and insertions per reference token, after the repairs among hits.

    A number is the same in digits and in words, and a sign such as "%" is its word.
    """
    repairs = defaultdict(list)
    for hit in hits:
        if hit.kind == "repair" or hit.repaired:
            repairs[hit.recording].append(hit)
    errors = size = 0
    for name, recording in aligned.items():
        said = [*chain(*_as_said(recording.said))]
        heard = repaired_tokens(recording, repairs[name], _as_said(recording.heard))
        reference, transcript = _numbers_alike(said, heard)
        errors += Levenshtein.distance(reference, transcript)
        size += len(said)
    return errors / size if size else math.nan


def _numbers_alike(*texts: list[str]) -> list[list[str]]:
    """A number that either text has in digits is in digits throughout. The others stay words."""
    split = [list(figures(text)) for text in texts]
    in_digits = {figure for written, figure in chain(*split) if written[0][0].isdigit()} | UNITS
    return [
        [t for written, figure in own for t in ([figure] if figure in in_digits else written)]
        for own in split
    ]


def _as_said(text: TokenText) -> list[Tokens]:
    """Per token, with the words of its signs."""
    words = zip(text.transcript.words, text.transcript.speech.tolist(), strict=True)
    slots = said_by_token(written_tokens(" ".join(word for word, speech in words if speech)))
    return slots if len(slots) == len(text.tokens) else [(token,) for token in text.tokens]


def repaired_tokens(
    recording: AlignedRecording, repairs: Iterable[Hit], heard: Sequence[Tokens] = ()
) -> list[str]:
    """The referenced text. Of overlapping repairs the likeliest is written, then the longest."""
    slots: list[Tokens] = [*heard] or [(token,) for token in recording.heard.tokens]
    taken: set[int] = set()
    for hit in sorted(repairs, key=lambda hit: (-hit.score, -hit.words, hit.query)):
        span = token_span(hit, recording)
        if taken.isdisjoint(span):
            taken.update(span)
            slots[span.start : span.stop] = [tokens_of(hit.query)] + [()] * (len(span) - 1)
    return [
        token for at, slot in enumerate(slots) if at not in recording.left_out for token in slot
    ]
