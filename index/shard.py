"""A shard: the arrays derived from some whole recordings. Written once, then memory-mapped."""

import json
from dataclasses import dataclass, fields
from enum import IntEnum
from pathlib import Path
from typing import Any

import numpy as np

from sdr.arrays import Floats, Ints, changes, expand

SORTED_DEPTH = 8  # suffixes are ordered by this many words, so no span is longer
_LISTS = "lists.json"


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

    # Token positions ordered by the words that begin there, and where each word and each pair
    # of words (first id * vocabulary size + second id) begins in that order.
    suffixes: Ints
    word_offsets: Ints
    pair_keys: Ints
    pair_offsets: Ints

    # Windowed co-occurrence counts, a sparse row per word id.
    near_offsets: Ints
    near_words: Ints
    near_counts: Ints

    def save(self, folder: Path) -> None:
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        lists = {name: value for name, value in values.items() if isinstance(value, list)}
        (folder / _LISTS).write_text(json.dumps(lists), encoding="utf-8")
        for name in values.keys() - lists.keys():
            np.save(folder / f"{name}.npy", values[name], allow_pickle=False)

    @classmethod
    def load(cls, folder: Path) -> "Shard":
        values: dict[str, Any] = json.loads((folder / _LISTS).read_text(encoding="utf-8"))
        for field in fields(cls):
            if field.name not in values:
                values[field.name] = np.asarray(np.load(folder / f"{field.name}.npy", "r"))
        return cls(**values)

    def source_text(self, first: int, end: int) -> str:
        encoded = self.text[self.text_offsets[first] : self.text_offsets[end]]
        return encoded.tobytes().decode(errors="replace")[:-1]

    def find(self, words: list[int]) -> Ints:
        """Where a sequence of word ids begins, in no order."""
        low, high = self.word_offsets[words[0] : words[0] + 2]
        if len(words) > 1:
            key = words[0] * len(self.vocabulary) + words[1]
            low, high = self.pair_offsets[np.searchsorted(self.pair_keys, [key, key + 1])]
        places = self.suffixes[low:high]
        for depth in range(2, len(words)):
            places = places[self.tokens[places + depth] == words[depth]]
        return places

    def continuations(self, low: Ints, high: Ints, depth: int) -> tuple[Ints, Ints, Ints, Ints]:
        """Split ranges of suffixes that share `depth` words by their next word.

        Returns for each part: the range it came from, the next word, and its own low and high.
        """
        if depth == 1:
            pairs, owners = expand(*np.searchsorted(self.pair_offsets, (low, high)))
            words = self.pair_keys[pairs] % len(self.vocabulary)
            return owners, words, self.pair_offsets[pairs], self.pair_offsets[pairs + 1]
        ranks, owners = expand(low, high)
        words = self.tokens[self.suffixes[ranks] + depth]
        firsts = changes(owners, words)
        sizes = np.diff(firsts, append=len(ranks))
        return owners[firsts], words[firsts], ranks[firsts], ranks[firsts] + sizes
