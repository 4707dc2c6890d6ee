"""The archive's names as they now stand: the register, with every decision laid over it."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from sdr.helpers.arrays import Ints, block_of, expand
from sdr.index.snapshot import Snapshot
from sdr.index.store.decision_log import Decision, term_key
from sdr.name_results import GUESSES
from sdr.names.entries import Entry, Register
from sdr.names.recognising import Recogniser
from sdr.names.short_forms import is_part, reading, renamed, resembles

DOUBTFUL = 0.3  # expected errors
_LEAST_ERROR = 0.5  # of a place that does not read as a person spelled its name
_NO_ROW = -1


class Heading(NamedTuple):
    name: str
    source: str
    settled: bool = False


class Rows:
    """Each place of the register gets a row, a spelling and a chance of being wrong.

    The first rows are the register's entries. Those that decisions have made follow them.
    """

    def __init__(self, snapshot: Snapshot, register: Register) -> None:
        self.snapshot, self.register = snapshot, register
        self._entries = np.arange(len(register.entries)).repeat(np.diff(register.bounds))
        self.headings = [Heading(entry.name, entry.source) for entry in register.entries]
        self.of_place, self.errors = self._entries.copy(), register.errors.astype(float)
        self._spellings: dict[int, str] = {}  # by place, where it is not the register's
        self._by_name: dict[str, int] = {}
        self._order = register.starts.argsort()

        overlay, self._recogniser = snapshot.overlay, Recogniser(snapshot, register)
        self._is_written = np.zeros(len(self.errors), bool)
        self._is_written[self.touched(overlay.starts, overlay.ends)[0]] = True
        seen = overlay.placed.pick(~overlay.placed.are("unreviewed"))
        self._verdicts: dict[int, list[Decision]] = defaultdict(list)
        for place, number in zip(*map(list, self.touched(seen.starts, seen.ends)), strict=True):
            self._verdicts[int(place)].append(seen[number])
        decided = block_of(register.bounds, np.array([*self._verdicts], int)).tolist()
        for number in sorted({*decided, *self._recogniser.candidates()}):
            self._lay_over(number)
        self.errors[self._is_written | (self.of_place == _NO_ROW)] = 0

    def touched(self, starts: Ints, ends: Ints) -> tuple[Ints, Ints]:
        """The places that some spans overlap, each with the number of its span."""
        low = self.register.ends[self._order].searchsorted(starts, "right")
        places, spans = expand(low, self.register.starts[self._order].searchsorted(ends))
        return self._order[places], spans

    def heard(self, place: int) -> str:
        return self._entry_of(place).forms[int(self.register.forms[place])]

    def spelling(self, place: int) -> str:
        """What should be read there: its row's name, or a short form."""
        if place in self._spellings:
            return self._spellings[place]
        return self._entry_of(place).parts[int(self.register.parts[place])]

    def _entry_of(self, place: int) -> Entry:
        return self.register.entries[int(self._entries[place])]

    def _lay_over(self, number: int) -> None:
        places = range(*self.register.bounds[number : number + 2].tolist())
        given = {p: name for p in places if (name := self._accepted_as(p)) is not None}
        own = self._own_names(number, places, given)
        is_decided = bool(own)
        if not own and (known := self._recogniser.name_of(number)):
            own = [known]
        heading = self._respell(self.headings[number], places, own)

        kept, others, left = [], defaultdict(list), defaultdict(list)
        for place in places:
            name = given.get(place)
            if name is None and self._is_refused(place, heading.name):
                left[self.heard(place)].append(place)
            elif name is None or name in own or self._is_within(place, name, heading.name):
                kept.append(place)
            else:
                others[name].append(place)
        self.errors[[*given]] = 0
        if own:
            heading = self._settled(heading, own, [p for p in kept if p not in given])
        if is_decided and heading.settled:
            self._move(kept, heading, joins=True)
        self.headings[number] = heading
        for name, moved in others.items():
            self._set_apart(number, moved, name)
        for form, moved in left.items():
            self._spellings |= dict.fromkeys(moved, form)
            self.errors[moved] = 0
            self._move(moved, Heading(form, "archive"), joins=False)

    def _accepted_as(self, place: int) -> str | None:
        """The name that a person last gave it. It is empty if they removed the words."""
        name = None
        for verdict in self._verdicts.get(place, ()):
            if verdict.accepts:
                name = verdict.owner if verdict.text else ""
            elif name and verdict.name == name:
                name = None
        return name

    def _is_refused(self, place: int, name: str) -> bool:
        verdicts = self._verdicts.get(place, ())
        return any(is_part(each.owner, name) for each in verdicts if not each.accepts)

    def _is_within(self, place: int, name: str, heading: str) -> bool:
        """A verdict on a search's hit names only the words that were searched for."""
        is_named = any(each.name == name for each in self._verdicts[place])
        return bool(name) and not is_named and is_part(name, heading)

    def _own_names(self, number: int, places: range, given: dict[int, str]) -> list[str]:
        """The spellings that people gave the entry itself: one, or one for each of its words."""
        entry = self.register.entries[number]
        unseen = Counter((self.spelling(p), self.heard(p)) for p in places if p not in given)
        # A place that was first refused as one name says nothing for another about the rest.
        undisputed = [p for p in given if all(each.accepts for each in self._verdicts[p])]
        whole = {each.name for place in undisputed for each in self._verdicts[place]}
        support = {}
        for name, count in Counter(given[place] for place in undisputed).items():
            if not self._recogniser.stands(name):
                continue
            readings = {key: reading(entry.name, name, *key) for key in unseen}
            right = sum(
                unseen[part, heard]
                for (part, heard), read in readings.items()
                if read and term_key(read.text) == term_key(" ".join(heard.split()[read.words]))
            )
            concerned = len(given) + sum(unseen[key] for key, read in readings.items() if read)
            is_better = entry.source in GUESSES and resembles(entry.name, name)
            if name in whole or is_better or 2 * (count + right) >= concerned:
                support[name] = count + right
        own: list[str] = []
        heading = entry.name
        for name in sorted(support, key=lambda name: -support[name]):
            after = renamed(heading, name)
            if not own or (name not in whole and all(is_part(each, after) for each in own)):
                own, heading = [*own, name], after
        return own

    def _respell(self, heading: Heading, places: Iterable[int], names: list[str]) -> Heading:
        for name in names:
            listed = heading.name
            for place in places:
                if read := reading(listed, name, self.spelling(place), self.heard(place)):
                    self._spellings[place] = read.whole
            if (after := renamed(listed, name)) != listed or after == name:
                heading = Heading(after, "verdict")
        return heading

    def _settled(self, heading: Heading, own: list[str], unseen: list[int]) -> Heading:
        """Where only some of its words were decided on, the others may still be in doubt."""
        is_whole = sum(len(term_key(name)) for name in own) >= len(term_key(heading.name))
        for place in unseen:
            heard, spelling = self.heard(place), self.spelling(place)
            if heard.casefold() != spelling.casefold():
                is_known = any(self._recogniser.was_heard_as(name, heard) for name in own)
                self.errors[place] = 1 if is_known else max(self.errors[place], _LEAST_ERROR)
            elif is_whole or any(is_part(spelling, name) for name in own):
                self.errors[place] = 0
        errors = self.errors[unseen][~self._is_written[unseen]].sum()
        return heading._replace(settled=is_whole or bool(errors < DOUBTFUL))

    def _set_apart(self, number: int, places: list[int], name: str) -> None:
        """Places of an entry that a person gave to another name."""
        entry, parts = self.register.entries[number], self.register.parts
        for place in places if name else ():
            read = reading(entry.name, name, entry.parts[parts[place]], self.heard(place))
            self._spellings[place] = read.whole if read else self.heard(place)
        self._move(places, Heading(name, "verdict", settled=True), joins=True)

    def _move(self, places: list[int], heading: Heading, joins: bool) -> None:
        """All that people gave one name `joins` one row. Ordinary words are listed no more."""
        if heading.name == heading.name.lower() and not self._recogniser.stands(heading.name):
            row = _NO_ROW
        elif (row := self._by_name.get(heading.name, _NO_ROW) if joins else _NO_ROW) == _NO_ROW:
            row = len(self.headings)
            self.headings.append(heading)
            if joins:
                self._by_name[heading.name] = row
        self.of_place[places] = row
