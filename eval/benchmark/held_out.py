"""Scorers that never saw what they judge. The studied material is kept, so a refit is quick."""

from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from sdr.eval.fitting.curriculum import WHISPER_SETS
from sdr.eval.fitting.examples import COLUMNS, FOLDS, Examples, fold_of
from sdr.eval.fitting.refit import studied_material
from sdr.eval.fitting.scorer import Material, fit_scorer
from sdr.eval.fitting.study import Groundwork
from sdr.helpers.arrays import Floats, Ints
from sdr.helpers.one_thread import one_blas_thread
from sdr.repair.model import Channel, Scorer
from sdr.repair.neural_net import Features, NeuralNet

_STUDIED = "studied.npz"
_PARTS = "places", "forms", "recorded"


@dataclass(frozen=True, eq=False)
class Folded(Scorer):
    """Each place is judged by the scorer that was fitted without its recording's fold."""

    scorers: Sequence[Scorer] = ()
    folds: Ints | None = None  # per recording of one archive

    @classmethod
    def load_for(cls, work: Path, recordings: Sequence[str]) -> "Folded":
        scorers = [Scorer.load(scorer_path(work, fold)) for fold in range(FOLDS)]
        return cls(**vars(scorers[0]), scorers=scorers, folds=np.array([*map(fold_of, recordings)]))

    def judge(self, features: Features, recordings: Ints, is_recorded: bool = False) -> Floats:
        assert self.folds is not None
        each = np.array([one.judge(features, recordings, is_recorded) for one in self.scorers])
        chosen: Floats = each[self.folds[recordings], np.arange(len(recordings))]
        return chosen


def scorer_path(work: Path, left_out: int | str | None) -> Path:
    """Without a fold, without a data set, or fitted on everything as the bundled scorer is."""
    return work / ("scorer.npz" if left_out is None else f"without-{left_out}.npz")


def fit_scorers(data: Path, work: Path, pool: Executor) -> None:
    every: list[int | str | None] = [None, *range(FOLDS), *WHISPER_SETS]
    if not (work / _STUDIED).exists():
        for each in every:
            scorer_path(work, each).unlink(missing_ok=True)
        _save(work / _STUDIED, *studied_material(data, pool))
    jobs = [pool.submit(_fit, work, each) for each in every if not scorer_path(work, each).exists()]
    for job in jobs:
        job.result()


@one_blas_thread()
def _fit(work: Path, left_out: int | str | None) -> None:
    ground, materials = _load(work / _STUDIED)
    fold = left_out if isinstance(left_out, int) else None
    kept = [m.without_fold(fold) for name, m in materials.items() if name.split()[0] != left_out]
    fit_scorer(ground, kept).save(scorer_path(work, left_out))


def _save(path: Path, ground: Groundwork, materials: dict[str, Material]) -> None:
    assert ground.pair_net is not None
    arrays: dict[str, Any] = {"courses": [*materials]}
    arrays |= {
        "phones": ground.channel.phone_confusions,
        "letters": ground.channel.letter_confusions,
    }
    arrays |= ground.span_net.to_arrays("span") | ground.pair_net.to_arrays("pair")
    for course, material in materials.items():
        for part, examples in vars(material).items():
            arrays |= {f"{course} {part} {name}": value for name, value in vars(examples).items()}
    np.savez(unfinished := path.with_suffix(".part.npz"), **arrays)
    unfinished.replace(path)


def _load(path: Path) -> tuple[Groundwork, dict[str, Material]]:
    with np.load(path, allow_pickle=False) as arrays:

        def examples(prefix: str) -> Examples:
            columns = (arrays[f"{prefix} {name}"] for name in COLUMNS)
            return Examples(arrays[f"{prefix} names"].tolist(), *columns)

        span_net, pair_net = (NeuralNet.from_arrays(arrays, stage) for stage in ("span", "pair"))
        return Groundwork(Channel(arrays["phones"], arrays["letters"]), span_net, pair_net), {
            course: Material(*(examples(f"{course} {part}") for part in _PARTS))
            for course in arrays["courses"].tolist()
        }
