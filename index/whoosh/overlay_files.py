"""An overlay's folder: a small Whoosh index of the passages that edits have rewritten.

Each edited recording names the one overlay that holds its passages. Copies of them in older
overlays, and the recognised passages in its shard, are passed over.
"""

import json
from collections.abc import Iterable, Mapping
from pathlib import Path

from sdr.index.corpus.corpus import Corpus
from sdr.index.corpus.overlay import Overlay
from sdr.index.shards.derived import OVERLAYS, SHARDS, damage_reported, new_name, opened, seal
from sdr.index.shards.shard import Shard
from sdr.index.store.decision_log import Decision
from sdr.index.whoosh.whoosh_writing import Documents, write_passages

_PASSAGES = "passages.json"  # per document: its recording, and which of its passages it is


def write_overlay(
    archive: Path, shards: Iterable[str | None], edits: list[Decision], window: int
) -> str:
    with damage_reported(archive):
        corpus = Corpus([Shard.load(opened(archive, SHARDS, name)) for name in shards], [], window)
        overlay = Overlay(corpus, edits)
        texts, words, places = [], [], []
        for number in overlay.rewritten_passages().tolist():
            start = int(corpus.passage_starts[number])
            recording = overlay.locations.at(start)
            texts.append(overlay.passage_tokens(number))
            words.append(recording.word_of(start))
            places.append(
                (recording.name, number - overlay.locations.first_passage(recording.name))
            )
    folder = archive / OVERLAYS / new_name()
    folder.mkdir(parents=True)
    write_passages(Documents.of_texts(texts, [name for name, _ in places], words), folder)
    (folder / _PASSAGES).write_text(json.dumps(places), encoding="utf-8")
    seal(folder)
    return folder.name


def replaced_passages(folder: Path, overlay: Overlay, holders: Mapping[str, object]) -> list[int]:
    """Per document of an overlay, the corpus's passage that it stands for; -1 if out of date."""
    places = json.loads((folder / _PASSAGES).read_bytes())
    names = {name for name, _ in places if holders.get(name) == folder.name}
    firsts = {name: overlay.locations.first_passage(name) for name in names}
    return [firsts[name] + number if name in firsts else -1 for name, number in places]
