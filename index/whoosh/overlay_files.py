"""An overlay's folder: the decisions that stand in some recordings, with their places, and a small
Whoosh index of the passages that their edits have rewritten.

Each recording with decisions names the one overlay that holds them. What older overlays say of it,
and the recognised passages in its shard, are passed over. Places count from the recording's start,
so they hold when shards change.
"""

import json
from bisect import bisect_right
from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path

import numpy as np

from sdr.helpers.arrays import Ints, offsets
from sdr.helpers.packed_texts import numbers_of
from sdr.index.corpus.corpus import Corpus
from sdr.index.corpus.overlay import Overlay
from sdr.index.corpus.placed_decisions import PlacedDecisions
from sdr.index.shards.array_file import load_arrays, save_arrays
from sdr.index.shards.derived import OVERLAYS, damage_reported, new_name, opened, seal
from sdr.index.store.decision_log import Decision, decision_of, row_of
from sdr.index.whoosh.whoosh_writing import Documents, write_passages


def write_overlay(archive: Path, corpus: Corpus, decisions: list[Decision]) -> str:
    with damage_reported(archive):
        overlay = Overlay(corpus, decisions)
        placed, passages = overlay.placed, overlay.rewritten_passages()
        texts = [*map(overlay.passage_tokens, passages.tolist())]
        starts = corpus.passage_bounds(passages)[0]
        words = [overlay.locations.at(start).word_of(start) for start in starts.tolist()]
        holders = corpus.recording_of(starts)
        recordings, owners = np.unique(corpus.recording_of(placed.starts), return_inverse=True)
        firsts = corpus.recording_starts[recordings][owners]
        runs = np.array([decision.run for decision in decisions], np.int64)
        own_places = placed.starts - firsts, placed.ends - firsts
        values = {
            "recordings": [corpus.recordings[number] for number in recordings.tolist()],
            "rows": [json.dumps(row_of(decision)) for decision in decisions],
            "phrases": [*map(" ".join, placed.phrases)],
            "decisions": np.array(
                (owners, runs, *own_places, placed.verdicts, placed.texts, placed.keys)
            ),
            "passages": np.array(
                (recordings.searchsorted(holders), passages - corpus.first_passages(holders))
            ),
        }
        names = [corpus.recordings[number] for number in holders.tolist()]
    folder = archive / OVERLAYS / new_name()
    folder.mkdir(parents=True)
    write_passages(Documents.of_texts(texts, names, words), folder)
    save_arrays(folder, values)
    seal(folder)
    return folder.name


def open_overlays(
    archive: Path, corpus: Corpus, holders: Mapping[str, str]
) -> tuple[Overlay, dict[Path, Ints]]:
    """The standing decisions, and per overlay the passage that each document stands for, or -1."""
    numbers = numbers_of(corpus.recordings)
    tables, replaced, held = [np.zeros((7, 0), np.int64)], {}, 0
    rows: list[Sequence[str]] = []
    phrases: dict[str, int] = {}
    for name in dict.fromkeys(holders.values()):
        folder = opened(archive, OVERLAYS, name)
        values = load_arrays(folder)
        own = [numbers[r] if holders.get(r) == name else -1 for r in values["recordings"]]
        recordings, held = np.array(own, np.int64), held + len(own) - own.count(-1)

        owners, runs, starts, ends, verdicts, texts, keys = values["decisions"]
        firsts = corpus.recording_starts[recordings[owners]]
        places = np.arange(len(owners)) + sum(map(len, rows)), starts + firsts, ends + firsts
        same = np.array([phrases.setdefault(phrase, len(phrases)) for phrase in values["phrases"]])
        table = np.array((runs, *places, verdicts, same[texts], same[keys]))
        tables.append(table[:, recordings[owners] >= 0])
        rows.append(values["rows"])

        owners, passages = values["passages"]
        passages = passages + corpus.first_passages(np.maximum(recordings, 0))[owners]
        replaced[folder] = np.where(recordings[owners] >= 0, passages, -1)
    if held != len(holders):
        raise ValueError("its repairs are not those of the store")
    bounds = offsets([len(each) for each in rows]).tolist()

    @cache
    def read(number: int) -> Decision:
        part = bisect_right(bounds, number) - 1
        return decision_of(json.loads(rows[part][number - bounds[part]]))

    runs, *columns = np.concatenate(tables, axis=1)
    placed = PlacedDecisions(read, [tuple(phrase.split()) for phrase in phrases], *columns)
    return Overlay(corpus, placed.pick(runs.argsort(kind="stable"))), replaced
