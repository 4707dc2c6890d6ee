"""One published state of an archive, which stays the same whatever is written meanwhile."""

from dataclasses import dataclass
from pathlib import Path

from sdr.cooccur.counts import DEFAULT_WINDOW
from sdr.errors import ArchiveError
from sdr.index.corpus.corpus import Corpus
from sdr.index.corpus.overlay import Overlay
from sdr.index.shards.derived import DERIVED_VERSION, OVERLAYS, SHARDS, damage_reported, opened
from sdr.index.shards.shard import Shard
from sdr.index.store.database import Store, open_store, stored_lexicon
from sdr.index.store.decision_log import read_log, standing
from sdr.index.whoosh.overlay_files import replaced_passages
from sdr.index.whoosh.passages import Passages
from sdr.phonetics.lexicon import Lexicon
from sdr.transcripts.metadata import Metadata


@dataclass(frozen=True, eq=False)
class Snapshot:
    edition: str | None
    corpus: Corpus  # the recognised text
    overlay: Overlay  # the edits
    passages: Passages
    lexicon: Lexicon
    metadata: dict[str, Metadata]


def open_snapshot(folder: Path) -> Snapshot:
    # The read transaction holds back a writer's commit, and so its sweep, until all is open.
    with open_store(folder) as store, store.transaction():
        check_finished(store.setting("edition"), folder)
        if store.setting("derived", DERIVED_VERSION) != DERIVED_VERSION:
            raise ArchiveError(f"Another version of sdr has just written to {folder}. Try again.")
        searched, background = (shard_names(store, background) for background in (False, True))
        window = store.setting("window", DEFAULT_WINDOW)
        lexicon = Lexicon(stored_lexicon(store.setting("lexicon", {})))
        decisions, holders = standing(read_log(store)), store.overlays()
        with damage_reported(folder):
            shards = {name: opened(folder, SHARDS, name) for name in [*searched, *background]}
            loaded = ([Shard.load(shards[n]) for n in names] for names in (searched, background))
            corpus = Corpus(next(loaded), next(loaded), window)
            overlay = Overlay(corpus, decisions)
            overlays = [opened(folder, OVERLAYS, name) for name in dict.fromkeys(holders.values())]
            passages = Passages(
                [shards[name] for name in searched],
                {path: replaced_passages(path, overlay, holders) for path in overlays},
            )
            counted = passages.count, sorted(passages.rewritten.tolist())
            if counted != (len(corpus.passage_starts), overlay.rewritten_passages().tolist()):
                raise ValueError("its passages are not those of the store")
        edition = store.setting("edition")
        return Snapshot(edition, corpus, overlay, passages, lexicon, store.metadata())


def check_finished(edition: str | None, folder: Path) -> None:
    if edition is None:
        raise ArchiveError(
            f"The first indexing of {folder} has not finished. Run `sdr index PATH`."
        )


def shard_names(store: Store, background: bool) -> list[str]:
    rows = store.sql.execute(
        "SELECT shard FROM published WHERE background = ? GROUP BY shard ORDER BY min(recording)",
        (background,),
    )
    return [name for (name,) in rows]
