"""The pronunciations of a whole vocabulary, packed for aligning many words at once."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sdr.helpers.arrays import Ints, changes, expand, offsets
from sdr.index.shards.shard import Shard
from sdr.phonetics.alignment import Batch

_SORTED_PHONES = 10  # six bits each
_TREE_STRINGS = 256  # so that the columns of one tree stay in the processor's cache
Trees = tuple[Ints, Ints, Ints]  # as `loops.walk` reads them


@dataclass(frozen=True, eq=False)
class SoundTable:
    phones: Ints
    starts: Ints  # per pronunciation, into `phones`
    ends: Ints
    first: Ints  # per word: its likeliest pronunciation, which the others follow
    variants: Ints  # per word; 0 for a word that has no English sound

    # All pronunciations, read from the first phone and from the last.
    forwards: Trees
    backwards: Trees

    @classmethod
    def merged(cls, sources: Sequence[tuple[Shard, Ints, Ints]], size: int) -> "SoundTable":
        """Each source is a shard and some of its words: their ids in it, and in the vocabulary."""
        # Words without a sound share the empty pronunciation at place 0.
        none = np.zeros(1, np.int64)
        parts: list[tuple[Ints, Ints, Ints]] = [(np.zeros(0, np.uint8), none, none)]
        for shard, local, words in sources:
            sounds, rows = expand(shard.sound_offsets[local], shard.sound_offsets[local + 1])
            starts, ends = shard.phone_offsets[sounds], shard.phone_offsets[sounds + 1]
            parts.append((shard.phones[expand(starts, ends)[0]], ends - starts, words[rows]))
        phones, lengths, owners = map(np.concatenate, zip(*parts, strict=True))
        bounds, first, opening = offsets(lengths), np.zeros(size, np.int64), changes(owners[1:]) + 1
        first[owners[opening]] = opening
        variants = np.bincount(owners[1:], minlength=size)
        forwards = _trees(phones, bounds[1:-1], lengths[1:], owners[1:])
        backwards = _trees(phones[::-1], len(phones) - bounds[2:], lengths[1:], owners[1:])
        return cls(phones, bounds[:-1], bounds[1:], first, variants, forwards, backwards)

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
        bounds = offsets(ends - starts)
        strings = np.array((bounds[:-1], bounds[1:], owners), np.int64)
        return Batch(len(words), self.phones[expand(starts, ends)[0]], strings)


def _trees(phones: Ints, starts: Ints, lengths: Ints, owners: Ints) -> Trees:
    """Strings that begin alike share those nodes, which are then aligned once."""
    padded = np.append(phones + 1, np.zeros(_SORTED_PHONES, np.uint8))
    keys = np.zeros(len(starts), np.int64)
    for step in range(_SORTED_PHONES):
        keys = keys << 6 | padded[starts + step] * (step < lengths)
    order = np.argsort(keys)
    starts, lengths, differing = starts[order], lengths[order], keys[order]
    differing ^= np.append(0, differing[:-1])
    shared = _SORTED_PHONES - (64 ** np.arange(_SORTED_PHONES)).searchsorted(differing, "right")
    shared[::_TREE_STRINGS] = 0
    depths, rows = expand(np.minimum(shared, lengths), lengths)
    levels = int(lengths.max(initial=0)) + 1

    def place(rows: Ints, depths: Ints) -> Ints:
        """Orders the nodes by tree, then level, then string."""
        return (rows // _TREE_STRINGS * levels + depths) * _TREE_STRINGS + rows % _TREE_STRINGS

    by_place = np.argsort(place(rows, depths))
    rows, depths = rows[by_place], depths[by_place]
    places, firsts = place(rows, depths), np.arange(0, len(starts) + _TREE_STRINGS, _TREE_STRINGS)
    first_nodes = places.searchsorted(place(firsts, 0 * firsts))

    def node_after(rows: Ints, sizes: Ints) -> Ints:
        """Within its tree, the node that a string has reached after so many phones."""
        found = places.searchsorted(place(rows, sizes - 1), "right")
        return np.where(sizes, found - first_nodes[rows // _TREE_STRINGS], 0)

    nodes = node_after(rows, depths) << 8 | phones[starts[rows] + depths]
    strings = np.array((node_after(np.arange(len(starts)), lengths), owners[order]), np.int32)
    bounds = np.column_stack((first_nodes, np.minimum(firsts, len(starts))))
    return nodes.astype(np.int32), strings, bounds
