"""Workers on a Dask cluster. Only jobs and small results travel: the archive is shared storage."""

import logging
import pickle
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError, Future
from contextlib import closing, contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any

from sdr.errors import QueryError, SdrError
from sdr.index.jobs.cluster_worker import (
    SAME_SDR,
    check_archive,
    check_release,
    release,
    run_checked,
)
from sdr.index.jobs.workers import Job, Result, Workers
from sdr.index.store.database import current_edition

_CONNECT_SECONDS = 10.0
_FIRST_WORKER_SECONDS = 15.0
_RETURN_SECONDS = 120.0  # for a worker to come back once all are gone
_AGAIN = "The archive is unchanged: run the command again"
_MEMORY = "with 2 GB for each worker and `--memory-limit 0`, since Dask counts mapped files."


@contextmanager
def open_cluster(address: str, archive: Path) -> Iterator["Cluster"]:
    with _without_tracebacks(), closing(_connect(address)) as client:
        yield Cluster(client, address, archive.absolute())


class Cluster(Workers):
    def __init__(self, client: Any, address: str, archive: Path) -> None:
        self.client, self.address, self.archive = client, address, archive
        self._last_manned = time.monotonic()
        with self._faults_explained():
            while not (count := len(client.nthreads())):
                if time.monotonic() - self._last_manned > _FIRST_WORKER_SECONDS:
                    raise SdrError(
                        f"The scheduler at {address} has no workers. "
                        f"Start some with `dask worker {address} --nthreads 1`."
                    )
                time.sleep(0.1)
        super().__init__(count)
        self._ask_all(check_release, release())

    def check(self) -> None:
        self._ask_all(check_archive, self.archive, current_edition(self.archive))

    def _ask_all(self, check: Callable[..., None], *arguments: object) -> None:
        with self._faults_explained():
            answers = self.client.run(check, *arguments, on_error="return")
        for worker, answer in sorted(answers.items()):
            if isinstance(answer, SdrError):
                raise answer
            if isinstance(answer, Exception) and not isinstance(answer, OSError):  # else it left
                raise SdrError(f"The worker {worker} cannot load sdr ({answer}). {SAME_SDR}")

    def _works_alone(self, jobs: int) -> bool:
        return False

    def _watch(self) -> None:
        # Dask pauses a worker that nears its memory limit, and mapped files can keep it there.
        if self.client.run_on_scheduler(lambda dask_scheduler: len(dask_scheduler.running)):
            self._last_manned = time.monotonic()
        elif time.monotonic() - self._last_manned > _RETURN_SECONDS:
            if self.client.nthreads():
                raise SdrError(f"Dask has paused every worker for its memory. {_AGAIN} {_MEMORY}")
            raise SdrError(
                f"The scheduler at {self.address} has lost all its workers. "
                f"{_AGAIN} when some are back."
            )

    @contextmanager
    def _submitted(
        self, task: Callable[[Job], Result], jobs: Sequence[Job]
    ) -> Iterator[list[Future[Result]]]:
        checked = partial(run_checked, release(), self.archive, current_edition(self.archive), task)
        with self._faults_explained():
            executor = self.client.get_executor(pure=False)
            self._last_manned = time.monotonic()
            # A lambda travels as its code and the job as bytes, so the scheduler needs no sdr.
            yield [
                executor.submit(lambda sent: pickle.loads(sent)(), pickle.dumps(call))
                for call in (partial(checked, job) for job in jobs)
            ]

    @contextmanager
    def _faults_explained(self) -> Iterator[None]:
        from distributed import KilledWorker

        try:
            yield
        except SdrError:
            raise
        except ImportError as error:
            raise SdrError(f"A worker cannot load sdr ({error}). {SAME_SDR}") from error
        except KilledWorker as error:
            raise SdrError(
                "Every worker that tried one job died, perhaps for lack of memory. "
                f"{_AGAIN} {_MEMORY}"
            ) from error
        except Exception as error:
            if self.client.status == "running" and not isinstance(error, CancelledError | OSError):
                raise
            raise SdrError(
                f"Lost the scheduler at {self.address}. {_AGAIN} when it is back."
            ) from error


@contextmanager
def _without_tracebacks() -> Iterator[None]:
    """Dask logs one when it loses its scheduler, which we report in a line."""

    def is_plain(record: logging.LogRecord) -> bool:
        return not record.exc_info

    logger = logging.getLogger("distributed.client")
    logger.addFilter(is_plain)
    try:
        yield
    finally:
        logger.removeFilter(is_plain)


def _connect(address: str) -> Any:
    try:
        import distributed
    except ImportError as error:
        raise SdrError(
            "--scheduler needs Dask. In the folder of sdr's source, run: pip install '.[dask]'"
        ) from error
    hint = "Give the address that `dask scheduler` prints, such as tcp://head:8786."
    if not address.strip():  # Dask would start a cluster of its own
        raise QueryError(f"The scheduler's address is empty. {hint}")
    client: Any = object.__new__(distributed.Client)
    outcome: Future[None] = Future()

    def start() -> None:
        try:
            client.__init__(address, timeout=_CONNECT_SECONDS, set_as_default=False)
            outcome.set_result(None)
        except BaseException as error:
            outcome.set_exception(error)

    # Dask waits for ever on a port that is open and silent, as another program's may be.
    threading.Thread(target=start, daemon=True).start()
    try:
        outcome.result(_CONNECT_SECONDS)
    except (ValueError, OverflowError) as error:
        raise QueryError(f"{address!r} is not the address of a scheduler. {hint}") from error
    except Exception as error:
        cause = "no answer" if isinstance(error, OSError) else error
        raise SdrError(
            f"Cannot reach a Dask scheduler at {address} ({cause}). Check that it runs. {hint}"
        ) from error
    finally:
        if not outcome.done() or outcome.exception():
            with suppress(Exception):  # left to itself, it would hold up the exit
                client.close()
    return client
