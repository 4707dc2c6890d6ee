"""Replace or remove words that a person names, with no proposal."""

from collections.abc import Iterator
from dataclasses import dataclass

from sdr.edits.capitals import Capitals
from sdr.edits.guards import Grounds, Guards
from sdr.edits.runs import Plan
from sdr.edits.wording import with_ending, written_form
from sdr.errors import QueryError
from sdr.index.corpus.overlay import Overlay
from sdr.index.snapshot import Snapshot
from sdr.index.store.decision_log import Decision
from sdr.index.upkeep.housekeeping import unknown_recording
from sdr.repair.as_written import InText, in_text
from sdr.repair.forms import elided_forms
from sdr.search.query import Term, literal_term
from sdr.transcripts.signs import said_as, written_tokens
from sdr.transcripts.spans import Span


@dataclass(frozen=True)
class Statement:
    """That `text` was said where the recogniser wrote `heard`. An empty text removes the words."""

    heard: str
    text: str
    recording: str | None = None
    word: int | None = None
    match_case: bool = False


def plan_for_replacement(snapshot: Snapshot, stated: Statement) -> Plan:
    """Wherever the recogniser wrote these words, also with a possessive or an elided article."""
    heard = literal_term(stated.heard, stated.match_case)
    text = written_form(stated.text) if stated.text.strip() else ""
    if stated.word is not None and stated.recording is None:
        raise QueryError(f"Word {stated.word} of which recording? Name the recording too.")
    if stated.recording is not None and stated.recording not in snapshot.overlay.locations.numbers:
        raise unknown_recording(stated.recording, snapshot.corpus.recordings)
    grounds = Grounds.STATED if stated.word is None else Grounds.SEEN
    guards, capitals, found = Guards(snapshot), Capitals(snapshot), 0
    for span, place in _places(snapshot, heard, stated):
        found += 1
        if text:
            guards.admit(_worded(capitals, heard, text, span, place, grounds), grounds)
        elif span.tokens == heard.tokens:  # "erm's" is no filler
            guards.admit(Decision(span, heard.text, "", "confirmed"), grounds)
    return guards.plan([] if found else [_missing(stated)])


def _places(snapshot: Snapshot, heard: Term, stated: Statement) -> Iterator[tuple[Span, InText]]:
    corpus, tokens = snapshot.corpus, heard.tokens
    recognised = Overlay(corpus, ())
    forms = [tokens, (*tokens[:-1], tokens[-1] + "'s"), *elided_forms(tokens)]
    low, high = 0, corpus.searched_end
    if stated.recording is not None:
        recording = recognised.locations.named(stated.recording)
        low, high = recording.start, recording.start + len(recording.tokens)
    for start in sorted(start for form in forms for start in corpus.find(form).tolist()):
        if not low <= start < high:
            continue
        span = recognised.locations.span(start, start + len(tokens))
        if stated.word in (None, span.word):
            places = in_text(recognised, start, start + len(tokens), forms)
            # A tag such as "<unk>" among the words leaves only their tokens to compare.
            place = places[0] if places else InText([], written_tokens(" ".join(span.tokens)), [])
            if _is_heard(place, heard, is_named=stated.word is not None):
                low = start + len(tokens)
                yield span, place


def _is_heard(place: InText, heard: Term, is_named: bool) -> bool:
    """At a place that a person named, a part of an amount will do."""
    if heard.match_case and not place.has_case_of(heard.text):
        return False
    if heard.said == heard.tokens:
        return not place.is_another_word
    plain = [
        each._replace(token=token) for each, token in zip(place.own, heard.tokens, strict=True)
    ]
    return (is_named or place.said is not None) and said_as(plain) == heard.said


def _worded(
    capitals: Capitals, heard: Term, text: str, span: Span, place: InText, grounds: Grounds
) -> Decision:
    is_seen, only_case = grounds == Grounds.SEEN, text.casefold() == heard.text.casefold()
    as_typed = is_seen or only_case or not capitals.is_capitalised(span)
    written = term = text if as_typed else capitals.of_name(text, span)
    first, last = place.own[0], place.own[-1]
    if span.tokens[-1] == heard.tokens[-1] + "'s":
        written = with_ending(written, span, last.letters)
    elif span.tokens[0] != heard.tokens[0]:
        written = first.letters[: first.token.index("'") + 1] + written
    if not (only_case and (is_seen or heard.match_case)):
        written = capitals.in_place(written, span, is_seen)
    return Decision(span, term, written, "confirmed")


def _missing(stated: Statement) -> str:
    where = "in this archive" if stated.recording is None else f"in {stated.recording}"
    where += "" if stated.word is None else f" at word {stated.word}"
    where += ", with these capitals" if stated.match_case else ""
    return (
        f"The recogniser did not write {stated.heard!r} {where}. Give the words as they were heard."
    )
