"""The fitted parameters of the default method, and their file."""

import io
import zipfile
import zlib
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import numpy as np

from sdr.errors import InputError
from sdr.helpers.arrays import Floats
from sdr.helpers.whole_files import replace_file
from sdr.phonetics.costs import EditCosts, learned_costs
from sdr.repair.neural_net import NeuralNet

# A scorer names the evidence that it reads. Evidence may be added, and must keep its meaning.
FORMAT_VERSION = 2
BUNDLED = Path(__file__).parent.parent / "data" / "scorer.npz"
_KIND = "scorer"
_INPUT_PARTS = ("names", "is_count", "centres", "scales")


@dataclass(frozen=True, eq=False)
class Channel:
    """How often the recogniser put one phone, or one letter, for another."""

    phone_confusions: Floats
    letter_confusions: Floats

    @cached_property
    def phone_costs(self) -> EditCosts:
        return learned_costs(self.phone_confusions)

    @cached_property
    def letter_costs(self) -> EditCosts:
        return learned_costs(self.letter_confusions)


@dataclass(frozen=True, eq=False)
class Scorer:
    channel: Channel
    span_net: NeuralNet  # how likely a span is to be the target, wherever it stands
    place_net: NeuralNet  # how likely it is at one place

    def save(self, path: Path) -> None:
        arrays: dict[str, Any] = {
            "kind": _KIND,
            "version": FORMAT_VERSION,
            "phone_confusions": self.channel.phone_confusions,
            "letter_confusions": self.channel.letter_confusions,
        }
        for stage, net in ("span", self.span_net), ("place", self.place_net):
            arrays |= {f"{stage}_{part}": getattr(net, part) for part in _INPUT_PARTS}
            for depth, layer in enumerate(zip(net.weights, net.biases, strict=True)):
                arrays[f"{stage}_weights_{depth}"], arrays[f"{stage}_biases_{depth}"] = layer
        content = io.BytesIO()
        np.savez_compressed(content, **arrays)
        replace_file(path, content.getvalue())

    @classmethod
    def load(cls, path: Path) -> "Scorer":
        try:
            with path.open("rb") as file, np.load(file, allow_pickle=False) as arrays:
                if arrays["kind"] != _KIND:
                    raise ValueError
                if arrays["version"] > FORMAT_VERSION:
                    raise InputError(f"{path} was made by a newer sdr. Upgrade sdr.")
                if arrays["version"] < FORMAT_VERSION:
                    raise InputError(f"{path} is of an unreleased sdr. Run `sdr train scorer`.")
                channel = Channel(arrays["phone_confusions"], arrays["letter_confusions"])
                return cls(channel, _net(arrays, "span"), _net(arrays, "place"))
        except OSError as error:
            raise InputError(f"Cannot read {path}: {error.strerror}. Check the name.") from error
        except (
            ValueError,
            LookupError,
            TypeError,
            EOFError,
            zipfile.BadZipFile,
            zlib.error,
        ) as error:
            raise InputError(
                f"{path} is not a scorer, or is damaged. Make one with `sdr train scorer`."
            ) from error


def _net(arrays: Any, stage: str) -> NeuralNet:
    names, is_count, centres, scales = (arrays[f"{stage}_{part}"] for part in _INPUT_PARTS)
    depths = range(sum(name.startswith(f"{stage}_weights") for name in arrays))
    weights = [arrays[f"{stage}_weights_{depth}"] for depth in depths]
    biases = [arrays[f"{stage}_biases_{depth}"] for depth in depths]
    if len({len(names), len(is_count), len(centres), len(scales), weights[0].shape[1]}) > 1:
        raise ValueError
    return NeuralNet(names.tolist(), is_count, centres, scales, weights, biases)


@cache
def bundled_scorer() -> Scorer:
    return Scorer.load(BUNDLED)
