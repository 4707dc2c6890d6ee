"""Measure every figure of docs/accuracy.md: `python -m sdr.eval.benchmark.run DATA WORK`.

It fits the scorer once per fold of recordings, and once without the calls, then prints the
tables. WORK keeps the scorers, the archives, and each recogniser's hits as JSON Lines.
"""

import argparse
from concurrent.futures import Executor, ProcessPoolExecutor
from functools import partial
from pathlib import Path

from sdr.eval.benchmark.tables import POOR, tables
from sdr.eval.benchmark.trials import AMONG_NEWS, UNSEEN, Folds, Outcome, Trial
from sdr.eval.fitting.curriculum import ARTICLES, CALLS, NEWS, recognisers, transcripts_in
from sdr.eval.fitting.refit import studied_courses
from sdr.eval.fitting.scorer import Course, fit_scorer
from sdr.helpers.plain_text import json_line
from sdr.repair.model import Channel, Scorer
from sdr.repair.thresholds import DEFAULT_THRESHOLD

_FOLDS = 3
_WITHOUT_CALLS = "without-calls.npz"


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
    fit_scorer(others, channel, mapper=pool.map).save(work / _WITHOUT_CALLS)


def measure(data: Path, work: Path, pool: Executor) -> dict[str, Outcome]:
    calls = recognisers(data / CALLS)
    jobs = {AMONG_NEWS: calls[-1]} | {
        path.name: path for path in recognisers(data / ARTICLES) + calls
    }
    outcomes = pool.map(partial(_trial, work, folds_of(data, work)), jobs.keys(), jobs.values())
    return dict(zip(jobs, outcomes, strict=True))


def _trial(work: Path, folds: Folds, name: str, recogniser: Path) -> Outcome:
    if name == AMONG_NEWS:
        trial = Trial(recogniser, work, filler=recogniser.parent.with_name(NEWS))
        trial.with_scorers("default", folds)
        return trial.outcome
    trial = Trial(recogniser, work)
    trial.baselines()
    hits = [hit for hit in trial.with_scorers("default", folds) if hit.score >= DEFAULT_THRESHOLD]
    lines = "".join(json_line(hit.to_dict()) + "\n" for hit in hits)
    (work / f"{name}.jsonl").write_text(lines, encoding="utf-8")
    if recogniser.parent.name == ARTICLES:
        trial.retrieval(folds)
        return trial.outcome
    unseen = work / _WITHOUT_CALLS
    trial.with_scorers(UNSEEN, {unseen: frozenset(trial.aligned)})
    trial.candidates(Scorer.load(unseen))
    if trial.outcome.word_error_rate > POOR:
        trial.adapting(unseen, next(iter(folds.values())))
    return trial.outcome


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("work", type=Path)
    arguments = parser.parse_args()
    arguments.work.mkdir(parents=True, exist_ok=True)
    with ProcessPoolExecutor() as pool:
        fit_folds(arguments.data, arguments.work, *studied_courses(arguments.data, pool), pool)
        print(tables(measure(arguments.data, arguments.work, pool)))


if __name__ == "__main__":
    main()
