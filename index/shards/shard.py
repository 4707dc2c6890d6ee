"""A shard: the arrays derived from some whole recordings. Written once, then memory-mapped."""

import zlib
from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from itertools import pairwise
from pathlib import Path

from sdr.helpers.arrays import Floats, Ints
from sdr.index.shards.array_file import load_arrays, save_arrays

SORTED_DEPTH = 8  # suffixes are ordered by this many words, so no span is longer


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

    vocabulary: Sequence[str]
    recordings: Sequence[str]
    speaker_names: Sequence[str]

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
    third_words: Ints  # of each suffix; reading them from `tokens` would leap about in memory

    # Windowed co-occurrence counts, a sparse row per word id.
    near_offsets: Ints
    near_words: Ints
    near_counts: Ints

    # Confusion networks. Per distinct entry, a range of its slots and posteriors. Per slot, the
    # tokens [start, end) that were written for it, and the posterior that nothing was said.
    entry_words: Sequence[str]
    entry_offsets: Ints
    entry_slots: Ints
    entry_posteriors: Floats
    slot_tokens: Ints
    slot_silences: Floats

    def save(self, folder: Path) -> None:
        save_arrays(folder, vars(self))

    @classmethod
    def load(cls, folder: Path) -> "Shard":
        return cls(**load_arrays(folder))

    def checksums(self) -> list[int]:
        """Of each recording's source text."""
        bounds = self.text_offsets[self.recording_words].tolist()
        return [zlib.crc32(self.text[low:high].data) for low, high in pairwise(bounds)]

    def source_text(self, first: int, end: int) -> str:
        low, high = self.text_offsets.item(first), self.text_offsets.item(end)
        return self.text[low:high].tobytes().decode(errors="replace")[:-1]
