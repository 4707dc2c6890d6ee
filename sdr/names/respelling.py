"""Turn a person's decisions on names into repairs for the log, and into decisions that stand."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sdr.edits.capitals import Capitals
from sdr.edits.guards import Grounds, Guards
from sdr.edits.runs import Plan
from sdr.edits.settling import overruled_by
from sdr.edits.wording import written_form
from sdr.errors import QueryError
from sdr.helpers.packed_texts import texts_at
from sdr.index.snapshot import Snapshot, standing_names
from sdr.index.store import name_counts
from sdr.index.store.decision_log import Decision, term_key
from sdr.index.store.name_counts import REACH, Settlement, counted_name
from sdr.name_results import NamePlace, Respelling, StandingName
from sdr.names.changed_words import edits_for, words_of
from sdr.names.company import words_around
from sdr.names.entries import text_stamp
from sdr.names.found import Mention, mentions_of
from sdr.names.short_forms import is_part, reading
from sdr.search.describing_hits import snippet
from sdr.transcripts.spans import Span
from sdr.transcripts.tokens import Tokens


class _Place(NamedTuple):
    mention: Mention
    span: Span  # the words that the spelling is for
    term: str


class Respeller:
    """For one run. The same spelling for two names merges them, and two for one name split it."""

    def __init__(self, snapshot: Snapshot, choices: Sequence[Respelling]) -> None:
        self.snapshot, self.overlay = snapshot, snapshot.overlay
        self._guards, self._capitals = Guards(snapshot), Capitals(snapshot)
        self._standing = {term_key(each.name): each for each in standing_names(snapshot)}
        placed = self.overlay.placed
        self._seen = np.sort(placed.starts[~placed.are("unreviewed")])
        self._changed: set[int] = set()
        self._met: set[int] = set()  # mentions, by their start
        self._taken: set[int] = set()  # those that were withdrawn from their name
        self._choices = [(choice, *self._divided(choice)) for choice in choices]
        self._withdrawn = [self._decide(*each) for each in self._choices]

    @property
    def changes(self) -> int:
        """How many places would read otherwise."""
        return len(self._changed)

    def plan(self) -> Plan:
        plan = self._guards.plan()
        overruled, settlements = overruled_by(self.snapshot, plan.decisions), []
        for (choice, ticked, left), own in zip(self._choices, self._withdrawn, strict=True):
            decided = self._counted(written_form(choice.spelling), ticked, left)
            if ticked or left:
                settlements.append(Settlement(decided, overruled.pop(decided.name, {}) | own))
        # The person saw the spellings that the archive has, so none is suggested.
        return plan._replace(suggestions=(), settlements=tuple(settlements))

    def _divided(self, choice: Respelling) -> tuple[list[_Place], list[_Place]]:
        name, typed, leave = choice.name, written_form(choice.spelling), set(choice.leave)
        mentions = mentions_of(name, text_stamp(self.snapshot.corpus))
        known = {form.heard for form in name.forms} | {each.place for each in mentions}
        if unknown := sorted(leave - known, key=str):
            what = "place" if isinstance(unknown[0], NamePlace) else "form"
            raise QueryError(
                f"{unknown[0]!r} is no {what} of {name.name}. Give it as it is listed."
            )
        divided: tuple[list[_Place], list[_Place]] = [], []
        for each in mentions:
            if read := reading(name.name, typed, each.spelling, each.place.heard):
                span = words_of(self.overlay.locations.span(each.start, each.end), read.words)
                is_left = each.place in leave or each.place.heard in leave
                divided[is_left].append(_Place(each, span, read.text))
        return divided

    def _decide(
        self, choice: Respelling, ticked: list[_Place], left: list[_Place]
    ) -> dict[str, Counter[Tokens]]:
        name = written_form(choice.spelling)
        withdrawn = self._withdraw(choice, ticked, left)
        is_shown = False
        for place in ticked:
            is_shown |= self._accept(place, name, is_first=not is_shown)
        for place in left:
            if place.mention.start not in self._met:  # or the other half of a split has it
                self._refuse(place, name)
        self._met.update(place.mention.start for place in ticked + left)
        return withdrawn

    def _accept(self, place: _Place, name: str, is_first: bool) -> bool:
        """Whether the log now shows whose place it is."""
        (mention, span, term), locations = place, self.overlay.locations
        start, end = mention.start, mention.end
        is_seen = bool(np.diff(self._seen.searchsorted([start, end]))[0])
        old = self.overlay.touching(start, end)
        if old and not all(_lies_in(edit.span, locations.span(start, end)) for edit in old):
            return False  # a repair of more words stays
        old = [edit for edit in old if _overlaps(edit.span, span)]
        new = edits_for(self._capitals, span, term, mention.place.heard, name)
        if len(admitted := [*filter(self._admitted, new)]) < len(new):
            self._changed.update([start] * bool(admitted))
            return bool(admitted)
        for edit in old:
            if not any(_overlaps(edit.span, each.span) for each in new):
                self._reject(edit)
        if self._text(span, old) != self._text(span, new) if old else new:
            self._changed.add(start)
        # A refusal to change right words is logged only where the row would not tell as much.
        if is_marked := not new and (is_first or is_seen or start in self._met):
            self._reject(Decision(span, term, term, "rejected", name=name))
        return bool(new) or is_marked

    def _text(self, span: Span, edits: list[Decision]) -> str:
        return snippet(self.overlay.locations.named(span.recording), span, edits)[1]

    def _admitted(self, edit: Decision) -> bool:
        """One that is held back is refused, or it would return to the list for ever."""
        if not (is_admitted := self._guards.admit(edit, Grounds.STATED)):
            self._reject(edit)
        return is_admitted

    def _refuse(self, place: _Place, name: str) -> None:
        mention, span, term = place
        for edit in self.overlay.touching(mention.start, mention.end):
            if is_part(edit.term, name):
                self._changed.add(mention.start)
                self._reject(replace(edit, name=name))
        refusals = edits_for(self._capitals, span, term, mention.place.heard, name)
        for refusal in refusals or [Decision(span, name, name, "rejected", name=name)]:
            if not replace(refusal, verdict="rejected").accepts:
                self._reject(refusal)

    def _reject(self, decision: Decision) -> None:
        self._guards.admit(replace(decision, verdict="rejected", score=1.0), Grounds.STATED)

    def _withdraw(
        self, choice: Respelling, ticked: list[_Place], left: list[_Place]
    ) -> dict[str, Counter[Tokens]]:
        """The mentions that a settled name loses, to be counted anew or for another name."""
        old = self._standing.get(term_key(choice.name.name))
        if not old or not choice.name.settled:
            return {}
        is_same = term_key(choice.spelling) == term_key(old.name)
        places = [each.mention for each in ticked + (left if is_same else [])]
        decided = [each for each in places if each.is_decided and each.start not in self._taken]
        self._taken.update(each.start for each in decided)
        if decided and not is_same and len(ticked) == choice.name.mentions:
            return {old.name: sum(map(Counter, old.heard.values()), Counter[Tokens]())}
        return {old.name: Counter(term_key(each.place.heard) for each in decided)}

    def _counted(self, name: str, ticked: list[_Place], left: list[_Place]) -> StandingName:
        corpus = self.snapshot.corpus
        around = words_around(corpus, *self.overlay.locations.positions([p.span for p in ticked]))
        words = [texts_at(corpus.vocabulary, row) for row in around]
        accepted = [
            name_counts.Mention(
                place.term, place.span.tokens, _said(own[:REACH]), _said(own[REACH:])
            )
            for place, own in zip(ticked, words, strict=True)
        ]
        return counted_name(
            name, accepted, [name_counts.Mention(p.term, p.span.tokens) for p in left]
        )


def _said(words: Sequence[str]) -> Tokens:
    return tuple(filter(None, words))


def _overlaps(one: Span, other: Span) -> bool:
    return not set(one.cells).isdisjoint(other.cells)


def _lies_in(one: Span, other: Span) -> bool:
    return set(one.cells) <= set(other.cells)
