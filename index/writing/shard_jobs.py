"""A shard's folder: built from the store alone, so any process that can read the store can.

It is named after all that it is made from, and gets that name only when it is whole. So a job
can run twice, even at once, and a later run can tell which shards of an interrupted one fit.
"""

import hashlib
import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from sdr.errors import ArchiveError
from sdr.index.shards.building import build_shard
from sdr.index.shards.derived import DERIVED_VERSION, SHARDS, discard, flush, new_name, seal
from sdr.index.store.database import Store, open_store, stored_lexicon
from sdr.index.whoosh.whoosh_writing import Documents, write_passages
from sdr.phonetics.lexicon import Lexicon
from sdr.transcripts.model import Transcript


@dataclass(frozen=True)
class Recipe:
    """What a shard depends on, besides its recordings."""

    background: bool
    window: int
    lexicon: dict[str, list[str]]

    def digest(self, store: Store, recordings: Sequence[int]) -> str:
        """Of contents and not of row numbers, which change when files are read again."""
        parts = [DERIVED_VERSION, self.background, self.window, self.lexicon]
        parts += map(store.transcript_digest, recordings)
        return hashlib.sha256(json.dumps(parts).encode()).hexdigest()


@dataclass(frozen=True)
class ShardJob:
    archive: Path  # absolute, since a worker has a working folder of its own
    name: str
    recordings: list[int]
    words: int
    recipe: Recipe
    digest: str

    @property
    def folder(self) -> Path:
        return self.archive / SHARDS / self.name


def write_shard(job: ShardJob) -> None:
    if not job.folder.exists():
        unfinished = job.folder.with_name(f"{job.name}.{new_name()}.part")
        try:
            _build(job, unfinished)
            unfinished.rename(job.folder)
        except OSError:
            if not job.folder.exists():  # else another run of this job was first
                raise
        finally:
            discard(unfinished)
    flush(job.folder.parent)


def _build(job: ShardJob, folder: Path) -> None:
    recipe = job.recipe
    with open_store(job.archive) as store:
        if recipe.digest(store, job.recordings) != job.digest:
            raise ArchiveError(
                f"A worker finds other recordings in {job.archive} than were put there. "
                "Keep the archive on storage that all workers share, and not in copies."
            )
        lexicon = Lexicon(stored_lexicon(recipe.lexicon))
        transcripts = [*_transcripts(store, job.recordings)]
    shard = build_shard(transcripts, lexicon, recipe.window)
    del transcripts  # they take more memory than the shard
    folder.parent.mkdir(exist_ok=True)
    folder.mkdir()
    shard.save(folder)
    if not recipe.background:
        write_passages(Documents.of_shard(shard), folder)
    seal(folder)


def _transcripts(store: Store, recordings: list[int]) -> Iterator[Transcript]:
    """With one string for each spelling and speaker, in place of one for each word."""
    shared: dict[Any, Any] = {}
    for transcript in map(store.transcript, recordings):
        for column in transcript.words, transcript.speakers:
            column[:] = map(shared.setdefault, column, column)
        yield transcript
