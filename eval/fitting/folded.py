"""Models that never saw the recording that they judge."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from sdr.eval.fitting.examples import FOLDS, fold_of
from sdr.eval.fitting.linker import linker_path
from sdr.helpers.arrays import Floats, Ints
from sdr.linking.claims import Claims
from sdr.linking.links import Links
from sdr.linking.model import Linker
from sdr.linking.place_evidence import Sightings
from sdr.linking.pool import Pool
from sdr.repair.model import Scorer
from sdr.repair.neural_net import Features


@dataclass(frozen=True, eq=False)
class FoldedLinker(Linker):
    """Each recording is judged by the linker that was fitted without its fold."""

    linkers: Sequence[Linker] = ()
    folds: Sequence[int] = ()  # per recording of one archive

    @classmethod
    def load_for(cls, work: Path, recordings: Sequence[str]) -> "FoldedLinker":
        linkers = [Linker.load(linker_path(work, fold)) for fold in range(FOLDS)]
        return cls(**vars(linkers[0]), linkers=linkers, folds=[*map(fold_of, recordings)])

    def read(self, pool: Pool, recordings: Ints) -> Links:
        shares = ((one, recordings[rows]) for one, rows in self._shares(recordings))
        return Links.joined([one.read(pool, own) for one, own in shares])

    def judge(self, claims: Claims, sightings: Sightings) -> Features:
        """A claim's evidence depends on its own recording alone."""
        parts = [
            (rows, one.judge(claims.pick(rows), sightings))
            for one, rows in self._shares(claims.recordings)
        ]
        order = np.concatenate([rows for rows, _ in parts]).argsort()
        return {key: np.concatenate([own[key] for _, own in parts])[order] for key in parts[0][1]}

    def judge_settled(self, features: Features, recordings: Ints) -> Floats:
        return _chosen(
            [one.judge_settled(features, recordings) for one in self.linkers],
            self.folds,
            recordings,
        )

    def weigh(self, links: Links, recordings: Ints) -> Links:
        said = _chosen(
            [one.weigh(links, recordings).said for one in self.linkers], self.folds, recordings
        )
        return replace(links, said=said)

    def _shares(self, recordings: Ints) -> list[tuple[Linker, Ints]]:
        folds = np.array(self.folds)[recordings]
        return [(self.linkers[fold], np.flatnonzero(folds == fold)) for fold in np.unique(folds)]


@dataclass(frozen=True, eq=False)
class FoldedScorer(Scorer):
    """The same for a scorer."""

    scorers: Sequence[Scorer] = ()
    folds: Sequence[int] = ()

    @classmethod
    def of(cls, paths: Sequence[Path], recordings: Sequence[str]) -> "FoldedScorer":
        scorers = [*map(Scorer.load, paths)]
        return cls(**vars(scorers[0]), scorers=scorers, folds=[*map(fold_of, recordings)])

    def judge(self, features: Features, recordings: Ints, is_recorded: bool = False) -> Floats:
        each = [one.judge(features, recordings, is_recorded) for one in self.scorers]
        return _chosen(each, self.folds, recordings)

    def judge_known(self, features: Features, recordings: Ints) -> Floats:
        each = [one.judge_known(features, recordings) for one in self.scorers]
        return _chosen(each, self.folds, recordings)


def _chosen(each: list[Floats], folds: Sequence[int], recordings: Ints) -> Floats:
    chosen: Floats = np.array(each)[np.array(folds)[recordings], np.arange(len(recordings))]
    return chosen
