"""Link an archive's recordings, some at a time, in this process or on workers."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from sdr.helpers.arrays import Ints
from sdr.index.jobs.workers import Workers
from sdr.index.snapshot import Snapshot
from sdr.index.upkeep.snapshot_task import SnapshotTask
from sdr.known.knowledge import Knowledge
from sdr.known.sources import knowledge_of, with_names
from sdr.linking.links import Links
from sdr.linking.model import Linker, bundled_linker
from sdr.linking.pool import Pool
from sdr.linking.rivalry import with_one_spelling
from sdr.reports import Progress

_MOST_WORDS = 700_000  # in a job, which bounds its memory
_FEWEST_WORDS = 150_000  # fewer take less time than starting a worker


@dataclass(frozen=True)
class Linking:
    """How an archive is linked. `listed` and `settled` are names to know beside its own."""

    linker: Linker = field(default_factory=bundled_linker)
    listed: Sequence[str] = ()
    settled: Sequence[str] = ()

    def knowledge(self, snapshot: Snapshot) -> Knowledge:
        known = with_names(knowledge_of(snapshot), "list", self.listed)
        return with_names(known, "verdict", self.settled)

    def read(
        self, snapshot: Snapshot, recordings: Ints, workers: Workers, progress: Progress | None
    ) -> Links:
        workers.check()
        done = 0

        def report(job: Sequence[int]) -> None:
            nonlocal done
            done += len(job)
            if progress:
                progress("Finding the names", done, len(recordings))

        report(())
        jobs = _jobs(recordings, snapshot.corpus.recording_sizes[recordings], workers.count)
        return Links.joined(workers.run(SnapshotTask(snapshot, self._reader), jobs, report))

    def weigh(self, snapshot: Snapshot, links: Links) -> Links:
        weighed = self.linker.weigh(links, snapshot.corpus.recording_of(links.starts))
        return with_one_spelling(weighed, snapshot.corpus)

    def _reader(self, snapshot: Snapshot) -> Callable[[Sequence[int]], Links]:
        read = partial(self.linker.read, Pool(self.knowledge(snapshot)))
        return lambda recordings: read(np.array(recordings))


def _jobs(recordings: Ints, sizes: Ints, workers: int) -> list[list[int]]:
    """Of about one size, and as few as keep every worker busy, since each meets the same forms."""
    total = int(sizes.sum())
    count = workers * math.ceil(total / _MOST_WORDS / workers)
    count = max(min(count, total // _FEWEST_WORDS), 1)
    jobs = (sizes.cumsum() - sizes) * count // max(total, 1)
    return [recordings[jobs == job].tolist() for job in np.unique(jobs)]
