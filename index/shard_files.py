"""A shard's folder: built from the store alone, so any process that can read the store can."""

import json
import os
import secrets
import zlib
from dataclasses import dataclass, field
from pathlib import Path

from sdr.index.build import build_shard
from sdr.index.passages import write_passages
from sdr.index.store import open_store
from sdr.phonetics.lexicon import Lexicon

MANIFEST = "manifest.json"


def shards_folder(archive: Path) -> Path:
    return archive / "shards"


@dataclass(frozen=True)
class ShardJob:
    archive: Path
    recordings: list[int]
    words: int
    background: bool
    window: int
    lexicon: dict[str, list[bytes]]
    name: str = field(default_factory=lambda: secrets.token_hex(8))


def write_shard(job: ShardJob) -> ShardJob:
    with open_store(job.archive) as store:
        transcripts = [store.transcript(recording) for recording in job.recordings]
    shard = build_shard(transcripts, Lexicon(job.lexicon), job.window)
    folder = shards_folder(job.archive) / job.name
    folder.mkdir(parents=True)
    shard.save(folder)
    if not job.background:
        write_passages(shard, folder)
    (folder / MANIFEST).write_text(json.dumps(checksums(folder)), encoding="utf-8")
    _flush(folder)
    return job


def checksums(folder: Path) -> dict[str, list[int]]:
    """Size and CRC-32 of each file of a shard."""
    return {
        path.relative_to(folder).as_posix(): [path.stat().st_size, zlib.crc32(path.read_bytes())]
        for path in sorted(folder.rglob("*"))
        if path.is_file() and path.name != MANIFEST
    }


def _flush(folder: Path) -> None:
    """The store must never name a shard that a power cut could still take back."""
    for path in [*folder.rglob("*"), folder, folder.parent]:
        if path.is_file() or os.name == "posix":
            descriptor = os.open(path, os.O_RDWR if path.is_file() else os.O_RDONLY)
            try:
                os.fsync(descriptor)
            finally:
                os.close(descriptor)
