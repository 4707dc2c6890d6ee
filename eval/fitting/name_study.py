"""Put a lesson's archive through the linker's steps, and keep the labelled evidence of each."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from sdr.eval.fitting.examples import FOLDS, Examples, fold_of, save_whole
from sdr.eval.fitting.name_lessons import NameLesson
from sdr.eval.fitting.settled import settled_examples
from sdr.helpers.arrays import Floats, Ints, numbered
from sdr.linking.claims import Claims
from sdr.linking.links import COLUMNS, Links
from sdr.linking.pool import Pool
from sdr.linking.reading import Reading, Weighed
from sdr.repair.model import Channel
from sdr.repair.neural_net import NeuralNet

_REPEAT_DAMPING = 0.4  # a form's hundredth place teaches less than its first
_KEPT_OF_WRONG = 0.3
_PARTS = "claims", "as_heard", "settled"


class Sieve(NamedTuple):
    """The parts of a linker that choose the claims, and describe them."""

    channel: Channel
    form_net: NeuralNet

    def save(self, path: Path) -> None:
        tables = self.channel.phone_confusions, self.channel.letter_confusions
        np.savez(path, *tables, **self.form_net.to_arrays("form"))

    @classmethod
    def load(cls, path: Path) -> "Sieve":
        with np.load(path, allow_pickle=False) as arrays:
            return cls(
                Channel(arrays["arr_0"], arrays["arr_1"]), NeuralNet.from_arrays(arrays, "form")
            )


@dataclass(frozen=True, eq=False)
class StudiedNames:
    """`links` has the claims, then the words as heard. Its log odds are still to be given."""

    links: Links
    recordings: Ints
    claims: Examples  # labelled by whether the name was said
    same: Floats  # the other label of each claim
    as_heard: Examples
    settled: Examples
    harms: Ints  # per claim: 1 if it would replace right words, 2 if only by another right spelling

    def save(self, path: Path) -> None:
        arrays: dict[str, Any] = {
            "recordings": self.recordings,
            "same": self.same,
            "harms": self.harms,
        }
        arrays |= {f"links {name}": value for name, value in vars(self.links).items()}
        for part in _PARTS:
            arrays |= getattr(self, part).to_arrays(part)
        save_whole(path, arrays)

    @classmethod
    def load(cls, path: Path) -> "StudiedNames":
        with np.load(path, allow_pickle=False) as arrays:
            links = Links(arrays["links texts"].tolist(), *(arrays[f"links {n}"] for n in COLUMNS))
            claims, as_heard, settled = (Examples.from_arrays(arrays, part) for part in _PARTS)
            return cls(
                links,
                arrays["recordings"],
                claims,
                arrays["same"],
                as_heard,
                settled,
                arrays["harms"],
            )


class Study:
    def __init__(self, lesson: NameLesson, data: Path, work: Path) -> None:
        self.lesson, snapshot = lesson, lesson.archive(data, work)._snapshot()
        self.corpus, self.truth = snapshot.corpus, lesson.truth(data, snapshot)
        self.pool = Pool(lesson.knowledge(snapshot, self.truth))
        self.folds = np.array([*map(fold_of, self.corpus.recordings)])

    def form_examples(self, channels: Mapping[Any, Channel]) -> Examples:
        """A pair's label is whether the name is right at any of its places, less so in many."""
        found, chance = [], np.random.default_rng(0)
        for fold, recordings in self._by_fold().items():
            reading = Reading(self.pool, recordings, channels[fold])
            claims, pairs = reading.claims(np.zeros(len(reading.form)))
            labels = self.truth.is_same(claims)
            right, judged = (
                np.bincount(pairs, each, len(reading.form)) for each in (labels == 1, labels >= 0)
            )
            rates = np.where(right, 1, _KEPT_OF_WRONG)
            kept = np.flatnonzero((judged > 0) & (chance.random(len(rates)) < rates))
            shares = np.sqrt(right[kept] / judged[kept])
            found.append(Examples.of(reading.about_pairs(kept), shares, 1 / rates[kept], 0, fold))
        return Examples.joined(found)

    def studied(self, sieves: Mapping[Any, Sieve]) -> StudiedNames:
        """Each fold's recordings are read with the sieve that was fitted without them."""
        claimed, heard = list[Weighed](), list[Weighed]()
        for fold, recordings in self._by_fold().items():
            reading = Reading(self.pool, recordings, sieves[fold].channel)
            claimed.append(reading.weighed(sieves[fold].form_net))
            heard.append(reading.as_heard(claimed[-1].claims))
        unweighed = (Links.of(w, *np.zeros((2, len(w.claims.name)))) for w in claimed + heard)
        is_plain = self.lesson.variant in ("plain", "no capitals")
        links, truth = Links.joined([*unweighed]), self.truth
        return StudiedNames(
            links,
            self.corpus.recording_of(links.starts),
            Examples.joined(self._examples(w, truth.was_said(w.claims)) for w in claimed),
            np.concatenate([truth.is_same(w.claims) for w in claimed]),
            Examples.joined(
                self._examples(w, truth.is_misheard_name(w.claims.places.starts)) for w in heard
            ),
            settled_examples(self.pool.known, truth, self.folds)
            if is_plain
            else Examples.joined([]),
            np.concatenate([self._harms(w.claims) for w in claimed]),
        )

    def _harms(self, claims: Claims) -> Ints:
        is_right = ~self.truth.is_wrong[claims.places.positions()].all(axis=1)
        names, forms = (
            np.array([" ".join(map(self.truth.plain, each)) for each in own.tokens], object)
            for own in (claims.names, claims.forms)
        )
        harms: Ints = is_right + 1 * (is_right & (names[claims.name] == forms[claims.form]))
        return harms

    def _examples(self, weighed: Weighed, labels: Floats) -> Examples:
        claims = weighed.claims
        pair = numbered(claims.form, claims.name)
        weights = self.lesson.weight * np.bincount(pair)[pair] ** -_REPEAT_DAMPING
        return Examples.of(weighed.about, labels, weights, 0, self.folds[claims.recordings])

    def _by_fold(self) -> dict[int, Ints]:
        own = self.truth.recordings
        parts = {fold: own[self.folds[own] == fold] for fold in range(FOLDS)}
        return {fold: recordings for fold, recordings in parts.items() if len(recordings)}
