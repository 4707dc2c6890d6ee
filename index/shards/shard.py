"""A shard: the arrays derived from some whole recordings. Written once, then memory-mapped."""

import json
from dataclasses import dataclass, fields
from enum import IntEnum
from pathlib import Path
from typing import Any

import numpy as np

from sdr.helpers.arrays import Floats, Ints

SORTED_DEPTH = 8  # suffixes are ordered by this many words, so no span is longer
LISTS = "lists.json"


class Shape(IntEnum):
    """Bits that say how a token was written."""

    CASE_TELLS = 1  # mid-sentence, in a recording that uses capitals
    CAPITAL = 2
    ACRONYM = 4
    OPENS_WORD = 8  # the first token of its source word
    BEFORE_PUNCTUATION = 16
    ENDS_SENTENCE = 32


@dataclass(frozen=True, eq=False)
class Shard:
    """Word ids are places in `vocabulary`, which is sorted; id 0 pads between recordings."""

    vocabulary: list[str]
    recordings: list[str]
    speaker_names: list[str]

    # Per token.
    tokens: Ints
    shapes: Ints
    source_words: Ints

    # Per source word. `text` holds them in UTF-8, each followed by a space.
    text: Ints
    text_offsets: Ints
    start_ms: Ints  # -1 if unknown
    end_ms: Ints
    confidences: Floats
    speakers: Ints  # place in `speaker_names`, where 0 is nobody

    # Where each recording and each passage begins.
    recording_tokens: Ints
    recording_words: Ints
    passage_tokens: Ints
    recording_in_english: Ints

    # Per word id.
    capitals: Ints  # times capitalised where case tells
    case_tells: Ints
    english: Floats  # log probability in general English
    in_dictionary: Ints
    sound_offsets: Ints  # its pronunciations, as a range of `phone_offsets`
    phone_offsets: Ints
    phones: Ints

    # Token positions ordered by the words that begin there, and where each word begins in that
    # order. Per word id, a range of the pairs that it opens: their second word, and their place.
    suffixes: Ints
    word_offsets: Ints
    word_pairs: Ints
    pair_words: Ints
    pair_offsets: Ints

    # Windowed co-occurrence counts, a sparse row per word id.
    near_offsets: Ints
    near_words: Ints
    near_counts: Ints

    # Confusion networks. Per distinct entry, a range of its slots and posteriors. Per slot, the
    # tokens [start, end) that were written for it, and the posterior that nothing was said.
    entry_words: list[str]
    entry_offsets: Ints
    entry_slots: Ints
    entry_posteriors: Floats
    slot_tokens: Ints
    slot_silences: Floats

    def save(self, folder: Path) -> None:
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        lists = {name: value for name, value in values.items() if isinstance(value, list)}
        (folder / LISTS).write_text(json.dumps(lists), encoding="utf-8")
        for name in values.keys() - lists.keys():
            np.save(folder / f"{name}.npy", values[name], allow_pickle=False)

    @classmethod
    def load(cls, folder: Path) -> "Shard":
        values: dict[str, Any] = json.loads((folder / LISTS).read_text(encoding="utf-8"))
        for field in fields(cls):
            if field.name not in values:
                values[field.name] = np.asarray(np.load(folder / f"{field.name}.npy", "r"))
        return cls(**values)

    def source_text(self, first: int, end: int) -> str:
        encoded = self.text[self.text_offsets[first] : self.text_offsets[end]]
        return encoded.tobytes().decode(errors="replace")[:-1]
