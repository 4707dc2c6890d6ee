"""Word error rate, as recognised and with repairs written in."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping

from rapidfuzz.distance import Levenshtein

from sdr.eval.alignment import AlignedRecording
from sdr.eval.judging import token_span
from sdr.results import Hit
from sdr.transcripts.tokens import Tokens, tokens_of


def word_error_rate(aligned: Mapping[str, AlignedRecording], hits: Iterable[Hit] = ()) -> float:
    """Substitutions, deletions and insertions per reference token, after the repairs among hits."""
    repairs = defaultdict(list)
    for hit in hits:
        if hit.kind == "repair" or hit.repaired:
            repairs[hit.recording].append(hit)
    errors = sum(
        Levenshtein.distance(recording.said.tokens, repaired_tokens(recording, repairs[name]))
        for name, recording in aligned.items()
    )
    said = sum(len(recording.said.tokens) for recording in aligned.values())
    return errors / said if said else math.nan


def repaired_tokens(recording: AlignedRecording, repairs: Iterable[Hit]) -> list[str]:
    """The referenced text. Of overlapping repairs the likeliest is written, then the longest."""
    slots: list[Tokens] = [(token,) for token in recording.heard.tokens]
    taken: set[int] = set()
    for hit in sorted(repairs, key=lambda hit: (-hit.score, -hit.words, hit.query)):
        span = token_span(hit, recording)
        if taken.isdisjoint(span):
            taken.update(span)
            slots[span.start : span.stop] = [tokens_of(hit.query)] + [()] * (len(span) - 1)
    return [
        token for at, slot in enumerate(slots) if at not in recording.left_out for token in slot
    ]
