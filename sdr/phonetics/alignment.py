"""Weighted phonetic alignment: the cheapest edits that turn what was said into what was heard."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sdr.arrays import Floats, Ints, offsets
from sdr.phonetics.costs import EditCosts

Pair = tuple[int | None, int | None]  # said and heard; None is a gap


@dataclass(frozen=True)
class Alignment:
    cost: float
    pairs: list[Pair]


def align(said: bytes, heard: bytes, costs: EditCosts) -> Alignment:
    """The minimum-distance alignment of two pronunciations, by the plain algorithm."""
    insertion = costs.insertion[list(heard)].tolist()
    substitution = costs.substitution[np.ix_(list(said), list(heard))].tolist()
    deletion = costs.deletion[list(said)].tolist()
    table = [[0.0, *np.cumsum(insertion).tolist()]]
    for deleted, substituted in zip(deletion, substitution, strict=True):
        above = table[-1]
        row = [above[0] + deleted]
        for j, inserted in enumerate(insertion):
            row.append(min(above[j] + substituted[j], above[j + 1] + deleted, row[j] + inserted))
        table.append(row)

    pairs: list[Pair] = []
    i, j = len(said), len(heard)
    while i or j:
        if i and j and table[i][j] == table[i - 1][j - 1] + substitution[i - 1][j - 1]:
            i, j = i - 1, j - 1
            pairs.append((said[i], heard[j]))
        elif i and table[i][j] == table[i - 1][j] + deletion[i - 1]:
            i -= 1
            pairs.append((said[i], None))
        else:
            j -= 1
            pairs.append((None, heard[j]))
    return Alignment(table[-1][-1], pairs[::-1])


class Batch:
    """Many strings, laid out so that one array operation reads a symbol from each."""

    def __init__(self, symbols: Ints, starts: Ints, ends: Ints, backwards: bool = False) -> None:
        lengths = ends - starts
        self.size = len(lengths)
        self.order = np.argsort(-lengths.astype(np.int16), kind="stable")
        self.rank = np.empty_like(self.order)
        self.rank[self.order] = np.arange(self.size)
        first, stride = ((ends - 1)[self.order], -1) if backwards else (starts[self.order], 1)
        longer = self.size - np.cumsum(np.bincount(lengths))[:-1]
        self.steps = [
            symbols[first[:count] + stride * step].astype(np.intp)
            for step, count in enumerate(longer)
        ]

    @classmethod
    def of(cls, strings: Sequence[bytes]) -> "Batch":
        bounds = offsets([len(string) for string in strings])
        return cls(np.frombuffer(b"".join(strings), np.uint8), bounds[:-1], bounds[1:])


class Aligner:
    """Aligns one pronunciation with a whole batch, a word at a time if need be.

    A column holds, for each prefix of what was said, the cost of hearing it as the symbols
    read so far. `overhang` is the cost of each symbol heard before or after all of it, as when
    a word swallows its neighbour.
    """

    def __init__(self, said: bytes, costs: EditCosts, overhang: float | None = None) -> None:
        symbols = list(said)
        deletion = costs.deletion[symbols]
        self.start = np.append(0, np.cumsum(deletion)).astype(np.float32)[:, None]
        # With `start` taken off every column, deletions are free: a running minimum does them.
        self._substitution = (costs.substitution[symbols] - deletion[:, None]).astype(np.float32)
        self._insertion = np.tile(costs.insertion.astype(np.float32), (len(said) + 1, 1))
        if overhang is not None:
            self._insertion[[0, -1]] = overhang

    def advance(self, columns: Floats, heard: Batch) -> Floats:
        """The columns after reading each string. One column may stand for all."""
        table = columns - self.start
        if table.shape[1] == 1:
            table = np.repeat(table, heard.size, axis=1)
        else:
            table = table.take(heard.order, axis=1)
        for symbols in heard.steps:
            active = table[:, : len(symbols)]
            substituted = self._substitution.take(symbols, axis=1, mode="clip")
            substituted += active[:-1]
            active += self._insertion.take(symbols, axis=1, mode="clip")
            np.minimum(active[1:], substituted, out=active[1:])
            if len(symbols) < 150:
                np.minimum.accumulate(active, axis=0, out=active)
            else:  # several times faster on wide tables
                for row in range(1, len(active)):
                    np.minimum(active[row], active[row - 1], out=active[row])
        table += self.start
        return table.take(heard.rank, axis=1)

    def distances(self, heard: Batch) -> Floats:
        costs: Floats = self.advance(self.start, heard)[-1]
        return costs
