"""The order in which names are searched for, which changes with what each search finds."""

import heapq
import math
from collections.abc import Callable, Container, Sequence

from sdr.names.seeds import Seed
from sdr.transcripts.tokens import Tokens

_LEAST_PROMISE = 0.05
_MEMBER_PROMISE = 0.25  # a search for a family's member adds less than one for a new name
_MOST_SEARCHES = 6  # for one family


class SeedQueue:
    """The names of a user's list come first, whatever their number."""

    def __init__(self, seeds: Sequence[Seed], listed: Container[Tokens]) -> None:
        self._seeds = {seed.tokens: seed for seed in seeds}
        self._listed = listed
        self._heap = [
            (-math.inf if seed.tokens in listed else -seed.promise, seed.tokens, False)
            for seed in seeds
            if seed.tokens in listed or seed.promise > _LEAST_PROMISE
        ]
        heapq.heapify(self._heap)

    def size(self, most: int) -> int:
        listed = sum(tokens in self._listed for _, tokens, _ in self._heap)
        return listed + min(len(self._heap) - listed, most)

    def pop(self, searches_of: Callable[[Tokens], int]) -> Seed | None:
        while self._heap:
            _, tokens, has_waited = heapq.heappop(self._heap)
            seed = self._seeds[tokens]
            searches = 0 if tokens in self._listed else searches_of(tokens)
            if searches and not has_waited:
                heapq.heappush(self._heap, (-seed.promise * _MEMBER_PROMISE, tokens, True))
            elif searches < _MOST_SEARCHES:
                return seed
        return None
