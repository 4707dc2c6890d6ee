"""Measure every figure of docs/accuracy.md: `python -m sdr.eval.benchmark.run DATA WORK`.

It fits the scorer once per fold of recordings, and once without the calls, then prints the
tables. WORK keeps the scorers, the archives, and each recogniser's hits as JSON Lines.
"""

import argparse
from concurrent.futures import Executor, ProcessPoolExecutor
from functools import partial
from pathlib import Path

from sdr.eval.benchmark.tables import tables
from sdr.eval.benchmark.trials import AMONG_NEWS, Folds, Outcome, Trial
from sdr.eval.fitting.curriculum import ARTICLES, CALLS, NEWS, recognisers, transcripts_in
from sdr.eval.fitting.refit import studied_courses
from sdr.eval.fitting.scorer import Course, fit_scorer
from sdr.repair.model import Channel, Scorer

_FOLDS = 3


def folds_of(data: Path, work: Path) -> Folds:
    """A recording has the same fold under every recogniser."""
    folders = data / CALLS / "reference", data / ARTICLES / "reference", data / NEWS
    per_set = [[each.recording for each in transcripts_in(folder)] for folder in folders]
    return {
        work / f"fold-{fold}.npz": frozenset(
            name for names in per_set for name in names[fold::_FOLDS]
        )
        for fold in range(_FOLDS)
    }


def fit_folds(
    data: Path, work: Path, channel: Channel, courses: dict[str, Course], pool: Executor
) -> None:
    for path, held_out in folds_of(data, work).items():
        fit_scorer([*courses.values()], channel, held_out, mapper=pool.map).save(path)
    others = [course for name, course in courses.items() if not name.startswith(CALLS)]
    fit_scorer(others, channel, mapper=pool.map).save(work / "without-calls.npz")


def measure(data: Path, work: Path, pool: Executor) -> str:
    calls = recognisers(data / CALLS)
    jobs = {AMONG_NEWS: calls[-1]} | {
        path.name: path for path in recognisers(data / ARTICLES) + calls
    }
    outcomes = pool.map(partial(_trial, work, folds_of(data, work)), jobs.keys(), jobs.values())
    return tables(dict(zip(jobs, outcomes, strict=True)))


def _trial(work: Path, folds: Folds, name: str, recogniser: Path) -> Outcome:
    if name == AMONG_NEWS:
        trial = Trial(recogniser, work, filler=recogniser.parent.with_name(NEWS))
        trial.default("default", folds)
        return trial.outcome
    trial = Trial(recogniser, work)
    trial.baselines()
    trial.default("default", folds, work / f"{name}.jsonl")
    if recogniser.parent.name == CALLS:
        trial.default("unseen data set", {work / "without-calls.npz": frozenset(trial.aligned)})
        trial.candidates(Scorer.load(next(iter(folds))))
    else:
        trial.retrieval(folds)
    return trial.outcome


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("work", type=Path)
    arguments = parser.parse_args()
    arguments.work.mkdir(parents=True, exist_ok=True)
    with ProcessPoolExecutor() as pool:
        fit_folds(arguments.data, arguments.work, *studied_courses(arguments.data, pool), pool)
        print(measure(arguments.data, arguments.work, pool))


if __name__ == "__main__":
    main()
