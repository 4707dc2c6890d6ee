"""Judge a query's hits against the references."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from sdr.eval.alignment import AlignedRecording
from sdr.eval.counts import Counts
from sdr.eval.truth import Truth, take_nearest, truth_of
from sdr.results import Hit
from sdr.transcripts.tokens import tokens_of

Verdict = Literal["exact", "repair", "false_exact", "false_repair", "neutral"]
_MOST_EXTRA_WORDS = 4  # a longer hit could be right merely by covering much ground


@dataclass(frozen=True)
class Miss:
    """An occurrence that no hit found."""

    recording: str
    position: int  # in the recogniser's tokens


@dataclass(frozen=True)
class Judgement:
    verdicts: list[tuple[Hit, Verdict]]
    misses: list[Miss]
    counts: Counts


def judge(query: str, hits: Sequence[Hit], aligned: Mapping[str, AlignedRecording]) -> Judgement:
    """Hits in recordings that are not in `aligned`, by name, are left out.

    The likeliest hits choose their occurrence first, so a threshold changes no verdict above it.
    """
    tokens = tokens_of(query)
    by_recording = defaultdict(list)
    for hit in sorted(hits, key=lambda hit: -hit.score):
        by_recording[hit.recording].append(hit)
    verdicts: list[tuple[Hit, Verdict]] = []
    misses: list[Miss] = []
    tally: Counter[str] = Counter()
    for name, recording in aligned.items():
        if name not in by_recording and not recording.said.find(tokens):
            continue
        unfound = truth_of(tokens, recording)
        verdicts += [(h, _verdict(h, len(tokens), recording, unfound)) for h in by_recording[name]]
        misses += [Miss(name, position) for position in sorted(unfound.recognised + unfound.lost)]
        tally.update(missed_exact=len(unfound.recognised), missed_repair=len(unfound.lost))
    tally.update(verdict for _, verdict in verdicts)
    return Judgement(verdicts, misses, Counts(**tally))


def _verdict(hit: Hit, size: int, recording: AlignedRecording, unfound: Truth) -> Verdict:
    """A right hit takes its occurrence out of `unfound`, so that none is credited twice."""
    if hit.words - size > _MOST_EXTRA_WORDS:
        return "false_repair"
    span = token_span(hit, recording)
    written = next((position for position in unfound.written if position in span), None)
    if written is None:
        if take_nearest(unfound.lost, span.start, span.stop):
            return "repair"
    elif written in unfound.recognised:
        unfound.recognised.remove(written)
        return "exact"
    if take_nearest(unfound.neutral, span.start, span.stop) or recording.is_unreferenced(
        span.start
    ):
        return "neutral"
    return "false_repair" if written is None else "false_exact"


def token_span(hit: Hit, recording: AlignedRecording) -> range:
    first_token = recording.heard.first_token
    return range(first_token[hit.word], first_token[hit.word + hit.words])
