"""A shard's folder: built from the store alone, so any process that can read the store can."""

from dataclasses import dataclass, field
from pathlib import Path

from sdr.index.build import build_shard
from sdr.index.derived import SHARDS, new_name, seal
from sdr.index.store import open_store
from sdr.index.whoosh_writing import Documents, write_passages
from sdr.phonetics.lexicon import Lexicon


@dataclass(frozen=True)
class ShardJob:
    archive: Path
    recordings: list[int]
    words: int
    background: bool
    window: int
    lexicon: dict[str, list[bytes]]
    name: str = field(default_factory=new_name)


def write_shard(job: ShardJob) -> ShardJob:
    with open_store(job.archive) as store:
        transcripts = [store.transcript(recording) for recording in job.recordings]
    shard = build_shard(transcripts, Lexicon(job.lexicon), job.window)
    del transcripts  # they take more memory than the shard
    folder = job.archive / SHARDS / job.name
    folder.mkdir(parents=True)
    shard.save(folder)
    if not job.background:
        write_passages(Documents.of_shard(shard), folder)
    seal(folder)
    return job
