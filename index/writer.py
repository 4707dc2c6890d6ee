"""The one writer of an archive: stages changes, builds shards, and publishes in one step."""

import math
import multiprocessing
import secrets
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from sdr.cooccur.counts import DEFAULT_WINDOW
from sdr.errors import ArchiveError
from sdr.index.derived import DERIVED_VERSION
from sdr.index.overlay_files import write_overlay
from sdr.index.repair_log import Decision, Statement, log_statements, read_log, standing
from sdr.index.shard_files import ShardJob, write_shard
from sdr.index.store import Store, decoding, stored_lexicon
from sdr.index.write_lock import locked_store

Progress = Callable[[str, int, int], None]  # the step, how much of it is done, and of how much

SHARD_WORDS = 2_000_000
_SMALL_SHARD_WORDS, _MAX_SMALL_SHARDS = 50_000, 6
_MAX_OVERLAYS = 8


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
        self.statements: list[Statement] = []  # run with the publication
        self._logs: dict[str, list[Decision]] = {}
        self._stale: set[str | None] = {None}  # shards
        self._stale_overlays: set[str] = set()  # recordings
        if store.setting("derived", DERIVED_VERSION) != DERIVED_VERSION:
            self.rebuild_all()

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
        logged = self.store.sql.execute("SELECT DISTINCT recording FROM decisions")
        self._stale_overlays.update(self.store.overlays(), (name for (name,) in logged))

    def log(self, recording: str) -> list[Decision]:
        if recording in self._logs:
            return self._logs[recording]
        return read_log(self.store, recording)

    def set_log(self, recording: str, log: list[Decision]) -> None:
        self._logs[recording] = log
        self._stale_overlays.add(recording)

    def publish(self, workers: int = 1, progress: Progress | None = None) -> None:
        """Build what is stale beside what readers use, then switch over in one transaction."""
        self._build_shards(workers, progress)
        overlays = self._build_overlay()
        rows = {(entry.id, entry.background, entry.shard) for entry in self.entries.values()}
        edition = {"edition": secrets.token_hex(8), "derived": DERIVED_VERSION}
        sql = self.store.sql
        with self.store.transaction():
            old = set(sql.execute("SELECT * FROM published"))
            sql.executemany(
                "DELETE FROM published WHERE recording = ?", (r[:1] for r in old - rows)
            )
            sql.executemany("INSERT INTO published VALUES (?, ?, ?)", rows - old)
            sql.execute("DELETE FROM overlays")
            sql.executemany("INSERT INTO overlays VALUES (?, ?)", overlays.items())
            for recording, log in self._logs.items():
                self.statements += log_statements(recording, log)
            for statement, values in self.statements:
                sql.execute(statement, values)
            for name, value in (self.settings | edition).items():
                self.store.set(name, value)
        self.statements, self._logs, self._stale, self._stale_overlays = [], {}, {None}, set()

    def _build_shards(self, workers: int, progress: Progress | None) -> None:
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
        for key, entry in self.entries.items():
            if entry.id in built:
                self.entries[key] = replace(entry, shard=built[entry.id])

    def _build_overlay(self) -> dict[str, str]:
        """One new overlay for the recordings whose repairs changed. Returns each one's overlay."""
        overlays = self.store.overlays()
        stale = set(self._stale_overlays)
        sizes = Counter(name for recording, name in overlays.items() if recording not in stale)
        if len(sizes) >= _MAX_OVERLAYS:
            smaller = dict(sizes.most_common()[_MAX_OVERLAYS // 2 :])
            stale.update(recording for recording, name in overlays.items() if name in smaller)
        overlays = {
            recording: name for recording, name in overlays.items() if recording not in stale
        }
        repairs = [d for name in sorted(stale) for d in standing(self.log(name)) if d.is_repair]
        if recordings := {repair.span.recording for repair in repairs}:
            with decoding("the list of repaired recordings"):
                shards = {self.entries[recording, False].shard for recording in recordings}
            name = write_overlay(self.folder, shards, repairs, self.settings["window"])
            overlays |= dict.fromkeys(recordings, name)
        return overlays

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
    with locked_store(folder, create) as store:
        yield Writer(folder, store)
