"""Boosted trees beside a neural net. They err in different ways, so their mean beats either."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from sdr.helpers.arrays import Floats, Ints
from sdr.kernels import loops
from sdr.repair.neural_net import Features, NeuralNet, matrix

WORTH_ASKING = -5.0  # the net's log odds, below which the trees have no say


@dataclass(frozen=True, eq=False)
class Forest:
    """As `loops.sum_trees` reads it."""

    roots: Ints
    nodes: Ints
    values: Floats

    def log_odds(self, table: Floats) -> Floats:
        totals = np.empty(len(table), np.float32)
        loops.sum_trees(np.ascontiguousarray(table), self.roots, self.nodes, self.values, totals)
        return totals


@dataclass(frozen=True, eq=False)
class Panel:
    """The trees read the same evidence as the net."""

    net: NeuralNet
    forest: Forest

    def judge(self, features: Features) -> Floats:
        return self.log_odds(matrix(features, self.net.names))

    def log_odds(self, table: Floats) -> Floats:
        log_odds = self.net.log_odds(table)
        rows = np.flatnonzero(log_odds > WORTH_ASKING)
        log_odds[rows] = (log_odds[rows] + self.forest.log_odds(table[rows])) / 2
        return log_odds

    def to_arrays(self, stage: str) -> dict[str, Any]:
        trees = {f"{stage}_trees_{part}": values for part, values in vars(self.forest).items()}
        return self.net.to_arrays(stage) | trees

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, Any], stage: str) -> "Panel":
        forest = Forest(*(arrays[f"{stage}_trees_{part}"] for part in ("roots", "nodes", "values")))
        return cls(NeuralNet.from_arrays(arrays, stage), forest)
