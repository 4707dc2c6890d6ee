"""What people have said of each place of the register."""

from collections import defaultdict

from sdr.helpers.arrays import Ints, expand
from sdr.index.corpus.overlay import Overlay
from sdr.index.store.decision_log import Decision
from sdr.names.entries import Register
from sdr.names.short_forms import is_part


class PlaceVerdicts:
    def __init__(self, overlay: Overlay, register: Register) -> None:
        self._register, self._order = register, register.starts.argsort()
        seen = overlay.placed.pick(~overlay.placed.are("unreviewed"))
        places, numbers = self.touched(seen.starts, seen.ends)
        self.by_place: dict[int, list[Decision]] = defaultdict(list)  # the oldest first
        for place, verdict in zip(places.tolist(), seen.pick(numbers), strict=True):
            self.by_place[place].append(verdict)

    def touched(self, starts: Ints, ends: Ints) -> tuple[Ints, Ints]:
        """The places that some spans overlap, each with the number of its span."""
        low = self._register.ends[self._order].searchsorted(starts, "right")
        places, spans = expand(low, self._register.starts[self._order].searchsorted(ends))
        return self._order[places], spans

    def name_at(self, place: int) -> str | None:
        """The name that a person last gave it. It is empty if they removed the words."""
        name = None
        for verdict in self.by_place[place]:
            if verdict.accepts:
                name = verdict.owner if verdict.text else ""
            elif name and verdict.name == name:
                name = None
        return name

    def is_refused(self, place: int, name: str) -> bool:
        return any(is_part(each.owner, name) for each in self.by_place[place] if not each.accepts)

    def is_disputed(self, place: int) -> bool:
        return not all(each.accepts for each in self.by_place[place])

    def is_in_full(self, place: int, name: str) -> bool:
        """A verdict on a search's hit names only the words that were searched for."""
        return any(each.name == name for each in self.by_place[place])
