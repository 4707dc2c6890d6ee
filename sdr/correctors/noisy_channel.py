"""P(heard | said) over syllables, words or template elements."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any

Units = tuple[str, ...]
Chunk = tuple[Units, Units]  # what was said, and what was heard for it
Likeness = Callable[[str, str], float]

ONE_TO_ONE = ((1, 1), (1, 0), (0, 1))
FERTILITY_TWO = (*ONE_TO_ONE, (1, 2), (2, 1))
_UNSEEN_GAP = 0.05  # the share of a unit's unseen outcomes that is its loss


def alike(said: str, heard: str) -> float:
    """A unit that was never seen is more likely heard right than as any one other."""
    return 0.5 if said == heard else 1e-4


def cheapest_chunks(
    said: Units,
    heard: Units,
    shapes: tuple[tuple[int, int], ...],
    cost: Callable[[Units, Units], float],
) -> tuple[float, list[Chunk]]:
    """Minimum edit distance, where a step takes as many units from each side as a shape says."""
    best: dict[tuple[int, int], tuple[float, int, int]] = {(0, 0): (0.0, 0, 0)}
    for i in range(len(said) + 1):
        for j in range(0 if i else 1, len(heard) + 1):
            best[i, j] = min(
                (best[i - a, j - b][0] + cost(said[i - a : i], heard[j - b : j]), a, b)
                for a, b in shapes
                if a <= i and b <= j
            )
    chunks, i, j = [], len(said), len(heard)
    total = best[i, j][0]
    while i or j:
        _, a, b = best[i, j]
        chunks.append((said[i - a : i], heard[j - b : j]))
        i, j = i - a, j - b
    return total, chunks[::-1]


class NoisyChannel:
    """Witten-Bell smoothing sets aside T / (N + T) for what a unit was never heard as.

    `likeness` shares that out. `pairs_said` counts how often each pair of units was said.
    """

    def __init__(
        self,
        counts: Mapping[Chunk, int],
        pairs_said: Mapping[Units, int],
        likeness: Likeness = alike,
    ) -> None:
        self.counts, self.pairs_said, self._likeness = counts, pairs_said, likeness
        self.sources: dict[Units, list[Units]] = defaultdict(list)
        self._totals: Counter[Units] = Counter()
        self._types: Counter[Units] = Counter()
        for (said, heard), count in counts.items():
            self.sources[heard].append(said)
            self._totals[said] += count
            self._types[said] += 1
        # Two units are mostly heard as two, and most gaps stay empty: those count as chances too.
        self._totals[()] = max(self._totals.total(), 1)
        for said, count in pairs_said.items():
            self._totals[said] = count
        self.cost = lru_cache(2**17)(self._cost)

    def distance(self, said: Units, heard: Units) -> float:
        """Nats, by the likeliest way of hearing the one as the other."""
        return cheapest_chunks(said, heard, FERTILITY_TWO, self.cost)[0]

    def to_json(self) -> dict[str, Any]:
        return {
            "counts": [[*map(" ".join, chunk), count] for chunk, count in self.counts.items()],
            "pairs_said": {" ".join(said): count for said, count in self.pairs_said.items()},
        }

    @classmethod
    def from_json(cls, data: Any, likeness: Likeness = alike) -> "NoisyChannel":
        counts = {(tuple(s.split()), tuple(h.split())): int(n) for s, h, n in data["counts"]}
        pairs_said = {tuple(said.split()): int(n) for said, n in data["pairs_said"].items()}
        return cls(counts, pairs_said, likeness)

    def _cost(self, said: Units, heard: Units) -> float:
        types, unseen = self._types[said] or 1, 0.0
        if len(said) == 1 and len(heard) < 2:
            unseen = self._likeness(said[0], heard[0]) if heard else _UNSEEN_GAP
        elif not said:
            unseen = self._likeness("", heard[0])
        probability = (self.counts.get((said, heard), 0) + types * unseen) / (
            self._totals[said] + types
        )
        return -math.log(probability) if probability else math.inf
