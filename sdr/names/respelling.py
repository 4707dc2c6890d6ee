"""Turn decisions on names into decisions for the log."""

from collections.abc import Iterator, Sequence

from sdr.edits.capitals import Capitals
from sdr.edits.guards import Grounds, Guards
from sdr.edits.runs import Plan
from sdr.edits.wording import with_ending, written_form
from sdr.errors import QueryError, StaleHit
from sdr.index.corpus.overlay import Overlay
from sdr.index.snapshot import Snapshot
from sdr.index.store.decision_log import Decision, term_key
from sdr.name_results import Name, Respelling
from sdr.names.register import text_stamp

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


def _decisions(capitals: Capitals, choice: Respelling) -> Iterator[Decision]:
    overlay, name, term = capitals.snapshot.overlay, choice.name, written_form(choice.spelling)
    _, starts, ends = name._found
    is_logged = False
    for place, start, end in zip(name.places, starts.tolist(), ends.tolist(), strict=True):
        is_right = _plain(place.heard) == _plain(term) and term in (name.name, place.heard)
        edits, is_left = overlay.touching(start, end), place.heard in choice.leave
        if (is_left and term_key(place.heard) == term_key(term)) or (is_right and not edits):
            continue
        span = overlay.locations.span(start, end)
        if is_left:
            yield Decision(span, term, term, "rejected")
        elif all(edit.span == span for edit in edits):  # a longer edit, as of a full name, stays
            last_word = overlay.locations.at(start).word(span.word + len(span.parts) - 1)
            text = capitals.in_place(with_ending(term, span, last_word), span)
            if any((edit.text, edit.verdict) == (text, "confirmed") for edit in edits):
                continue
            yield Decision(span, term, text, "confirmed")
        else:
            continue
        is_logged = True
    if not is_logged:
        yield from _marks(overlay, name, term)


def _marks(overlay: Overlay, name: Name, term: str) -> Iterator[Decision]:
    """Where nothing is to change, one refusal to change it shows that a person has looked."""
    _, starts, ends = name._found
    for place, start, end in zip(name.places, starts.tolist(), ends.tolist(), strict=True):
        if term_key(place.heard) == term_key(term) and not overlay.touching(start, end):
            yield Decision(overlay.locations.span(start, end), term, term, "rejected")
            return


def _plain(text: str) -> str:
    return text.casefold().replace("’", "'")
