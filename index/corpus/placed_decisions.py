"""Decisions with their places in a corpus, in arrays. Each is decoded when it is asked for."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Self, overload

import numpy as np

from sdr.helpers.arrays import Flags, Ints
from sdr.index.corpus.locations import Locations
from sdr.index.store.decision_log import VERDICTS, Decision, Verdict
from sdr.transcripts.tokens import Tokens, tokens_of


@dataclass(frozen=True, eq=False)
class PlacedDecisions(Sequence[Decision]):
    read: Callable[[int], Decision]
    phrases: Sequence[Tokens]

    # Per decision.
    numbers: Ints  # what `read` takes
    starts: Ints
    ends: Ints
    verdicts: Ints  # a place in VERDICTS
    texts: Ints  # a place in `phrases`
    keys: Ints  # the same for its term

    @classmethod
    def of(cls, decisions: Sequence[Decision], locations: Locations) -> Self:
        split = {text: tokens_of(text) for text in dict.fromkeys(d.text for d in decisions)}
        phrases = list(dict.fromkeys([*split.values(), *(d.key for d in decisions)]))
        places = {phrase: place for place, phrase in enumerate(phrases)}
        return cls(
            decisions.__getitem__,
            phrases,
            np.arange(len(decisions)),
            *locations.positions([d.span for d in decisions]),
            np.array([VERDICTS.index(d.verdict) for d in decisions], np.int64),
            np.array([places[split[d.text]] for d in decisions], np.int64),
            np.array([places[d.key] for d in decisions], np.int64),
        )

    def __len__(self) -> int:
        return len(self.numbers)

    @overload
    def __getitem__(self, row: int) -> Decision: ...
    @overload
    def __getitem__(self, row: slice) -> list[Decision]: ...
    def __getitem__(self, row: int | slice) -> Decision | list[Decision]:
        numbers = self.numbers[row].tolist()
        return [*map(self.read, numbers)] if isinstance(row, slice) else self.read(numbers)

    def __iter__(self) -> Iterator[Decision]:
        return map(self.read, self.numbers.tolist())

    def are(self, verdict: Verdict) -> Flags:
        are: Flags = self.verdicts == VERDICTS.index(verdict)
        return are

    def pick(self, rows: Ints | Flags) -> Self:
        columns = "numbers", "starts", "ends", "verdicts", "texts", "keys"
        return replace(self, **{name: getattr(self, name)[rows] for name in columns})


class ByTerm(Mapping[Tokens, list[Decision]]):
    def __init__(self, decisions: PlacedDecisions) -> None:
        self._decisions = decisions
        self._keys = {decisions.phrases[key]: key for key in np.unique(decisions.keys).tolist()}

    def __getitem__(self, term: Tokens) -> list[Decision]:
        return list(self._decisions.pick(self._decisions.keys == self._keys[term]))

    def __iter__(self) -> Iterator[Tokens]:
        return iter(self._keys)

    def __len__(self) -> int:
        return len(self._keys)
