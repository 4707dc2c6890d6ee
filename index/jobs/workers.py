"""Run jobs in this process, on local worker processes, or on a Dask cluster.

A task is a function of one job. Both must pickle, to be sent, and a job may be run twice.
"""

import os
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import TYPE_CHECKING, Any, TypeVar

from sdr.errors import ArchiveError
from sdr.helpers.one_thread import one_blas_thread

if TYPE_CHECKING:
    from concurrent.futures import Future
    from multiprocessing.connection import Connection

Job = TypeVar("Job")
Result = TypeVar("Result")

_WATCH_SECONDS = 1.0


class Workers:
    """Up to `count` processes on this machine. One of them is this process itself."""

    def __init__(self, count: int = 1) -> None:
        self.count = max(count, 1)

    def check(self) -> None:
        """Raise if they cannot see the archive. Local ones always can."""

    def run(
        self, task: Callable[[Job], Result], jobs: Sequence[Job], done: Callable[[Job], None]
    ) -> list[Result]:
        """The results, in the order of the jobs. `done` hears of each job as it ends."""
        task = partial(_on_one_thread, task)
        if not jobs or self._works_alone(len(jobs)):
            results = []
            for job in jobs:
                results.append(task(job))
                done(job)
            return results
        from concurrent.futures import FIRST_COMPLETED, wait

        with self._submitted(task, jobs) as futures:
            pending = dict(zip(futures, jobs, strict=True))
            while pending:
                ended = wait(pending, _WATCH_SECONDS, FIRST_COMPLETED).done
                for future in ended:
                    future.result()
                    done(pending.pop(future))
                if not ended:
                    self._watch()
            return [future.result() for future in futures]

    def _works_alone(self, jobs: int) -> bool:
        return min(self.count, jobs) == 1

    def _watch(self) -> None:
        """Raise if waiting is in vain. A local pool does that by itself."""

    @contextmanager
    def _submitted(
        self, task: Callable[[Job], Result], jobs: Sequence[Job]
    ) -> Iterator[list["Future[Result]"]]:
        import multiprocessing
        from concurrent.futures.process import BrokenProcessPool, ProcessPoolExecutor

        context = multiprocessing.get_context("spawn")
        far_end, lifeline = context.Pipe(duplex=False)
        pool = ProcessPoolExecutor(min(self.count, len(jobs)), context, _begin, (far_end,))
        try:
            with interrupts_held():  # the pool starts its processes as jobs come in
                futures = [pool.submit(task, job) for job in jobs]
            yield futures
            pool.shutdown()
        except BrokenProcessPool as error:
            raise ArchiveError(
                "A worker process died, perhaps for lack of memory. "
                "The archive is unchanged: try again with --workers 1."
            ) from error
        finally:
            lifeline.close()
            pool.shutdown(cancel_futures=True)
            far_end.close()


def _begin(lifeline: "Connection[Any, Any]") -> None:
    """A worker ends when its parent lets go or is killed. Ctrl-C is for the parent to handle."""

    def end_with_parent() -> None:
        try:
            lifeline.poll(None)
        finally:
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=end_with_parent, daemon=True).start()


@contextmanager
def interrupts_held() -> Iterator[None]:
    """New processes inherit this, so Ctrl-C prints no traceback from one that is still loading."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _on_one_thread(task: Callable[[Job], Result], job: Job) -> Result:
    with one_blas_thread():
        return task(job)
