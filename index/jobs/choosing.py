"""Choose between local workers and a cluster's."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from sdr.index.jobs.workers import Workers


@contextmanager
def open_workers(archive: Path, count: int, scheduler: str | None) -> Iterator[Workers]:
    if scheduler is None:
        yield Workers(count)
        return
    from sdr.index.jobs.cluster import open_cluster

    with open_cluster(scheduler, archive) as cluster:
        yield cluster
