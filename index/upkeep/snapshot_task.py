"""A task for workers that needs the open archive. It travels without its snapshot."""

import secrets
from collections.abc import Callable
from typing import Any, ClassVar, Generic, TypeVar

from sdr.errors import ArchiveError
from sdr.index.shards.derived import damage_reported
from sdr.index.snapshot import Snapshot
from sdr.index.upkeep.upgrading import open_upgraded

Job = TypeVar("Job")
Result = TypeVar("Result")


class SnapshotTask(Generic[Job, Result]):
    """`prepare` makes what does each job. A process calls it once for the whole run.

    Positions are the same in every process that opens one edition.
    """

    _latest: ClassVar[dict[str, Callable[[Any], Any]]] = {}

    def __init__(
        self, snapshot: Snapshot, prepare: Callable[[Snapshot], Callable[[Job], Result]]
    ) -> None:
        self.archive, self.edition = snapshot.folder.absolute(), snapshot.edition
        self.prepare, self.run = prepare, secrets.token_hex(8)
        self._snapshot: Snapshot | None = snapshot
        self._own: dict[str, Callable[[Job], Result]] = {}

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_snapshot": None, "_own": {}}

    def __call__(self, job: Job) -> Result:
        kept = self._own if self._snapshot else self._latest
        with damage_reported(self.archive):
            if self.run not in kept:
                kept.clear()
                kept[self.run] = self.prepare(self._snapshot or self._opened())
            return kept[self.run](job)

    def _opened(self) -> Snapshot:
        snapshot = open_upgraded(self.archive)
        if snapshot.edition != self.edition:
            raise ArchiveError(f"{self.archive} changed during the search. Run it again.")
        return snapshot
