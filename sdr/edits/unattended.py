"""Which repairs are written unseen: the likely ones that win their span and destroy nothing."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from sdr.edits.glossary_search import TermSearch
from sdr.edits.runs import Plan
from sdr.edits.wording import with_ending, would_destroy
from sdr.helpers.arrays import Ints, expand
from sdr.index.corpus.locations import Locations
from sdr.index.snapshot import Snapshot
from sdr.index.store.decision_log import Decision, Verdict
from sdr.repair.target import Places, Target
from sdr.transcripts.spans import Span
from sdr.transcripts.tokens import Tokens, tokens_of


class Proposal(NamedTuple):
    start: int
    end: int
    term: str
    score: float


def plan_for_terms(snapshot: Snapshot, terms: Sequence[str], finder: TermSearch) -> Plan:
    proposals, found = [], finder.run(snapshot, terms)
    for term, (repairs, _, _) in zip(terms, found, strict=True):
        columns = repairs.places.starts, repairs.places.ends, repairs.scores
        rows = zip(*(column.tolist() for column in columns), strict=True)
        proposals += [Proposal(start, end, term, score) for start, end, score in rows]
    plan = _settle(snapshot, proposals, [each.written for each in found])
    return plan._replace(notes=[each.note for each in found if each.note])


def plan_for_proposals(snapshot: Snapshot, proposals: list[Proposal], terms: Iterable[str]) -> Plan:
    corpus, lexicon, overlay = snapshot.corpus, snapshot.lexicon, snapshot.overlay
    written = [Target(tokens_of(term), corpus, lexicon, overlay).written for term in terms]
    return _settle(snapshot, proposals, written)


def worded(
    locations: Locations, span: Span, term: str, verdict: Verdict, score: float = 1.0
) -> Decision:
    last_word = locations.named(span.recording).word(span.word + len(span.parts) - 1)
    return Decision(span, term, with_ending(term, span, last_word), verdict, score)


def _settle(snapshot: Snapshot, proposals: list[Proposal], written: list[Places]) -> Plan:
    """The likeliest choose first, also against the unreviewed repairs of earlier runs."""
    overlay, locations = snapshot.overlay, snapshot.overlay.locations
    glossary = _Glossary(written)
    plan = Plan([], [], [])
    taken: set[int] = set()
    displaced: set[Decision] = set()
    for start, end, term, score in sorted(proposals, key=lambda p: (-p.score, p.start)):
        span = locations.span(start, end)
        rivals = set(overlay.touching(start, end)) - displaced
        if (
            not taken.isdisjoint(range(start, end))
            or any(rival.score >= score for rival in rivals)
            or glossary.protects(start, span.tokens, tokens_of(term))
        ):
            continue
        taken.update(range(start, end))
        decision = worded(locations, span, term, "unreviewed", score)
        if would_destroy(decision.text, span, locations, snapshot.lexicon):
            plan.held.append(decision)
        else:
            plan.decisions.append(decision)
            displaced |= rivals
    return plan


class _Glossary:
    """The places where the terms of a run already stand."""

    def __init__(self, written: list[Places]) -> None:
        starts = np.concatenate([np.zeros(0, int), *(places.starts for places in written)])
        ends = np.concatenate([np.zeros(0, int), *(places.ends for places in written)])
        self.places = np.sort(_keys(starts, ends))
        self.positions = np.sort(expand(starts, ends)[0])

    def protects(self, start: int, heard: Tokens, said: Tokens) -> bool:
        """A longer term may still be completed around one: "York" into "New York"."""
        lost = (position for position, token in enumerate(heard, start) if token not in said)
        return _holds(self.places, _keys(start, start + len(heard))) or any(
            _holds(self.positions, position) for position in lost
        )


def _keys(starts: Any, ends: Any) -> Any:
    """A place as one number. No term is anywhere near this long."""
    return starts * 2**16 + (ends - starts)


def _holds(ordered: Ints, value: int) -> bool:
    """Arrays and not sets, since a glossary's terms can stand at millions of places."""
    at = ordered.searchsorted(value)
    return bool(at < len(ordered) and ordered[at] == value)
