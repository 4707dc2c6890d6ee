"""The one writer of an archive: stages changes, builds shards, and publishes in one step."""

import math
import multiprocessing
import secrets
import shutil
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from sdr.cooccur.counts import DEFAULT_WINDOW
from sdr.errors import ArchiveError
from sdr.index.shard_files import ShardJob, shards_folder, write_shard
from sdr.index.store import FILE_NAME, Store, open_store, stored_lexicon

Progress = Callable[[str, int, int], None]  # the step, how much of it is done, and of how much

SHARD_WORDS = 1_000_000
_SMALL_SHARD_WORDS, _MAX_SMALL_SHARDS = 50_000, 6
_LOCK_NAME = "write.lock"
_LOCK_WAIT_SECONDS = 2.0


@dataclass(frozen=True)
class Entry:
    """A recording's place in the archive."""

    id: int
    name: str
    background: bool
    words: int
    source: int
    shard: str | None = None  # None until it is built


def published_entries(store: Store) -> list[Entry]:
    rows = store.sql.execute(
        "SELECT id, name, background, words, source, shard "
        "FROM published JOIN recordings ON id = recording ORDER BY id"
    )
    return [Entry(row[0], row[1], bool(row[2]), *row[3:]) for row in rows]


class Writer:
    """Nothing that is staged here shows to a reader until `publish` commits."""

    def __init__(self, folder: Path, store: Store) -> None:
        self.folder, self.store = folder, store
        self.entries = {(entry.name, entry.background): entry for entry in published_entries(store)}
        self.settings = {
            "window": store.setting("window", DEFAULT_WINDOW),
            "lexicon": store.setting("lexicon", {}),
        }
        self.statements: list[tuple[str, tuple[Any, ...]]] = []  # run with the publication
        self._stale: set[str | None] = {None}

    def put(self, entry: Entry) -> None:
        self.drop(entry.name, entry.background)
        self.entries[entry.name, entry.background] = entry

    def drop(self, name: str, background: bool) -> None:
        if old := self.entries.pop((name, background), None):
            self._stale.add(old.shard)

    def change(self, setting: str, value: Any) -> None:
        if value != self.settings[setting]:
            self.settings[setting] = value
            self.rebuild_all()

    def rebuild_all(self) -> None:
        self._stale.update(entry.shard for entry in self.entries.values())

    def publish(self, workers: int = 1, progress: Progress | None = None) -> None:
        jobs = [*self._jobs(background=False), *self._jobs(background=True)]
        done, total = 0, sum(job.words for job in jobs)
        built: dict[int, str] = {}
        if progress and jobs:
            progress("Building the index", done, total)
        for job in _run(jobs, workers):
            built |= dict.fromkeys(job.recordings, job.name)
            done += job.words
            if progress:
                progress("Building the index", done, total)
        entries = {
            key: replace(entry, shard=built.get(entry.id, entry.shard))
            for key, entry in self.entries.items()
        }
        with self.store.transaction():
            self.store.sql.execute("DELETE FROM published")
            self.store.sql.executemany(
                "INSERT INTO published VALUES (?, ?, ?)",
                [(entry.id, entry.background, entry.shard) for entry in entries.values()],
            )
            for statement, values in self.statements:
                self.store.sql.execute(statement, values)
            for name, value in (self.settings | {"edition": secrets.token_hex(8)}).items():
                self.store.set(name, value)
        self.entries, self.statements, self._stale = entries, [], {None}

    def _jobs(self, background: bool) -> Iterator[ShardJob]:
        entries = [entry for entry in self.entries.values() if entry.background == background]
        sizes: dict[str | None, int] = {}
        for entry in entries:
            sizes[entry.shard] = sizes.get(entry.shard, 0) + entry.words
        # Every shard adds to the cost of a query, so the small ones of daily runs are merged.
        small = {shard for shard, words in sizes.items() if words < _SMALL_SHARD_WORDS}
        stale = self._stale | (small if len(small) > _MAX_SMALL_SHARDS else set())
        waiting = sorted((e for e in entries if e.shard in stale), key=lambda entry: entry.name)
        lexicon = stored_lexicon(self.settings["lexicon"])
        for group in _even_groups(waiting):
            ids, words = [entry.id for entry in group], sum(entry.words for entry in group)
            yield ShardJob(self.folder, ids, words, background, self.settings["window"], lexicon)


def _even_groups(entries: list[Entry]) -> Iterable[list[Entry]]:
    total = sum(entry.words for entry in entries) + 1
    count = math.ceil(total / SHARD_WORDS)
    groups: dict[int, list[Entry]] = {}
    before = 0
    for entry in entries:
        groups.setdefault(before * count // total, []).append(entry)
        before += entry.words
    return groups.values()


def _run(jobs: list[ShardJob], workers: int) -> Iterator[ShardJob]:
    if min(workers, len(jobs)) < 2:
        yield from map(write_shard, jobs)
        return
    pool = ProcessPoolExecutor(min(workers, len(jobs)), multiprocessing.get_context("spawn"))
    try:
        for future in as_completed([pool.submit(write_shard, job) for job in jobs]):
            yield future.result()
    except BrokenProcessPool as error:
        raise ArchiveError(
            "A worker process died, perhaps for lack of memory. "
            "The archive is unchanged: try again with --workers 1."
        ) from error
    finally:
        pool.shutdown(cancel_futures=True)


@contextmanager
def open_writer(folder: Path, create: bool = False) -> Iterator[Writer]:
    """Take the archive's write lock. The system frees it if the process dies."""
    try:
        if create:
            _make_folder(folder)
        else:
            with open_store(folder):  # refuse a foreign folder before a lock file is put there
                pass
        lock = FileLock(folder / _LOCK_NAME, timeout=_LOCK_WAIT_SECONDS)
        with lock, open_store(folder, create) as store:
            try:
                yield Writer(folder, store)
            finally:
                _sweep(folder, store)
    except Timeout as error:
        raise ArchiveError(
            f"Another sdr command is writing to {folder}. Try again when it has finished."
        ) from error
    except OSError as error:
        raise ArchiveError(
            f"Cannot write to {folder}: {error.strerror or error}. The archive is unchanged. "
            "Check its permissions and the free disk space."
        ) from error


def _make_folder(folder: Path) -> None:
    names = {path.name for path in folder.glob("*")}
    if folder.is_file() or (FILE_NAME not in names and names - {_LOCK_NAME}):
        raise ArchiveError(
            f"{folder} exists and is not an sdr archive. Name a new folder with --archive."
        )
    folder.mkdir(parents=True, exist_ok=True)


def _sweep(folder: Path, store: Store) -> None:
    """Remove what is no longer published, or never was. What stays goes with the next write."""
    with suppress(OSError, store.sql.OperationalError):
        live = {shard for (shard,) in store.sql.execute("SELECT DISTINCT shard FROM published")}
        for path in shards_folder(folder).glob("*"):
            if path.name not in live and not shards_folder(folder).is_symlink():
                shutil.rmtree(path, ignore_errors=True)
        with store.transaction():
            store.sql.execute(
                "DELETE FROM recordings WHERE id NOT IN (SELECT recording FROM published)"
            )
            store.sql.execute("DELETE FROM sources WHERE id NOT IN (SELECT source FROM recordings)")
