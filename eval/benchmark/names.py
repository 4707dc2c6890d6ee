"""Make what the names figures are scored from: `python -m sdr.eval.benchmark.names DATA WORK`.

WORK is that of `sdr.eval.benchmark.run`. For each set it gets a folder with the transcripts as
`sdr repair --all` and `--catalogue` correct them, and the first 100 doubtful names. No recording
is judged by a linker that was fitted on it. The table of standing decisions is printed.
"""

import argparse
import shutil
from collections.abc import Iterable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

from sdr.archive import Archive
from sdr.eval.benchmark.standing import standing_row
from sdr.eval.benchmark.tables import table
from sdr.eval.fitting.folded import FoldedLinker
from sdr.eval.fitting.linker import EVERY_FOLD, fit_linkers, linker_path
from sdr.eval.fitting.name_lessons import LESSONS, NAMED_NEWS, NAMED_SETS, NameLesson
from sdr.helpers.one_thread import one_blas_thread
from sdr.helpers.plain_text import json_line
from sdr.linking.model import Linker

_DECISIONS = 100
_STANDING = (
    "archive",
    "settled",
    "misheard later",
    "mended",
    "in a form that was seen",
    "mended",
    "other words changed",
)


class NamesTrial:
    def __init__(self, data: Path, work: Path, data_set: str) -> None:
        self.data, self.work, self.data_set = data, work, data_set
        self.out = work / "names" / data_set
        shutil.rmtree(self.out, ignore_errors=True)
        self.out.mkdir(parents=True)

    def archive(self, variant: str, is_unseen: bool = False) -> Archive:
        """A fresh copy. The linker never saw the recording at hand or, if `is_unseen`, the set."""
        shutil.rmtree(folder := self.out / "archive.sdr", ignore_errors=True)
        kept = NameLesson(self.data_set, variant).archive(self.data, self.work).path
        archive = Archive(shutil.copytree(kept, folder, ignore=shutil.ignore_patterns("names")))
        archive._linker = (
            Linker.load(linker_path(self.work, self.data_set))
            if is_unseen
            else FoldedLinker.load_for(self.work, archive._snapshot().corpus.recordings)
        )
        return archive

    def unattended(self, label: str, archive: Archive, catalogue: bool = False) -> None:
        report = archive.repair(all_names=not catalogue, catalogue=catalogue)
        archive.export(self.out / label)
        rows = (
            {"recording": c.recording, "word": c.word, "words": c.words, "after": c.text}
            for c in report.repairs
        )
        self._save(f"{label}.jsonl", rows)

    def listed(self, label: str, archive: Archive) -> None:
        names = archive.names(doubtful=True, limit=_DECISIONS)
        self._save(f"{label}.jsonl", (name.to_dict() for name in names))

    def _save(self, name: str, rows: Iterable[dict[str, Any]]) -> None:
        (self.out / name).write_text("".join(json_line(row) + "\n" for row in rows), "utf-8")


@one_blas_thread()
def _trial(data: Path, work: Path, unseen: bool, data_set: str) -> list[object]:
    trial = NamesTrial(data, work, data_set)
    has_text = NameLesson(data_set, "own text") in LESSONS
    for is_unseen in (False, True)[: 1 + unseen]:
        end = "-unseen" * is_unseen
        trial.listed(f"list{end}", trial.archive("plain", is_unseen))
        archive = trial.archive("own text" if has_text else "plain", is_unseen)
        trial.unattended(f"all{end}", archive)
        if data_set == NAMED_NEWS:
            trial.listed(f"list-after-all{end}", archive)
    if (data / data_set / "catalogue.csv").exists():
        trial.unattended("catalogue", trial.archive("records"), catalogue=True)
    return standing_row(data, work, data_set, trial.out / "standing.sdr")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("work", type=Path)
    parser.add_argument("--sets", nargs="+", choices=NAMED_SETS, default=NAMED_SETS)
    parser.add_argument("--quick", action="store_true", help="leave out folds, but no whole set")
    asked = parser.parse_args()
    with ProcessPoolExecutor() as pool:
        fit_linkers(asked.data, asked.work, pool, [*EVERY_FOLD, *asked.sets * (not asked.quick)])
        rows = pool.map(partial(_trial, asked.data, asked.work, not asked.quick), asked.sets[::-1])
        print(table(_STANDING, [*rows][::-1]))


if __name__ == "__main__":
    main()
