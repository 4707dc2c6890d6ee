"""All shards seen as one run of tokens, with one vocabulary and counts that add up."""

from collections.abc import Sequence
from functools import cached_property
from itertools import chain

import numpy as np

from sdr.cooccur.counts import window_places
from sdr.helpers.arrays import Floats, Ints, block_of, expand, offsets
from sdr.index.corpus.joined import Joined
from sdr.index.corpus.sounds import SoundTable
from sdr.index.corpus.spellings import Spellings
from sdr.index.shards.shard import Shard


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
            np.fromiter(map(self.ids.__getitem__, shard.vocabulary), np.int32)
            for shard in self.shards
        ]
        # [shard, word]. A word that the shard lacks becomes padding.
        self.local_ids = np.zeros((len(self.shards), len(self.vocabulary)), np.int32)
        for local, ids in zip(self.local_ids, self.global_ids, strict=True):
            local[ids] = np.arange(len(ids))
        self._columns = {"global_ids": Joined([*self.global_ids])}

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

    @cached_property
    def log_counts(self) -> Floats:
        """Of the searched text."""
        return np.log(np.maximum(self.searched_counts, 1))

    @cached_property
    def spellings(self) -> Spellings:
        return Spellings(self.vocabulary)

    @cached_property
    def passage_recordings(self) -> Ints:
        return self.recording_of(self.passage_starts)

    def column(self, name: str) -> Joined:
        """The array of that name in every shard. Half-precision numbers come as their bits."""
        if name not in self._columns:
            parts = [getattr(shard, name) for shard in self.shards]
            self._columns[name] = Joined([p.view("u2") if p.dtype == "f2" else p for p in parts])
        return self._columns[name]

    def tokens(self, positions: Ints) -> Ints:
        return self.column("tokens").take(positions, self.column("global_ids"))

    def shapes(self, positions: Ints) -> Ints:
        return self.column("shapes").take(positions)

    def of_source_word(self, column: str, positions: Ints) -> Ints:
        """A shard's per-source-word column, read at token positions."""
        return self.column("source_words").take(positions, self.column(column))

    def confidences(self, positions: Ints) -> Floats:
        return self.of_source_word("confidences", positions).astype("u2").view("f2").astype(float)

    def recording_of(self, positions: Ints) -> Ints:
        return block_of(self.recording_starts, positions)

    def passage_of(self, positions: Ints) -> Ints:
        return block_of(self.passage_starts, positions)

    def word_ranges(self, words: Ints) -> Ints:
        """[low or high, shard, word]: the ranges of suffixes that begin with each word."""
        return self.column("word_offsets").ranges(self.local_ids[:, words])

    def pair_ranges(self, first: Ints, second: Ints) -> Ints:
        """The same for each first word followed by its second."""
        following = self.local_ids[:, second]
        opened = self.column("word_pairs").ranges(self.local_ids[:, first])
        pairs = self.column("pair_words").locate(opened, np.where(following, following, -1))
        ranges: Ints = self.column("pair_offsets").ranges(np.maximum(pairs, 0)) * (pairs >= 0)
        return ranges

    def suffixes(self, shards: Ints, ranks: Ints) -> Ints:
        """The positions at which some suffixes begin."""
        suffixes = self.column("suffixes")
        return suffixes.take(ranks + suffixes.bounds[shards]) + self.offsets[shards]

    def find(self, tokens: Sequence[str]) -> Ints:
        """Where the tokens stand in a row, in order of position, background included."""
        ids = np.array([self.ids.get(token, 0) for token in tokens])
        if not ids.all():
            return np.zeros(0, np.int64)
        ranges = self.pair_ranges(ids[:1], ids[1:2]) if len(ids) > 1 else self.word_ranges(ids)
        ranks, shards = expand(*ranges[:, :, 0])
        places = self.suffixes(shards, ranks)
        for depth in range(2, len(ids)):
            places = places[self.tokens(places + depth) == ids[depth]]
        return np.sort(places)

    def pair_counts(self, first: Ints, second: Ints) -> Ints:
        """How often each first word is directly followed by each second word."""
        pairs, row = np.unique(first * len(self.vocabulary) + second, return_inverse=True)
        low, high = self.pair_ranges(*np.divmod(pairs, len(self.vocabulary)))
        counts: Ints = (high - low).sum(axis=0)[row]
        return counts

    def neighbours(self, tokens: Sequence[str], window: int) -> Ints:
        """c(tokens, y) for every word id y: stored for single words, else counted from postings."""
        if len(tokens) == 1 and window // 2 == self.window // 2:
            return self._stored_neighbours(self.ids.get(tokens[0], 0))
        starts = self.find(tokens)
        around = self.tokens(window_places(starts, starts + len(tokens), window))
        return np.bincount(around[around > 0], minlength=len(self.vocabulary))

    def _stored_neighbours(self, word: int) -> Ints:
        near = self.column("near_words")
        rows = self.column("near_offsets").ranges(self.local_ids[:, word, None]) + near.firsts
        cells, _ = expand(*rows[:, :, 0])
        words = near.take(cells, self.column("global_ids"))
        together: Ints = np.zeros(len(self.vocabulary), np.int64)
        np.add.at(together, words, self.column("near_counts").take(cells))
        return together

    def near_counts(self, first: Ints, second: Ints, window: int) -> Ints:
        """c(x, y) for each x of `first` and the y beside it in `second`."""
        counts = np.zeros(len(first), np.int64)
        if window // 2 != self.window // 2:
            for word in np.unique(first).tolist():
                rows = np.flatnonzero(first == word)
                counts[rows] = self.neighbours([self.vocabulary[word]], window)[second[rows]]
            return counts
        ranges = self.column("near_offsets").ranges(self.local_ids[:, first])
        cells = self.column("near_words").locate(ranges, self.local_ids[:, second])
        stored = self.column("near_counts")
        found = stored.take((cells + stored.firsts)[cells >= 0])
        np.add.at(counts, np.nonzero(cells >= 0)[1], found)
        return counts
