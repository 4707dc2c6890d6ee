"""Processes that search for the server, so that every core works and a search can be stopped."""

import gc
import multiprocessing
import signal
import traceback
from collections.abc import Mapping
from contextlib import suppress
from multiprocessing.connection import Connection
from pathlib import Path
from queue import LifoQueue
from typing import Any

from sdr.archive import Archive
from sdr.errors import ArchiveError, QueryError, SdrError
from sdr.helpers.system_faults import explained
from sdr.index.jobs.workers import interrupts_held
from sdr.repair.model import Scorer
from sdr.results import Results

MOST_SECONDS = 30.0
WARM_UP = "transcript"  # any search loads the models


class Searchers:
    """`count` processes. Those beyond the first `ready` start when they are needed."""

    def __init__(self, archive: Archive, count: int, ready: int) -> None:
        self._all = [_Searcher(archive) for _ in range(count)]
        self._idle: LifoQueue[_Searcher] = LifoQueue()
        for searcher in reversed(self._all):
            self._idle.put(searcher)
        self._started = self._all[:ready]
        for searcher in self._started:
            searcher.start()

    def wait_until_ready(self) -> None:
        for searcher in self._started:
            searcher.search({"query": WARM_UP, "exact": True, "limit": 1})

    def search(self, **asked: Any) -> Results:
        searcher = self._idle.get()
        try:
            return searcher.search(asked)
        finally:
            self._idle.put(searcher)

    def close(self) -> None:
        for searcher in self._all:
            searcher.close()


class _Searcher:
    def __init__(self, archive: Archive) -> None:
        self._archive = archive.path, archive._scorer
        self._process: Any = None
        self._is_closed = False

    def start(self) -> None:
        context = multiprocessing.get_context("spawn")
        try:
            self._pipe, far_end = context.Pipe()
            process = context.Process(target=_serve, args=(far_end, *self._archive), daemon=True)
            with far_end, interrupts_held():
                process.start()
        except OSError as error:
            raise ArchiveError(f"Cannot start a process to search: {explained(error)}") from error
        self._process = process

    def search(self, asked: Mapping[str, Any]) -> Results:
        if self._is_closed:
            raise ArchiveError("The server is stopping. Try again when it is back.")
        if not (self._process and self._process.is_alive()):
            self._stop()
            self.start()
        try:
            self._pipe.send(asked)
            answer: Results | Exception | None = None
            if self._pipe.poll(MOST_SECONDS):
                answer = self._pipe.recv()
        except (EOFError, OSError) as error:
            self._stop()
            raise ArchiveError(
                "The process that searched died, perhaps for lack of memory. Try again."
            ) from error
        if answer is None:
            self._stop()
            raise QueryError(
                f"This search was stopped after {MOST_SECONDS:g} seconds, which is all that one "
                "request may take. Use fewer or rarer words, or the command `sdr search`."
            )
        if isinstance(answer, Exception):
            raise answer
        return answer

    def close(self) -> None:
        self._is_closed = True
        self._stop()

    def _stop(self) -> None:
        process, self._process = self._process, None
        if process:
            process.kill()
            process.join()


def collect_garbage_seldom() -> None:
    """Hits are many small objects in no cycle. Looking through them all would halt every thread."""
    gc.freeze()
    gc.set_threshold(50_000)


def _serve(pipe: Connection, path: Path, scorer: Scorer | None) -> None:
    """It ends when the server lets go of the pipe, or is killed. Ctrl-C is for the server."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    archive = Archive(path)
    archive._scorer = scorer
    _answer(archive, {"query": WARM_UP, "limit": 1})
    collect_garbage_seldom()
    with suppress(EOFError, OSError):
        while True:
            pipe.send(_answer(archive, pipe.recv()))


def _answer(archive: Archive, asked: Mapping[str, Any]) -> Results | Exception:
    try:
        return archive.search(**asked)
    except SdrError as error:
        return error
    except Exception:
        return RuntimeError(traceback.format_exc())
