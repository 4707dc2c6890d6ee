"""Scorers that were fitted on everything, or without a fold of recordings or a data set."""

from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import replace
from functools import partial
from pathlib import Path

from sdr.eval.fitting.examples import FOLDS, Examples
from sdr.eval.fitting.folded import FoldedLinker, FoldedScorer
from sdr.eval.fitting.known_net import fit_known_net, known_examples
from sdr.eval.fitting.linker import EVERY_FOLD, LeftOut, fit_linkers, without
from sdr.eval.fitting.material import load_material, save_material, studied_material
from sdr.eval.fitting.scorer import fit_scorer
from sdr.eval.fitting.search_lessons import SEARCHES, Searches
from sdr.helpers.one_thread import one_blas_thread
from sdr.repair.model import Scorer

_STUDIED = "studied.npz"


def scorer_path(work: Path, left_out: LeftOut) -> Path:
    return work / ("scorer.npz" if left_out is None else f"scorer-without-{left_out}.npz")


def _first_path(work: Path, left_out: LeftOut) -> Path:
    """Of a scorer that has all but its last net."""
    return scorer_path(work, left_out).with_suffix(".first.npz")


def fit_models(data: Path, work: Path, pool: Executor, data_sets: Sequence[str] = ()) -> None:
    """Linkers and scorers, also without each of some data sets. What WORK holds already is kept."""
    wanted = [*EVERY_FOLD, *data_sets]
    fit_linkers(data, work, pool, wanted)
    if not (work / _STUDIED).exists():
        save_material(work / _STUDIED, *studied_material(data, pool))
    [*pool.map(partial(_fit_first, work), [n for n in wanted if not _first_path(work, n).exists()])]
    [*pool.map(partial(_search, data, work), SEARCHES)]
    [*pool.map(partial(_fit_last, work), [n for n in wanted if not scorer_path(work, n).exists()])]


@one_blas_thread()
def _fit_first(work: Path, left_out: LeftOut) -> None:
    ground, materials = load_material(work / _STUDIED)
    fold = left_out if isinstance(left_out, int) else None
    kept = [m.without_fold(fold) for name, m in materials.items() if name.split()[0] != left_out]
    fit_scorer(ground, kept).save(_first_path(work, left_out))


@one_blas_thread()
def _search(data: Path, work: Path, searches: Searches) -> None:
    if not (path := work / f"searched-{searches.name}.npz").exists():
        asked = searches.asked(data, work)
        recordings = [*asked.lesson.corpus.recordings]
        scorer = FoldedScorer.of([_first_path(work, fold) for fold in range(FOLDS)], recordings)
        linker = FoldedLinker.load_for(work, recordings)
        known_examples(asked, scorer, linker, work / f"hopeful-{searches.name}.npz").save(path)


@one_blas_thread()
def _fit_last(work: Path, left_out: LeftOut) -> None:
    parts = ((each, Examples.load(work / f"searched-{each.name}.npz")) for each in SEARCHES)
    first = Scorer.load(_first_path(work, left_out))
    replace(first, known_net=fit_known_net(without(left_out, parts))).save(
        scorer_path(work, left_out)
    )
