"""Boosted decision trees as plain arrays, so that scoring needs numpy alone."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sdr.arrays import Floats, Ints

Features = dict[str, NDArray[Any]]
_ROWS_AT_ONCE = 256  # keeps the working arrays in the processor's cache


def matrix(features: Mapping[str, NDArray[Any]], names: list[str]) -> Floats:
    """A row per item. A single number stands for every item."""
    table = np.empty((np.broadcast_shapes(*map(np.shape, features.values()))[0], len(names)), "f4")
    for column, name in enumerate(names):
        table[:, column] = features[name]
    return table


def probability(log_odds: Floats) -> Floats:
    chance: Floats = 1 / (1 + np.exp(-log_odds.astype(float).clip(-30, 30)))
    return chance


@dataclass(frozen=True, eq=False)
class Trees:
    """Complete binary trees, a row each. Node 1 is the root, and n has children 2n and 2n + 1."""

    names: list[str]
    columns: Ints  # which feature a node tests
    thresholds: Floats  # a greater value goes to the second child
    leaves: Floats

    def log_odds(self, table: Floats) -> Floats:
        blocks = range(0, len(table), _ROWS_AT_ONCE)
        sums = [self._walk(table[first : first + _ROWS_AT_ONCE]) for first in blocks]
        return np.concatenate([np.zeros(0), *sums])

    def _walk(self, table: Floats) -> Floats:
        trees, width = self.leaves.shape
        roots = (np.arange(trees, dtype=np.int32) * width)[:, None]
        rows = np.arange(len(table), dtype=np.int32) * table.shape[1]
        nodes = np.ones((trees, len(table)), np.int32)
        for _ in range(width.bit_length() - 1):
            at = (roots + nodes).astype(np.intp)
            values = table.take(self.columns.take(at, mode="clip") + rows, mode="clip")
            nodes += nodes + (values > self.thresholds.take(at, mode="clip"))
        total: Floats = self.leaves.take(roots + nodes - width).sum(axis=0, dtype=float)
        return total

    def followed_by(self, more: "Trees") -> "Trees":
        parts = ("columns", "thresholds", "leaves")
        joined: list[Any] = [np.vstack((getattr(self, p), getattr(more, p))) for p in parts]
        return Trees(self.names, *joined)
