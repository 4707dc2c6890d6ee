"""Turn what a caller says about hits, or states outright, into decisions for the log."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from sdr.edits.runs import Plan
from sdr.edits.unattended import Proposal, plan_for_proposals, worded
from sdr.edits.wording import written_form
from sdr.errors import QueryError, StaleHit
from sdr.index.snapshot import Snapshot
from sdr.index.store.decision_log import Decision, Verdict
from sdr.index.upkeep.housekeeping import unknown_recording
from sdr.repair.target import Places
from sdr.results import Hit
from sdr.search.describing_hits import describe, edits_near, snippet, split_punctuation
from sdr.search.query import literal_term
from sdr.transcripts.spans import Span


def plan_for_hits(snapshot: Snapshot, hits: Sequence[Hit], threshold: float) -> Plan:
    place = snapshot.overlay.locations.place
    proposals = [
        Proposal(*place(_span(snapshot, hit)), written_form(hit.term), hit.score)
        for hit in hits
        if hit.kind != "exact" and hit.score >= threshold
    ]
    return plan_for_proposals(snapshot, proposals, {hit.term for hit in hits})


def plan_for_review(
    snapshot: Snapshot,
    accept: Iterable[Hit],
    reject: Iterable[Hit],
    reword: Iterable[tuple[Hit, str]],
) -> Plan:
    decisions = [d for hit in accept for d in _judged(snapshot, hit, "confirmed")]
    decisions += [d for hit in reject for d in _judged(snapshot, hit, "rejected")]
    for hit, text in reword:
        text = written_form(text)
        decisions.append(Decision(_span(snapshot, hit), text, text, "confirmed"))
    return Plan(decisions, [], [])


def written_by(snapshot: Snapshot, run: int) -> list[Hit]:
    """A hit for each edit of a run that stands as it was written. No search finds a deletion."""
    overlay = snapshot.overlay
    rows = defaultdict(list)
    for row, edit in enumerate(overlay.edits):
        if edit.run == run and edit.verdict == "unreviewed":
            rows[edit.term].append(row)
    return [
        hit
        for term, own in rows.items()
        for hit in describe(
            snapshot,
            term,
            term,
            Places(overlay.starts[own], overlay.ends[own]),
            [("exact", 1.0, None)] * len(own),
        )
    ]


def plan_for_replacement(
    snapshot: Snapshot, heard: str, text: str, recording: str | None, word: int | None
) -> Plan:
    """Wherever the recogniser wrote just these words, or their possessive."""
    corpus, locations = snapshot.corpus, snapshot.overlay.locations
    tokens, text = literal_term(heard).tokens, written_form(text)
    if word is not None and recording is None:
        raise QueryError(f"Word {word} of which recording? Name the recording too.")
    if recording is not None and recording not in locations.numbers:
        raise unknown_recording(recording, corpus.recordings)
    possessive = (*tokens[:-1], tokens[-1] + "'s")
    starts = sorted([*corpus.find(tokens).tolist(), *corpus.find(possessive).tolist()])
    decisions, done = [], 0
    for start in starts:
        if not done <= start < corpus.searched_end:
            continue
        span = locations.span(start, start + len(tokens))
        if recording in (None, span.recording) and word in (None, span.word):
            done = start + len(tokens)
            stated = Decision(span, text, text, "confirmed")
            is_plain = span.tokens == tokens
            decisions.append(stated if is_plain else worded(locations, span, text, "confirmed"))
    where = "in this archive" if recording is None else f"in {recording}"
    where += "" if word is None else f" at word {word}"
    missing = f"The recogniser did not write {heard!r} {where}. Give the words as they were heard."
    return Plan(decisions, [], [] if decisions else [missing])


def _judged(snapshot: Snapshot, hit: Hit, verdict: Verdict) -> list[Decision]:
    overlay, locations = snapshot.overlay, snapshot.overlay.locations
    if hit.kind != "exact":
        return [worded(locations, _span(snapshot, hit), written_form(hit.term), verdict)]
    if not hit.repaired:
        return []
    span = _span(snapshot, hit)
    edits = overlay.touching(*locations.place(span))
    words = snippet(locations.named(span.recording), span, edits_near(overlay, span))[1]
    if edits and split_punctuation(words)[1] != hit.match:
        raise _out_of_date(hit)  # the verdict would fall on an edit that the caller has not seen
    return [replace(edit, verdict=verdict, score=1.0) for edit in edits]


def _span(snapshot: Snapshot, hit: Hit) -> Span:
    if hit._span is None or not snapshot.overlay.locations.holds(hit._span):
        raise _out_of_date(hit)
    return hit._span


def _out_of_date(hit: Hit) -> StaleHit:
    return StaleHit(
        f"{hit.recording}, word {hit.word}: the text has changed since this hit was found. "
        "Nothing was written: search again."
    )
