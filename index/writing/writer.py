"""The one writer of an archive: stages changes, builds shards, and publishes in one step."""

import secrets
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from sdr.cooccur.counts import DEFAULT_WINDOW
from sdr.errors import ArchiveError
from sdr.index.corpus.summary_files import Layout, open_corpus, write_summary
from sdr.index.jobs.workers import Workers
from sdr.index.shards.derived import DERIVED_VERSION, SHARDS, damage_reported, faults
from sdr.index.store.database import DamagedRow, Store
from sdr.index.store.decision_log import Decision, Statement, log_statements, read_log, standing
from sdr.index.store.entries import Entry, published_entries
from sdr.index.store.settlements import carried_over
from sdr.index.whoosh.overlay_files import write_overlay
from sdr.index.writing import merging
from sdr.index.writing.planning import Member, Planner
from sdr.index.writing.shard_jobs import Recipe, ShardJob, write_shard
from sdr.index.writing.write_lock import locked_store, sweep, sweep_rows
from sdr.reports import Progress

SHARD_WORDS = 2_000_000
_MAX_OVERLAYS = 8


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
        self.retired: set[str | None] | None = set()  # shards for the sweep; None for all unused
        self._in_use = {entry.shard for entry in self.entries.values()}
        self._summary = store.setting("summary")
        self._is_indexing = False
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
        self._summary = None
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

    def forget_unfinished(self) -> None:
        """A killed run leaves what it had read. This one reads it again, into the same room."""
        (last,) = self.store.sql.execute("SELECT ifnull(max(id), 0) FROM recordings").fetchone()
        if last > max((entry.id for entry in self.entries.values()), default=0):
            sweep_rows(self.store)

    def build(self, workers: Workers, progress: Progress | None, compact: bool = False) -> int:
        """Merge small shards, and build the stale ones. Returns the words found built already."""
        for sizes in self._sizes():
            waiting = {shard: sizes.pop(shard) for shard in self._stale & sizes.keys()}
            if compact:
                self._stale.update(merging.compactable(sizes, sum(waiting.values()), SHARD_WORDS))
            elif None in waiting:
                self._stale.update(merging.affordable(sizes, waiting[None], SHARD_WORDS))
        self._is_indexing = True
        return self._build_shards(workers, progress)

    def spare_shards(self) -> int:
        return sum(merging.spare(sizes, SHARD_WORDS) for sizes in self._sizes())

    def publish(self) -> None:
        """Build what is stale beside what readers use, then switch over in one transaction."""
        self._build_shards(Workers(), None)
        self._summary = write_summary(self.folder, self._layout(), self._summary)
        overlays = self._build_overlay()
        rows = {(entry.id, entry.background, entry.shard) for entry in self.entries.values()}
        edition = {"edition": secrets.token_hex(8), "derived": DERIVED_VERSION}
        edition["summary"] = self._summary
        sql = self.store.sql
        with self.store.transaction():
            self.statements[:0] = carried_over(self.store)
            self.store.migrate()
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
        self.statements, self._logs, self._stale_overlays = [], {}, set()
        # A run of edits between two attempts at a build leaves that build's shards alone.
        self.retired = None if self._is_indexing else self._in_use

    def _layout(self) -> Layout:
        entries = sorted(self.entries.values(), key=lambda entry: entry.id)
        return Layout.of((str(entry.shard), entry.background) for entry in entries)

    def _sizes(self) -> tuple[Counter[str | None], Counter[str | None]]:
        """The words in each shard of searched text, and in each of background text."""
        sizes = Counter[str | None](), Counter[str | None]()
        for entry in self.entries.values():
            sizes[entry.background][entry.shard] += entry.words
        return sizes

    def _jobs(self) -> list[ShardJob]:
        waiting = [entry for entry in self.entries.values() if entry.shard in self._stale]
        if not waiting:
            return []
        planner, jobs = Planner(self.folder, self.store, self._in_use), []
        for background in False, True:
            members = [Member(e.name, e.id, e.words) for e in waiting if e.background == background]
            recipe = Recipe(background, self.settings["window"], self.settings["lexicon"])
            jobs += planner.jobs(members, recipe, SHARD_WORDS)
        return jobs

    def _build_shards(self, workers: Workers, progress: Progress | None) -> int:
        jobs = self._jobs()
        unbuilt = [job for job in jobs if not job.folder.exists()]
        total = sum(job.words for job in jobs)
        done = resumed = total - sum(job.words for job in unbuilt)

        def report(job: ShardJob | None = None) -> None:
            nonlocal done
            done += job.words if job else 0
            if progress and jobs:
                progress("Building the index", done, total)

        report()
        workers.run(write_shard, unbuilt, report)
        _check_arrival(self.folder, unbuilt)
        built = {recording: job.name for job in jobs for recording in job.recordings}
        for key, entry in self.entries.items():
            if entry.id in built:
                self.entries[key] = replace(entry, shard=built[entry.id])
        self._stale = {None}
        return resumed

    def _build_overlay(self) -> dict[str, str]:
        """One new overlay for the recordings whose logs changed. Returns each one's overlay."""
        overlays = self.store.overlays()
        stale = set(self._stale_overlays)
        sizes = Counter(name for recording, name in overlays.items() if recording not in stale)
        if len(sizes) >= _MAX_OVERLAYS:
            smaller = dict(sizes.most_common()[_MAX_OVERLAYS // 2 :])
            stale.update(recording for recording, name in overlays.items() if name in smaller)
        overlays = {
            recording: name for recording, name in overlays.items() if recording not in stale
        }
        decisions = [d for name in sorted(stale) for d in standing(self.log(name))]
        if recordings := {decision.span.recording for decision in decisions}:
            if not all((recording, False) in self.entries for recording in recordings):
                raise DamagedRow("the list of repaired recordings is unreadable")
            with damage_reported(self.folder):
                window = self.settings["window"]
                corpus = open_corpus(self.folder, self._layout(), self._summary, window)
            overlays |= dict.fromkeys(recordings, write_overlay(self.folder, corpus, decisions))
        return overlays


def _check_arrival(archive: Path, jobs: list[ShardJob]) -> None:
    # Listing the folder makes a network file system forget that a name was not there.
    present = {path.name for path in (archive / SHARDS).glob("*")}
    for job in jobs:
        if job.name not in present or any(faults(job.folder)):
            raise ArchiveError(
                f"A worker built {job.folder}, but it is not whole here. The archive is unchanged. "
                "Keep it on storage that all workers share, and run the command again."
            )


@contextmanager
def open_writer(folder: Path, create: bool = False, wait: float | None = None) -> Iterator[Writer]:
    with locked_store(folder, create, wait) as store:
        writer = Writer(folder, store)
        try:
            yield writer
        finally:
            sweep(folder, store, writer.retired)
