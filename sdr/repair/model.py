"""The fitted parameters of the default method, and their file."""

import io
import zipfile
import zlib
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import takewhile
from pathlib import Path
from typing import Any

import numpy as np

from sdr.errors import InputError
from sdr.helpers.arrays import Floats, Ints
from sdr.helpers.whole_files import replace_file
from sdr.phonetics.costs import EditCosts, learned_costs
from sdr.repair.forest import Panel
from sdr.repair.neural_net import Features, NeuralNet

# A scorer names the evidence that it reads. Evidence may be added, and must keep its meaning.
FORMAT_VERSION, _FIRST_RELEASED = 4, 2
BUNDLED = Path(__file__).parent.parent / "data" / "scorer.npz"
_LEAST_OF_A_RECORD = 0.4  # log odds
_KIND = "scorer"
_STAGES = "span", "place", "pair", "form", "record", "known"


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
    """Format 2 has only the first two nets, and format 3 lacks the last."""

    channel: Channel
    span_net: NeuralNet  # how likely a span is to be the target, wherever it stands
    place_net: NeuralNet  # how likely it is at one place
    pair_net: NeuralNet | None = None  # whether two forms are one name, by their company
    form_net: NeuralNet | None = None  # for a frequent form that looks like a name
    record_net: NeuralNet | None = None  # for a place whose catalogue record names the target
    known_net: Panel | None = None  # the last word, with what written text says

    def judge(self, features: Features, recordings: Ints, is_recorded: bool = False) -> Floats:
        """Log odds per place. By `recordings`, the benchmark picks nets that never saw them."""
        log_odds = self.place_net.judge(features)
        if is_recorded and self.record_net:
            # A record never speaks against its own name, unless it holds the heard words too.
            least = np.where(features["record_holds_span"], -np.inf, log_odds + _LEAST_OF_A_RECORD)
            recorded: Floats = np.maximum(self.record_net.judge(features), least)
            return recorded
        if self.form_net and (both := features["frequent_names"] > 0).any():
            # Such pairs are too few for the large net alone, and one error spoils many places.
            log_odds[both] = (log_odds + self.form_net.judge(features))[both] / 2
        return log_odds

    def judge_known(self, features: Features, recordings: Ints) -> Floats:
        assert self.known_net is not None
        return self.known_net.judge(features)

    def save(self, path: Path) -> None:
        arrays: dict[str, Any] = {
            "kind": _KIND,
            "version": _FIRST_RELEASED + bool(self.pair_net) + bool(self.known_net),
            "phone_confusions": self.channel.phone_confusions,
            "letter_confusions": self.channel.letter_confusions,
        }
        for stage in _STAGES:
            if net := getattr(self, f"{stage}_net"):
                arrays |= net.to_arrays(stage)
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
                if arrays["version"] < _FIRST_RELEASED:
                    raise InputError(f"{path} is of an unreleased sdr. Run `sdr train scorer`.")
                channel = Channel(arrays["phone_confusions"], arrays["letter_confusions"])
                stages = takewhile(lambda stage: f"{stage}_names" in arrays, _STAGES)
                nets: list[Any] = [
                    (Panel if stage == "known" else NeuralNet).from_arrays(arrays, stage)
                    for stage in stages
                ]
                return cls(channel, *nets)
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


@cache
def bundled_scorer() -> Scorer:
    return Scorer.load(BUNDLED)
