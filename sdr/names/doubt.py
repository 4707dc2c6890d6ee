"""The fitted chances that a word stands for a name, and that it misspells one."""

import io
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from sdr.helpers.arrays import Floats
from sdr.helpers.whole_files import replace_file
from sdr.repair.neural_net import Features, NeuralNet, probability

FORMAT_VERSION = 1
_STAGES = "name", "doubt", "gain"
BUNDLED = Path(__file__).parent.parent / "data" / "doubt.npz"


@dataclass(frozen=True, eq=False)
class Doubter:
    name_net: NeuralNet
    doubt_net: NeuralNet
    gain_net: NeuralNet  # the share of a form's places that one decision on its family mends

    def chances(self, features: Features) -> tuple[Floats, Floats]:
        """Per word, the share of its places where a name was said, and where it is then wrong."""
        is_name, is_wrong = (
            probability(net.judge(features)) for net in (self.name_net, self.doubt_net)
        )
        return np.maximum(is_name, is_wrong), is_wrong

    def save(self, path: Path) -> None:
        arrays: dict[str, Any] = {}
        for stage, net in zip(_STAGES, vars(self).values(), strict=True):
            arrays |= net.to_arrays(stage)
        content = io.BytesIO()
        np.savez_compressed(content, version=FORMAT_VERSION, **arrays)
        replace_file(path, content.getvalue())


@cache
def bundled_doubter() -> Doubter:
    with np.load(BUNDLED, allow_pickle=False) as arrays:
        return Doubter(*(NeuralNet.from_arrays(arrays, stage) for stage in _STAGES))
