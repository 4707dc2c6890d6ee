"""Turn decisions on names into decisions for the log."""

from collections.abc import Sequence

from sdr.edits.capitals import Capitals
from sdr.edits.guards import Grounds, Guards
from sdr.edits.runs import Plan
from sdr.edits.wording import with_ending, written_form
from sdr.errors import QueryError, StaleHit
from sdr.index.snapshot import Snapshot
from sdr.index.store.decision_log import Decision, term_key
from sdr.name_results import Respelling
from sdr.names.entries import text_stamp
from sdr.search.describing_hits import heard_in
from sdr.transcripts.spans import Span

ACTION = "names"  # a name that such a run has touched is settled


def plan_for_respellings(snapshot: Snapshot, choices: Sequence[Respelling]) -> Plan:
    guards, capitals, stamp = Guards(snapshot), Capitals(snapshot), text_stamp(snapshot.corpus)
    for choice in choices:
        name = choice.name
        if not name._found or name._found[0] != stamp:
            raise StaleHit(
                f"The archive has changed since {name.name} was listed. "
                "Nothing was written: list the names again."
            )
        if unknown := set(choice.leave) - {form.heard for form in name.forms}:
            raise QueryError(
                f"{min(unknown)!r} is no form of {name.name}. Give it as it is listed."
            )
        for decision in _decisions(capitals, choice):
            guards.admit(decision, Grounds.STATED)
    # The person saw the spellings that the archive has, so none is suggested.
    return guards.plan()._replace(suggestions=())


def _decisions(capitals: Capitals, choice: Respelling) -> list[Decision]:
    """Where nothing is to change, one refusal to change it shows that a person has looked."""
    overlay, name, term = capitals.snapshot.overlay, choice.name, written_form(choice.spelling)
    _, starts, ends = name._found
    decisions: list[Decision] = []
    untouched: Span | None = None
    for place, start, end in zip(name.places, starts.tolist(), ends.tolist(), strict=True):
        edits, span = overlay.touching(start, end), overlay.locations.span(start, end)
        is_same, is_left = term_key(place.heard) == term_key(term), place.heard in choice.leave
        if is_same and not edits and (is_left or _is_right(capitals, term, span, place.heard)):
            untouched = untouched or span
        elif is_left:
            if not is_same:
                decisions.append(Decision(span, term, term, "rejected"))
        elif all(edit.span == span for edit in edits):  # a longer edit, as of a full name, stays
            last_word = overlay.locations.at(start).word(span.word + len(span.parts) - 1)
            text = capitals.in_place(with_ending(term, span, last_word), span)
            if not any((edit.text, edit.verdict) == (text, "confirmed") for edit in edits):
                decisions.append(Decision(span, term, text, "confirmed"))
    if untouched and not decisions:
        return [Decision(untouched, term, term, "rejected")]
    return decisions


def _is_right(capitals: Capitals, term: str, span: Span, form: str) -> bool:
    """A word in lower case whose form mostly has capitals is left: it may be an ordinary word."""
    words = _plain(heard_in(capitals.snapshot.overlay.locations.named(span.recording), span))
    if _plain(term) in words or _plain(capitals.in_place(term, span)) in words:
        return True
    return not form.islower() and _plain(term).lower() in words


def _plain(text: str) -> str:
    return text.replace("’", "'")
