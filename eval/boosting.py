"""Fit boosted trees with LightGBM, and lay them out as the plain arrays that search reads."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from sdr.arrays import Flags, Floats
from sdr.repair.trees import Trees

DEPTH = 6


@dataclass(frozen=True, eq=False)
class Examples:
    table: Floats
    labels: Floats  # from 0 to 1
    weights: Floats

    @classmethod
    def joined(cls, parts: "list[Examples]") -> "Examples":
        return cls(
            *(np.concatenate([vars(part)[name] for part in parts]) for name in vars(parts[0]))
        )

    def pick(self, rows: Flags) -> "Examples":
        return Examples(self.table[rows], self.labels[rows], self.weights[rows])


def fit_trees(
    examples: Examples,
    names: list[str],
    rounds: int,
    rate: float,
    directions: Mapping[str, int],
    start: Trees | None = None,
) -> Trees:
    """`directions` holds features to a rising (1) or falling (-1) effect; `start` is built upon."""
    import lightgbm  # slow to import, and only fitting needs it

    settings = {
        "objective": "cross_entropy",
        "learning_rate": rate,
        "max_depth": DEPTH,
        "num_leaves": 40,
        "min_data_in_leaf": 30,
        "min_sum_hessian_in_leaf": 1.0,
        "lambda_l2": 20.0,
        "feature_fraction": 0.35,
        "max_bin": 63,
        "monotone_constraints": [directions.get(name, 0) for name in names],
        "deterministic": True,
        "force_col_wise": True,
        "seed": 0,
        "verbosity": -1,
    }
    begun = None if start is None else start.log_odds(examples.table)
    data = lightgbm.Dataset(
        examples.table, examples.labels, weight=examples.weights, init_score=begun
    )
    described = lightgbm.train(settings, data, rounds).dump_model()["tree_info"]
    shape = (len(described), 2**DEPTH)
    trees = Trees(names, np.zeros(shape, np.int32), np.zeros(shape, "f4"), np.zeros(shape, "f4"))
    for number, tree in enumerate(described):
        _lay_out(trees, number, 1, tree["tree_structure"])
    return trees if start is None else start.followed_by(trees)


def _lay_out(trees: Trees, number: int, node: int, branch: dict[str, Any]) -> None:
    if node >= 2**DEPTH:
        trees.leaves[number, node - 2**DEPTH] = branch["leaf_value"]
        return
    if "threshold" in branch:
        # Rounded down, so that 32-bit features fall on the side where LightGBM put them.
        threshold = np.float32(branch["threshold"])
        if float(threshold) > branch["threshold"]:
            threshold = np.nextafter(threshold, np.float32(-np.inf))
        trees.columns[number, node] = branch["split_feature"]
        trees.thresholds[number, node] = threshold
    # A leaf above the last level is repeated below itself.
    _lay_out(trees, number, 2 * node, branch.get("left_child", branch))
    _lay_out(trees, number, 2 * node + 1, branch.get("right_child", branch))
