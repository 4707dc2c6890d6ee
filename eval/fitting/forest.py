"""Fit boosted trees with LightGBM, and keep them as plain arrays."""

from typing import Any

import numpy as np

from sdr.eval.fitting.examples import Examples
from sdr.repair.forest import WORTH_ASKING, Forest, Panel
from sdr.repair.neural_net import NeuralNet

_FEATURES_PER_TREE = 40
_SETTINGS = {
    "objective": "cross_entropy",
    "learning_rate": 0.08,
    "num_leaves": 31,
    "min_data_in_leaf": 30,
    "lambda_l2": 5,
    "max_bin": 63,
    "num_threads": 1,
    "deterministic": True,
    "verbose": -1,
}


def with_trees(net: NeuralNet, examples: Examples, trees: int) -> Panel:
    """They learn from the examples that they will be asked about."""
    examples = examples.only(net.names)
    asked = examples.pick(net.log_odds(examples.table) > WORTH_ASKING - 0.5)
    return Panel(net, as_arrays(boosted(asked, trees)))


def boosted(examples: Examples, trees: int) -> Any:
    try:
        import lightgbm
    except ImportError:
        raise SystemExit("Refitting needs LightGBM. Run: pip install '.[fit]'") from None
    data = lightgbm.Dataset(examples.table, examples.labels, weight=examples.weights)
    share = min(_FEATURES_PER_TREE / len(examples.names), 1)
    return lightgbm.train(_SETTINGS | {"feature_fraction": share}, data, trees)


def as_arrays(booster: Any) -> Forest:
    nodes = [tree["tree_structure"] for tree in booster.dump_model()["tree_info"]]
    roots, links = np.arange(len(nodes), dtype=np.int32), []
    for node in nodes:  # it grows, so that children follow their parents
        links.append((node.get("split_feature", -1), len(nodes)))
        nodes += [node[side] for side in ("left_child", "right_child") if side in node]
    values = [node.get("threshold", node.get("leaf_value")) for node in nodes]
    return Forest(roots, np.array(links, np.int32), np.array(values, np.float32))
