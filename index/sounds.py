"""The pronunciations of a whole vocabulary, packed for aligning many words at once."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sdr.arrays import Floats, Ints, expand, offsets
from sdr.index.shard import Shard
from sdr.phonetics.alignment import Aligner, Batch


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
        phones, bounds = self._plain
        return b"".join([phones[slice(*bounds[word])] for word in words])

    def in_rows(self, words: Ints, bounds: Ints) -> Batch:
        """`likeliest` for many rows of words, which begin at `bounds`."""
        starts, ends = self.starts[self.first[words]], self.ends[self.first[words]]
        limits = offsets(ends - starts)[bounds]
        return Batch(self.phones[expand(starts, ends)[0]], limits[:-1], limits[1:])

    @cached_property
    def _plain(self) -> tuple[bytes, list[tuple[int, int]]]:
        starts, ends = self.starts[self.first].tolist(), self.ends[self.first].tolist()
        return self.phones.tobytes(), list(zip(starts, ends, strict=True))

    @cached_property
    def forwards(self) -> "WordBatch":
        return WordBatch(self, np.arange(len(self.first)))

    @cached_property
    def backwards(self) -> "WordBatch":
        return WordBatch(self, np.arange(len(self.first)), backwards=True)


class WordBatch:
    """Some words with all their pronunciations, of which the closest counts."""

    def __init__(self, table: SoundTable, words: Ints, backwards: bool = False) -> None:
        first, variants = table.first[words], table.variants[words]
        self._silent = np.flatnonzero(variants == 0)
        self._others = [np.flatnonzero(variants > n) for n in range(1, variants.max(initial=0))]
        self._bounds = offsets([len(words), *map(len, self._others)])
        self._owners = np.concatenate([np.arange(len(words)), *self._others])
        sounds = first[self._owners] + expand(self._bounds[:-1], self._bounds[1:])[1]
        self._batch = Batch(table.phones, table.starts[sounds], table.ends[sounds], backwards)

    def advance(self, aligner: Aligner, columns: Floats) -> Floats:
        if columns.shape[1] > 1:
            columns = columns.take(self._owners, axis=1)
        every = aligner.advance(columns, self._batch)
        best = every[:, : self._bounds[1]]
        for owners, start in zip(self._others, self._bounds[1:], strict=False):
            best[:, owners] = np.minimum(best[:, owners], every[:, start : start + len(owners)])
        best[:, self._silent] = np.inf
        return best
