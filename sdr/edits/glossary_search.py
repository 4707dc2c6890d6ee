"""Search for a glossary's terms in batches. Evidence is pooled, so each takes the whole archive."""

import math
import secrets
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar, NamedTuple

from sdr.errors import ArchiveError
from sdr.helpers.suggestion import Suggestion
from sdr.index.jobs.workers import Workers
from sdr.index.shards.derived import damage_reported
from sdr.index.snapshot import Snapshot
from sdr.index.upkeep.upgrading import open_upgraded
from sdr.repair.target import Places, ScoredPlaces
from sdr.reports import Progress
from sdr.search.query import literal_term
from sdr.search.suggesting import suggestion_for
from sdr.search.term_matches import Judge, find

_BATCHES_PER_WORKER = 4  # so that they end together
_LARGEST_BATCH = 20


class Found(NamedTuple):
    """Positions are the same in every process that opens one edition."""

    repairs: ScoredPlaces
    written: Places
    note: str | None
    typo: Suggestion | None


@dataclass(frozen=True)
class TermSearch:
    archive: Path
    judge: Judge
    workers: Workers
    progress: Progress | None

    def run(self, snapshot: Snapshot, terms: Sequence[str]) -> list[Found]:
        self.workers.check()
        size = math.ceil(len(terms) / (self.workers.count * _BATCHES_PER_WORKER))
        size = min(max(size, 1), _LARGEST_BATCH)
        batches = [terms[first : first + size] for first in range(0, len(terms), size)]
        done = 0

        def report(batch: Sequence[str]) -> None:
            nonlocal done
            done += len(batch)
            if self.progress:
                self.progress("Finding repairs", done, len(terms))

        task = _Task(self.archive.absolute(), snapshot, self.judge)
        return [found for batch in self.workers.run(task, batches, report) for found in batch]


class _Task:
    """It travels without its snapshot. A worker opens its own, once for the whole run."""

    _latest: ClassVar[dict[str, tuple[Snapshot, Judge]]] = {}

    def __init__(self, archive: Path, snapshot: Snapshot, judge: Judge) -> None:
        self.archive, self.edition, self.judge = archive, snapshot.edition, judge
        self.snapshot: Snapshot | None = snapshot
        self.run = secrets.token_hex(8)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"snapshot": None}

    def __call__(self, terms: Sequence[str]) -> list[Found]:
        snapshot, judge = (self.snapshot, self.judge) if self.snapshot else self._opened()
        with damage_reported(self.archive):
            findings = (find(snapshot, literal_term(term), judge) for term in terms)
            return [
                Found(
                    each.repairs,
                    each.target.written,
                    each.note,
                    suggestion_for(snapshot, each.term.text),
                )
                for each in findings
            ]

    def _opened(self) -> tuple[Snapshot, Judge]:
        """The first judge is kept too, with the tables that its scorer has worked out."""
        if self.run not in self._latest:
            self._latest.clear()
            snapshot = open_upgraded(self.archive)
            if snapshot.edition != self.edition:
                raise ArchiveError(f"{self.archive} changed during the search. Run it again.")
            self._latest[self.run] = snapshot, self.judge
        return self._latest[self.run]
