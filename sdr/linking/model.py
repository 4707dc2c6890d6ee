"""The linker's fitted parameters, and their file."""

import io
import zlib
from dataclasses import dataclass, fields, replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from sdr.errors import SdrError
from sdr.helpers.arrays import Floats, Ints
from sdr.helpers.whole_files import replace_file
from sdr.linking.claims import Claims
from sdr.linking.form_evidence import form_evidence, standing
from sdr.linking.links import Links
from sdr.linking.place_evidence import Sightings, place_evidence
from sdr.linking.pool import Pool
from sdr.linking.reading import Reading
from sdr.linking.rivalry import rivalry, second_doubts
from sdr.repair.forest import Panel
from sdr.repair.model import Channel
from sdr.repair.neural_net import Features, NeuralNet

FORMAT_VERSION = 1
NO_CHANCE = -10.0  # log odds
BUNDLED = Path(__file__).parent.parent / "data" / "linker.npz"


@dataclass(frozen=True, eq=False)
class Linker:
    channel: Channel  # of misheard names alone
    form_net: NeuralNet  # whether a name is worth weighing for a form at all
    said_net: Panel  # whether it was said at one place
    same_net: NeuralNet  # whether that place and the archive's word are one name, however spelled
    doubt_net: Panel  # whether a word is a misheard name, even one that nobody knows
    settled_net: NeuralNet  # whether a form that a person settled is that name again
    # Both again, beside their rivals and the rest of the archive.
    last_said_net: NeuralNet
    last_doubt_net: NeuralNet

    @property
    def stamp(self) -> str:
        """It changes with every refit."""
        return f"{zlib.crc32(self.last_said_net.weights[0].tobytes()):x}"

    def read(self, pool: Pool, recordings: Ints) -> Links:
        """The hopeful claims in some recordings, and the doubts about their words."""
        reading = Reading(pool, recordings, self.channel)
        claimed = reading.weighed(self.form_net)
        links = Links.of(
            claimed, *(net.judge(claimed.about) for net in (self.said_net, self.same_net))
        )
        heard = reading.as_heard(claimed.claims)
        doubts = self.doubt_net.judge(heard.about)
        return Links.joined([links.pick(links.is_hopeful), Links.of(heard, doubts, doubts)])

    def judge(self, claims: Claims, sightings: Sightings) -> Features:
        """The evidence for claims that a search makes, with the log odds of each as `said`."""
        pairs, pair = np.unique(claims.form * len(claims.names) + claims.name, return_inverse=True)
        sides, (form, name) = (claims.names, claims.forms), np.divmod(pairs, len(claims.names))
        standings = standing(claims.names), standing(claims.forms)
        of_pairs = form_evidence(*sides, name, form, self.channel, standings)
        about = {key: values[pair] for key, values in of_pairs.items()}
        about |= place_evidence(claims, sightings)
        return about | {"said": self.said_net.judge(about).clip(NO_CHANCE)}

    def judge_settled(self, features: Features, recordings: Ints) -> Floats:
        return self.settled_net.judge(features)

    def weigh(self, links: Links, recordings: Ints) -> Links:
        """The last word on all claims of an archive. `recordings` says where each stands."""
        said = links.said.copy()
        said[~links.is_as_heard] = self.last_said_net.judge(rivalry(links, recordings))
        said[links.is_as_heard] = self.last_doubt_net.judge(second_doubts(links, recordings))
        return replace(links, said=said)

    def save(self, path: Path) -> None:
        arrays: dict[str, Any] = {"version": FORMAT_VERSION} | {
            each.name: getattr(self.channel, each.name) for each in fields(Channel)
        }
        for each in fields(self)[1:]:
            arrays |= getattr(self, each.name).to_arrays(each.name)
        content = io.BytesIO()
        np.savez_compressed(content, **arrays)
        replace_file(path, content.getvalue())

    @classmethod
    def load(cls, path: Path) -> "Linker":
        with np.load(path, allow_pickle=False) as arrays:
            if arrays["version"] != FORMAT_VERSION:
                raise SdrError(f"{path} is of another version of sdr. Reinstall sdr.")
            channel = Channel(*(arrays[each.name] for each in fields(Channel)))
            nets: list[Any] = [
                (Panel if each.type is Panel else NeuralNet).from_arrays(arrays, each.name)
                for each in fields(cls)[1:]
            ]
            return cls(channel, *nets)


@cache
def bundled_linker() -> Linker:
    return Linker.load(BUNDLED)
