"""All shards seen as one run of tokens, with one vocabulary and counts that add up."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sdr.arrays import Floats, Ints, block_of, expand, offsets
from sdr.cooccur.counts import window_places
from sdr.index.shard import Shard
from sdr.index.sounds import SoundTable


class Corpus:
    """Positions run through the searched shards, then through the background ones.

    Word ids are places in the merged, sorted vocabulary, so no result depends on how the
    recordings were divided among shards.
    """

    def __init__(self, searched: Sequence[Shard], background: Sequence[Shard], window: int) -> None:
        self.searched = list(searched)
        self.shards = [*searched, *background]
        self.window = window
        self.offsets = offsets([len(shard.tokens) for shard in self.shards])
        self.searched_end = int(self.offsets[len(searched)])
        every_word = chain([""], *(shard.vocabulary for shard in self.shards))
        self.vocabulary = list(dict.fromkeys(sorted(every_word)))
        self.ids = {word: index for index, word in enumerate(self.vocabulary)}
        self.global_ids = [
            np.fromiter(map(self.ids.__getitem__, shard.vocabulary), np.int64)
            for shard in self.shards
        ]
        self.local_ids = [np.zeros(len(self.vocabulary), np.int64) for _ in self.shards]
        for local, ids in zip(self.local_ids, self.global_ids, strict=True):
            local[ids] = np.arange(len(ids))  # a word that the shard lacks becomes padding

        counts = [np.diff(shard.word_offsets) for shard in self.shards]
        self.counts = self._summed(counts)
        self.searched_counts = self._summed(counts[: len(searched)])
        self.size = int(self.counts.sum())
        self.recordings = [name for shard in self.searched for name in shard.recordings]
        self.recording_starts = self._joined([shard.recording_tokens[:-1] for shard in self.shards])
        self.passage_starts = self._joined([shard.passage_tokens for shard in self.searched])
        languages = [shard.recording_in_english for shard in self.searched]
        self.in_english = np.concatenate([np.zeros(0), *languages]) > 0  # per recording

    def _summed(self, columns: list[Ints]) -> Ints:
        total = np.zeros(len(self.vocabulary), np.int64)
        for ids, column in zip(self.global_ids, columns, strict=False):
            total[ids] += column
        return total

    def _joined(self, positions: list[Ints]) -> Ints:
        moved = [local + offset for local, offset in zip(positions, self.offsets, strict=False)]
        return np.concatenate([np.zeros(0, np.int64), *moved])

    def _shared_property(self, name: str) -> Floats:
        values = np.zeros(len(self.vocabulary), np.float32)
        for ids, shard in zip(self.global_ids, self.shards, strict=True):
            values[ids] = getattr(shard, name)
        return values

    @cached_property
    def english(self) -> Floats:
        return self._shared_property("english")

    @cached_property
    def in_dictionary(self) -> Floats:
        return self._shared_property("in_dictionary")

    @cached_property
    def capital_share(self) -> Floats:
        """How often each word is capitalised mid-sentence; -1 where the archive cannot tell."""
        tells = self._summed([shard.case_tells for shard in self.shards])
        capitals = self._summed([shard.capitals for shard in self.shards])
        usual = capitals.sum() / max(tells.sum(), 1)  # stands in where there is little to go on
        return np.where(tells > 0, (capitals + 0.5 * usual) / (tells + 0.5), -1)

    @cached_property
    def recording_sizes(self) -> Ints:
        return np.concatenate([np.diff(shard.recording_tokens) for shard in self.shards])

    @cached_property
    def name_order(self) -> Ints:
        """Each recording's place among them by name."""
        return np.argsort(np.argsort(np.array(self.recordings, object)))

    @cached_property
    def sounds(self) -> SoundTable:
        return SoundTable.merged(self.shards, self.global_ids, len(self.vocabulary))

    def by_shard(self, positions: Ints) -> Iterator[tuple[int, Any, Ints]]:
        """For each shard that holds some positions: its number, which they are, where they lie."""
        if len(self.shards) == 1:
            yield 0, ..., positions
            return
        numbers = block_of(self.offsets[:-1], positions)
        for number in np.flatnonzero(np.bincount(numbers.ravel())).tolist():
            inside = numbers == number
            yield number, inside, positions[inside] - self.offsets[number]

    def tokens(self, positions: Ints) -> Ints:
        found = np.zeros(positions.shape, np.int64)
        for number, inside, local in self.by_shard(positions):
            found[inside] = self.global_ids[number][self.shards[number].tokens[local]]
        return found

    def shapes(self, positions: Ints) -> Ints:
        found = np.zeros(positions.shape, np.uint8)
        for number, inside, local in self.by_shard(positions):
            found[inside] = self.shards[number].shapes[local]
        return found

    def of_source_word(self, column: str, positions: Ints) -> NDArray[np.float64]:
        """A shard's per-source-word column, read at token positions."""
        found = np.zeros(positions.shape)
        for number, inside, local in self.by_shard(positions):
            shard = self.shards[number]
            found[inside] = getattr(shard, column)[shard.source_words[local]]
        return found

    def recording_of(self, positions: Ints) -> Ints:
        return block_of(self.recording_starts, positions)

    def passage_of(self, positions: Ints) -> Ints:
        return block_of(self.passage_starts, positions)

    def find(self, tokens: Sequence[str]) -> Ints:
        """Where the tokens stand in a row, in order of position, background included."""
        ids = [self.ids.get(token, 0) for token in tokens]
        return np.sort(
            self._joined(
                [
                    shard.find(local[ids].tolist()) if local[ids].all() else shard.suffixes[:0]
                    for shard, local in zip(self.shards, self.local_ids, strict=True)
                ]
            )
        )

    def pair_counts(self, first: Ints, second: Ints) -> Ints:
        """How often each first word is directly followed by each second word."""
        counts = np.zeros(np.broadcast_shapes(first.shape, second.shape), np.int64)
        for shard, local in zip(self.shards, self.local_ids, strict=True):
            keys = local[first] * len(shard.vocabulary) + local[second]
            low, high = shard.pair_offsets[np.searchsorted(shard.pair_keys, (keys, keys + 1))]
            counts += (high - low) * (local[second] > 0)
        return counts

    def neighbours(self, tokens: Sequence[str], window: int) -> Ints:
        """c(tokens, y) for every word id y: stored for single words, else counted from postings."""
        together = np.zeros(len(self.vocabulary), np.int64)
        if len(tokens) == 1 and window // 2 == self.window // 2:
            word = np.array([self.ids.get(tokens[0], 0)])
            for shard, local, ids in zip(self.shards, self.local_ids, self.global_ids, strict=True):
                row, _ = expand(
                    shard.near_offsets[local[word]], shard.near_offsets[local[word] + 1]
                )
                together[ids[shard.near_words[row]]] += shard.near_counts[row]
        else:
            starts = self.find(tokens)
            around = self.tokens(window_places(starts, starts + len(tokens), window))
            together += np.bincount(around[around > 0], minlength=len(together))
        return together

    def near_counts(self, first: Ints, second: Ints, window: int) -> Ints:
        """c(x, y) for each x of `first` and the y beside it in `second`."""
        counts = np.zeros(len(first), np.int64)
        for word in np.unique(first).tolist():
            rows = np.flatnonzero(first == word)
            if window // 2 != self.window // 2:
                counts[rows] = self.neighbours([self.vocabulary[word]], window)[second[rows]]
                continue
            for shard, local in zip(self.shards, self.local_ids, strict=True):
                low, high = shard.near_offsets[local[word] : local[word] + 2]
                if high > low:
                    wanted = local[second[rows]].astype(shard.near_words.dtype)
                    cells = low + shard.near_words[low : high - 1].searchsorted(wanted)
                    counts[rows] += shard.near_counts[cells] * (shard.near_words[cells] == wanted)
        return counts
