"""Measure the search figures of docs/accuracy.md: `python -m sdr.eval.benchmark.run DATA WORK`.

It fits the scorer and the linker on everything, without each fold of recordings and without each
data set, then prints the tables. WORK keeps the models, their evidence, the archives, and each
one's hits as JSON Lines, so a second run only measures.
"""

import argparse
from concurrent.futures import Executor, ProcessPoolExecutor
from functools import partial
from pathlib import Path

from sdr.eval.benchmark.tables import POOR, tables
from sdr.eval.benchmark.trials import CATALOGUED, DEFAULT, UNSEEN, Outcome, Trial
from sdr.eval.fitting.curriculum import ARTICLES, CALLS, CATALOGUE, recognisers
from sdr.eval.fitting.held_out import fit_models
from sdr.eval.fitting.name_lessons import NAMED_SETS
from sdr.helpers.one_thread import one_blas_thread
from sdr.helpers.plain_text import json_line
from sdr.repair.thresholds import DEFAULT_THRESHOLD


def measure(data: Path, work: Path, pool: Executor) -> dict[str, Outcome]:
    sets = [data / name for name in (*NAMED_SETS[::-1], ARTICLES)]
    paths = [path for each in sets if each.is_dir() for path in recognisers(each)[::-1]]
    outcomes = zip(paths, pool.map(partial(_trial, work), paths), strict=True)
    return {f"{path.parent.name}, {path.name}": outcome for path, outcome in sorted(outcomes)}


@one_blas_thread()
def _trial(work: Path, recogniser: Path) -> Outcome:
    trial, data_set = Trial(recogniser, work), recogniser.parent.name
    is_whisper = recogniser.name == "whisper"
    trial.baselines(rivals=is_whisper and data_set == CALLS)
    hits = trial.with_scorer(DEFAULT, trial.folded(), writing=is_whisper)
    lines = (json_line(hit.to_dict()) + "\n" for hit in hits if hit.score >= DEFAULT_THRESHOLD)
    trial.folder.with_suffix(".jsonl").write_text("".join(lines), encoding="utf-8")
    if data_set == ARTICLES:
        trial.retrieval(trial.folded())
        return trial.outcome
    unseen = trial.unseen()
    trial.with_scorer(UNSEEN, unseen)
    if trial.outcome.word_error_rate > POOR:
        trial.adapting(unseen)
    if is_whisper and (records := recogniser.with_name(CATALOGUE)).exists():
        papers = recogniser.parent.with_name(f"{data_set}-papers")
        trial.archive.add(metadata=records, background=[papers] * papers.exists())
        trial.with_scorer(CATALOGUED, trial.folded())
    return trial.outcome


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("work", type=Path)
    arguments = parser.parse_args()
    arguments.work.mkdir(parents=True, exist_ok=True)
    with ProcessPoolExecutor() as pool:
        fit_models(arguments.data, arguments.work, pool, NAMED_SETS)
    with ProcessPoolExecutor() as pool:
        print(tables(measure(arguments.data, arguments.work, pool)))


if __name__ == "__main__":
    main()
