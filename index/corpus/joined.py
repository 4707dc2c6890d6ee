"""One array of every shard, read as if they stood end to end."""

import numpy as np

from sdr.helpers.arrays import Floats, Ints, offsets
from sdr.kernels import loops


def count_up_to(ordered: Ints, values: Ints) -> Ints:
    """`ordered.searchsorted(values, "right")`, several times quicker for values in no order."""
    flat = np.ascontiguousarray(values, np.int64).reshape(-1)
    found = np.empty_like(flat)
    loops.rank(np.ascontiguousarray(ordered, np.int64), flat, found)
    return found.reshape(np.shape(values))


class Joined:
    def __init__(self, parts: list[Ints]) -> None:
        self.parts, self.handle = parts, loops.join(parts)
        self.bounds = offsets([len(part) for part in parts])
        self.firsts = self.bounds[:-1, None]  # to add to an array of [shard, item]

    def __reduce__(self) -> tuple[type, tuple[list[Ints]]]:
        """Fitting sends corpora to its workers, and a handle holds only within one process."""
        return Joined, (self.parts,)

    def take(self, positions: Ints, through: "Joined | None" = None) -> Ints:
        """The values there. With `through`, what they stand for in their own shard's part of it."""
        flat = np.ascontiguousarray(positions, np.int64).reshape(-1)
        found = np.empty_like(flat)
        loops.take(self.handle, through and through.handle, flat, found)
        return found.reshape(positions.shape)

    def sum_around(
        self, through: "Joined", weights: Floats, starts: Ints, ends: Ints, reach: int
    ) -> Floats:
        """The sum of the weights of what `take` gives on either side of each stretch."""
        sums = np.empty(len(starts))
        starts, ends = np.ascontiguousarray(starts, np.int64), np.ascontiguousarray(ends, np.int64)
        loops.sum_around(self.handle, through.handle, weights, starts, ends, reach, sums)
        return sums

    def ranges(self, rows: Ints) -> Ints:
        """For parts that are offsets: [low or high, shard, item] of rows given as [shard, item]."""
        first = rows + self.firsts[: len(rows)]
        return self.take(np.array((first, first + 1)))

    def locate(self, ranges: Ints, values: Ints) -> Ints:
        """Where rising `ranges` hold values [shard, item], counted within the shard; else -1."""
        low, high = ranges + self.firsts
        return self._located(low, high, values, values.shape)

    def locate_anywhere(self, values: Ints) -> Ints:
        """[shard, item]: the same for parts that rise from end to end."""
        shape = len(self.parts), len(values)
        return self._located(self.firsts, self.bounds[1:, None], values, shape)

    def floor(self, low: Ints, high: Ints, values: Ints) -> Ints:
        """The last place in each rising stretch that holds no more than a value; else `low - 1`."""
        found = np.empty(len(values), np.int64)
        loops.locate(self.handle, np.array((low, high, values), np.int64), found, False)
        return np.maximum(found, low - 1)

    def _located(self, low: Ints, high: Ints, values: Ints, shape: tuple[int, ...]) -> Ints:
        asked, found = np.empty((3, *shape), np.int64), np.empty(shape, np.int64)
        asked[0], asked[1], asked[2] = low, high, values
        loops.locate(self.handle, asked.reshape(3, -1), found.reshape(-1), True)
        within: Ints = np.maximum(found - self.firsts, -1)
        return within
