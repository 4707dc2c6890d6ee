"""One published state of an archive, which stays the same whatever is written meanwhile."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property, partial
from pathlib import Path

from sdr.cooccur.counts import DEFAULT_WINDOW
from sdr.errors import ArchiveError
from sdr.index.corpus.catalogue import Catalogue
from sdr.index.corpus.corpus import Corpus
from sdr.index.corpus.overlay import Overlay
from sdr.index.corpus.summary_files import Layout, open_corpus
from sdr.index.shards.derived import DERIVED_VERSION, SHARDS, damage_reported
from sdr.index.store.database import open_store, stored_lexicon
from sdr.index.store.settlements import Settlements
from sdr.index.store.speaker_edits import respelled_speakers
from sdr.index.whoosh.overlay_files import open_overlays
from sdr.index.whoosh.passages import Passages
from sdr.name_results import StandingName
from sdr.phonetics.lexicon import Lexicon
from sdr.transcripts.metadata import Metadata, metadata_for

_HOMES = "SELECT shard, background FROM published GROUP BY shard ORDER BY min(recording)"


@dataclass(frozen=True, eq=False)
class Snapshot:
    edition: str | None
    corpus: Corpus  # the recognised text
    overlay: Overlay  # the edits
    passages: Passages
    lexicon: Lexicon
    metadata: dict[str, Metadata]
    catalogue: Catalogue
    settlements: Settlements
    speakers: dict[str, dict[str, str]]  # by recording, the new names of those that were respelled
    folder: Path
    has_world_names: bool

    @cached_property
    def about(self) -> Callable[[str], Metadata]:
        """A recording's metadata, worked out once."""
        return cache(partial(metadata_for, table=self.metadata))


def open_snapshot(folder: Path) -> Snapshot:
    # The read transaction holds back a writer's commit, and so its sweep, until all is mapped.
    with open_store(folder) as store, store.transaction():
        check_finished(store.setting("edition"), folder)
        if store.setting("derived", DERIVED_VERSION) != DERIVED_VERSION:
            raise ArchiveError(f"Another version of sdr has just written to {folder}. Try again.")
        layout = Layout.of(store.sql.execute(_HOMES))
        window = store.setting("window", DEFAULT_WINDOW)
        lexicon = Lexicon(stored_lexicon(store.setting("lexicon", {})))
        summary, holders = store.setting("summary"), store.overlays()
        logged = {name for (name,) in store.sql.execute("SELECT DISTINCT recording FROM decisions")}
        with damage_reported(folder):
            corpus = open_corpus(folder, layout, summary, window)
            if logged != holders.keys():
                raise ValueError("its repairs are not those of the store")
            overlay, replaced = open_overlays(folder, corpus, holders)
            passages = Passages(corpus, [folder / SHARDS / n for n in layout.searched], replaced)
        edition = store.setting("edition")
        metadata = store.metadata()
        catalogue = Catalogue(corpus, metadata, store.descriptions())
        parts = corpus, overlay, passages, lexicon, metadata, catalogue, Settlements(folder, store)
        speakers, has_world_names = dict(respelled_speakers(store)), store.setting("world_names", 1)
        return Snapshot(edition, *parts, speakers, folder, bool(has_world_names))


def standing_names(snapshot: Snapshot) -> list[StandingName]:
    """What people have decided about names, the most mentioned first."""
    return snapshot.settlements.names


def check_finished(edition: str | None, folder: Path) -> None:
    if edition is None:
        raise ArchiveError(
            f"The first indexing of {folder} has not finished. Run `sdr index PATH`."
        )
