"""One published state of an archive, which stays the same whatever is written meanwhile."""

import datetime
import json
from dataclasses import dataclass
from pathlib import Path

from sdr.cooccur.counts import DEFAULT_WINDOW
from sdr.errors import ArchiveError
from sdr.index.corpus import Corpus
from sdr.index.passages import Passages
from sdr.index.shard import Shard
from sdr.index.shard_files import MANIFEST, shards_folder
from sdr.index.store import open_store, stored_lexicon
from sdr.phonetics.lexicon import Lexicon
from sdr.transcripts.metadata import Metadata


@dataclass(frozen=True, eq=False)
class Snapshot:
    edition: str | None
    corpus: Corpus
    passages: Passages
    lexicon: Lexicon
    metadata: dict[str, Metadata]


def current_edition(folder: Path) -> str | None:
    with open_store(folder) as store:
        edition: str | None = store.setting("edition")
        return edition


def open_snapshot(folder: Path) -> Snapshot:
    # The read transaction holds back a writer's commit, and so its sweep, until all is open.
    with open_store(folder) as store, store.transaction():
        searched, background = (
            [
                shards_folder(folder) / name
                for (name,) in store.sql.execute(
                    "SELECT shard FROM published WHERE background = ? "
                    "GROUP BY shard ORDER BY min(recording)",
                    (is_background,),
                )
            ]
            for is_background in (False, True)
        )
        window = store.setting("window", DEFAULT_WINDOW)
        lexicon = Lexicon(stored_lexicon(store.setting("lexicon", {})))
        try:
            corpus = Corpus([*map(_load, searched)], [*map(_load, background)], window)
            passages = Passages(searched)
        except Exception as error:  # damaged bytes can make numpy and Whoosh raise anything
            raise ArchiveError(
                f"The index in {folder} is damaged ({error}). Run `sdr check --rebuild`."
            ) from error
        metadata = {
            name: Metadata(title, date and datetime.date.fromisoformat(date), programme, media)
            for name, title, date, programme, media in store.sql.execute("SELECT * FROM metadata")
        }
        return Snapshot(store.setting("edition"), corpus, passages, lexicon, metadata)


def _load(folder: Path) -> Shard:
    for name, (size, _) in json.loads((folder / MANIFEST).read_bytes()).items():
        if (folder / name).stat().st_size != size:
            raise ValueError(f"{folder / name} has the wrong size")
    return Shard.load(folder)
