"""The pronunciations of a whole vocabulary, packed for aligning many words at once."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sdr.helpers.arrays import Ints, expand, offsets
from sdr.index.shards.shard import Shard
from sdr.phonetics.alignment import Batch

_SORTED_PHONES = 8


@dataclass(frozen=True, eq=False)
class SoundTable:
    phones: Ints
    starts: Ints  # per pronunciation, into `phones`
    ends: Ints
    first: Ints  # per word: its likeliest pronunciation, which the others follow
    variants: Ints  # per word; 0 for a word that has no English sound

    @classmethod
    def merged(cls, shards: Sequence[Shard], ids: Sequence[Ints], words: int) -> "SoundTable":
        first, variants = np.zeros(words, np.int64), np.zeros(words, np.int64)
        phones, starts, ends = [np.zeros(0, np.uint8)], [np.zeros(1, int)], [np.zeros(1, int)]
        for shard, word_ids in zip(shards, ids, strict=True):
            count = np.diff(shard.sound_offsets)
            # Words without a sound share the empty pronunciation at place 0.
            first[word_ids] = (shard.sound_offsets[:-1] + sum(map(len, starts))) * (count > 0)
            variants[word_ids] = count
            bounds = shard.phone_offsets + sum(map(len, phones))
            phones.append(shard.phones.astype(np.uint8))
            starts.append(bounds[:-1])
            ends.append(bounds[1:])
        joined = (np.concatenate(parts) for parts in (phones, starts, ends))
        return cls(next(joined), next(joined), next(joined), first, variants)

    def likeliest(self, words: Sequence[int]) -> bytes:
        """The phones of some words in a row."""
        return self.in_rows(np.array(words, int), np.array([0, len(words)])).symbols.tobytes()

    def in_rows(self, words: Ints, bounds: Ints) -> Batch:
        """`likeliest` for many rows of words, which begin at `bounds`."""
        starts, ends = self.starts[self.first[words]], self.ends[self.first[words]]
        return Batch.cut(self.phones[expand(starts, ends)[0]], offsets(ends - starts)[bounds])

    def of_words(self, words: Ints) -> Batch:
        """Some words, each with all its pronunciations."""
        sounds, owners = expand(self.first[words], self.first[words] + self.variants[words])
        starts, ends = self.starts[sounds], self.ends[sounds]
        return _packed(len(words), self.phones[expand(starts, ends)[0]], ends - starts, owners)

    @cached_property
    def forwards(self) -> Batch:
        """The vocabulary. Neighbours in it begin alike, and the aligner reads that part once."""
        return self.of_words(np.arange(len(self.first)))

    @cached_property
    def backwards(self) -> Batch:
        """The vocabulary from the last phone on, in the order that makes neighbours begin alike."""
        starts, ends, owners = self.forwards.strings
        phones = np.append(self.forwards.symbols[::-1], np.zeros(_SORTED_PHONES, np.uint8))
        starts, ends = len(self.forwards.symbols) - np.array((ends, starts))
        key = np.zeros(len(starts), np.int64)
        for step in range(_SORTED_PHONES):
            key = key * 64 + phones[starts + step] * (starts + step < ends)
        order = np.argsort(key)
        starts, ends = starts[order], ends[order]
        return _packed(
            len(self.first), phones[expand(starts, ends)[0]], ends - starts, owners[order]
        )


def _packed(words: int, phones: Ints, lengths: Ints, owners: Ints) -> Batch:
    bounds = offsets(lengths)
    return Batch(words, phones, np.array((bounds[:-1], bounds[1:], owners), np.int64))
