"""A confusion network, tied to the source words of its best path."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

Entries = tuple[tuple[str, float], ...]  # words and posteriors, best first; "" is no word


class Slot(NamedTuple):
    """The words that compete for one place."""

    word: int  # the source word that it stands at, or before if it holds none
    holds_word: bool  # False where the best entry is ""
    entries: Entries


@dataclass(frozen=True)
class Alternatives:
    slots: tuple[Slot, ...]

    @classmethod
    def of(cls, network: Iterable[Entries]) -> "Alternatives":
        slots, word = [], 0
        for entries in network:
            slots.append(Slot(word, bool(entries[0][0]), entries))
            word += slots[-1].holds_word
        return cls(tuple(slots))

    def to_json(self) -> list[Any]:
        return [[word, holds, [*map(list, entries)]] for word, holds, entries in self.slots]

    @classmethod
    def from_json(cls, slots: list[Any]) -> "Alternatives":
        """Raises ValueError or TypeError for anything that `to_json` cannot have given."""
        return cls(
            tuple(
                Slot(int(word), bool(holds), tuple((str(text), float(p)) for text, p in entries))
                for word, holds, entries in slots
            )
        )


def ranked(posteriors: dict[str, float]) -> Entries:
    """Of equals, the earlier stays first."""
    return tuple(sorted(posteriors.items(), key=lambda entry: -entry[1]))
