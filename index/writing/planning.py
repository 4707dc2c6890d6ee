"""Divide recordings among shards, keeping those that an interrupted run has finished."""

from collections.abc import Collection, Iterable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from sdr.index.shards.derived import SHARDS, discard, faults, is_name, new_name
from sdr.index.shards.shard import Shard
from sdr.index.store.database import Store
from sdr.index.writing.merging import shards_for
from sdr.index.writing.shard_jobs import Recipe, ShardJob


class Member(NamedTuple):
    """A recording that needs a shard."""

    name: str
    id: int
    words: int


class Planner:
    """For the holder of the write lock. `in_use` names the published shards."""

    def __init__(self, archive: Path, store: Store, in_use: Collection[str | None]) -> None:
        self.archive, self.store, self.in_use = archive.absolute(), store, in_use
        self.leftovers = {
            folder.name: _recordings_in(folder)
            for folder in sorted((self.archive / SHARDS).glob("*"))
            if is_name(folder.name) and folder.name not in in_use
        }

    def jobs(self, members: Iterable[Member], recipe: Recipe, full: int) -> list[ShardJob]:
        """Where a job's folder is there already, it is whole."""
        waiting = {member.name: member for member in sorted(members)}
        jobs = []
        for name, recordings in self.leftovers.items():
            if recordings and waiting.keys() >= set(recordings):
                job = self._job([waiting[recording] for recording in recordings], recipe)
                if job.name == name:
                    jobs.append(job)
                    for recording in recordings:
                        del waiting[recording]
        jobs += [self._job(group, recipe) for group in _even_groups([*waiting.values()], full)]
        for job in jobs:
            if job.name in self.leftovers and any(faults(job.folder, contents=True)):
                discard(job.folder)
        return jobs

    def _job(self, members: list[Member], recipe: Recipe) -> ShardJob:
        ids, words = [member.id for member in members], sum(member.words for member in members)
        digest = recipe.digest(self.store, ids)
        # A rebuild makes the same shard again, beside the one that readers are using.
        names = (name for name in (digest[:16], digest[-16:]) if name not in self.in_use)
        return ShardJob(self.archive, next(names, new_name()), ids, words, recipe, digest)


def _recordings_in(folder: Path) -> list[str]:
    with suppress(OSError, ValueError, TypeError, LookupError, AttributeError, RecursionError):
        if not any(faults(folder)):
            return [*dict.fromkeys(Shard.load(folder).recordings)]
    return []


def _even_groups(members: list[Member], full: int) -> Iterable[list[Member]]:
    total = sum(member.words for member in members) + 1
    count = shards_for(total, full)
    groups: dict[int, list[Member]] = {}
    before = 0
    for member in members:
        groups.setdefault(before * count // total, []).append(member)
        before += member.words
    return groups.values()
