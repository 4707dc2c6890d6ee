"""The fitted parameters of the default method, and their file."""

import zipfile
import zlib
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import numpy as np

from sdr.arrays import Floats
from sdr.errors import InputError
from sdr.phonetics.costs import EditCosts, learned_costs
from sdr.repair.trees import Trees

FORMAT_VERSION = 1
BUNDLED = Path(__file__).parent.parent / "data" / "scorer.npz"
_KIND = "scorer"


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
    span_trees: Trees  # how likely a span is to be the target, wherever it stands
    place_trees: Trees  # how likely it is at one place

    def save(self, path: Path) -> None:
        arrays: dict[str, Any] = {
            "kind": _KIND,
            "version": FORMAT_VERSION,
            "phone_confusions": self.channel.phone_confusions,
            "letter_confusions": self.channel.letter_confusions,
        }
        for stage, trees in ("span", self.span_trees), ("place", self.place_trees):
            arrays |= {f"{stage}_{part}": value for part, value in vars(trees).items()}
        unfinished = path.with_name(path.name + ".part")
        try:
            with unfinished.open("wb") as file:
                np.savez_compressed(file, **arrays)
            unfinished.replace(path)
        except OSError as error:
            raise InputError(
                f"Cannot write {path}: {error.strerror}. Name another file."
            ) from error

    @classmethod
    def load(cls, path: Path) -> "Scorer":
        try:
            with path.open("rb") as file, np.load(file, allow_pickle=False) as arrays:
                if arrays["kind"] != _KIND:
                    raise ValueError
                if arrays["version"] > FORMAT_VERSION:
                    raise InputError(f"{path} was made by a newer sdr. Upgrade sdr.")
                channel = Channel(arrays["phone_confusions"], arrays["letter_confusions"])
                return cls(channel, _trees(arrays, "span"), _trees(arrays, "place"))
        except OSError as error:
            raise InputError(f"Cannot read {path}: {error.strerror}. Check the name.") from error
        except (ValueError, KeyError, TypeError, EOFError, zipfile.BadZipFile, zlib.error) as error:
            raise InputError(
                f"{path} is not a scorer, or is damaged. Make one with `sdr train scorer`."
            ) from error


def _trees(arrays: Any, stage: str) -> Trees:
    parts = (arrays[f"{stage}_{part}"] for part in ("columns", "thresholds", "leaves"))
    return Trees(arrays[f"{stage}_names"].tolist(), *parts)


@cache
def bundled_scorer() -> Scorer:
    return Scorer.load(BUNDLED)
