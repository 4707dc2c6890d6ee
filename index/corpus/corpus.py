"""All shards seen as one run of tokens, with one vocabulary and counts that add up."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from sdr.cooccur.counts import PADDING, window_places
from sdr.helpers.arrays import Floats, Ints, block_of, end_to_end, expand, offsets
from sdr.helpers.packed_texts import numbers_of
from sdr.index.corpus.joined import Joined, count_up_to
from sdr.index.corpus.spellings import Spellings
from sdr.index.corpus.summary import Summary, summarised
from sdr.index.shards.shard import Shard

_FEW_WORDS = 500  # sorting out repeats would cost more than looking them up


class Corpus:
    """Positions run through the searched shards, then through the background ones.

    Word ids are places in the merged, sorted vocabulary, so no result depends on how the
    recordings were divided among shards. Without a stored `summary`, one is worked out.
    """

    def __init__(
        self,
        searched: Sequence[Shard],
        background: Sequence[Shard],
        window: int,
        summary: Summary | None = None,
    ) -> None:
        self.searched = list(searched)
        self.shards = [*searched, *background]
        self.window = window
        self.offsets = offsets([len(shard.tokens) for shard in self.shards])
        self.searched_end = int(self.offsets[len(searched)])
        self.passage_offsets = offsets([len(shard.passage_tokens) for shard in self.searched])
        self.passage_count = int(self.passage_offsets[-1])
        self.size = sum(len(shard.suffixes) for shard in self.shards)

        summary = summary or summarised(searched, background)
        self.vocabulary, self.ids = summary.vocabulary, numbers_of(summary.vocabulary)
        self.counts, self.searched_counts = summary.counts, summary.searched_counts
        self.log_counts, self.capital_share = summary.log_counts, summary.capital_share
        self.english, self.in_dictionary = summary.english, summary.in_dictionary
        self.sounds = summary.sounds
        self.spellings = Spellings(self.vocabulary, (summary.lengths, summary.letters))
        self.recordings, self.name_order = summary.recordings, summary.name_order
        self.recording_starts = summary.recording_starts
        self.recording_sizes, self.in_english = summary.recording_sizes, summary.in_english
        self._columns = {"global_ids": Joined(summary.ids_by_shard())}

    @cached_property
    def passage_starts(self) -> Ints:
        """Of all passages. This grows with the archive, as `passage_bounds` does not."""
        moved = zip(self.searched, self.offsets, strict=False)
        return end_to_end(shard.passage_tokens + first for shard, first in moved)

    @cached_property
    def passage_recordings(self) -> Ints:
        numbers = np.arange(len(self.recordings), dtype=np.int32)
        return numbers.repeat(np.diff(self.first_passages(numbers), append=self.passage_count))

    @cached_property
    def checksums(self) -> list[int]:
        """Of each recording's text, background last. It reads the whole archive."""
        return [checksum for shard in self.shards for checksum in shard.checksums()]

    def column(self, name: str) -> Joined:
        """The array of that name in every shard. Half-precision numbers come as their bits."""
        if name not in self._columns:
            parts = [getattr(shard, name) for shard in self.shards]
            self._columns[name] = Joined([p.view("u2") if p.dtype == "f2" else p for p in parts])
        return self._columns[name]

    def tokens(self, positions: Ints) -> Ints:
        return self.column("tokens").take(positions, self.column("global_ids"))

    def sum_around(self, starts: Ints, ends: Ints, weights: Floats) -> Floats:
        """Per span, the sum of the weights, by word id, of the tokens in its widest window."""
        ids = self.column("global_ids")
        return self.column("tokens").sum_around(ids, weights, starts, ends, PADDING)

    def shapes(self, positions: Ints) -> Ints:
        return self.column("shapes").take(positions)

    def of_source_word(self, column: str, positions: Ints) -> Ints:
        """A shard's per-source-word column, read at token positions."""
        return self.column("source_words").take(positions, self.column(column))

    def confidences(self, positions: Ints) -> Floats:
        return self.of_source_word("confidences", positions).astype("u2").view("f2").astype(float)

    def recording_of(self, positions: Ints) -> Ints:
        return count_up_to(self.recording_starts, positions) - 1

    def passage_of(self, positions: Ints) -> Ints:
        """The last passage that begins at or before each position; -1 if there is none."""
        if not self.searched:
            return np.full(len(positions), -1)
        shards = block_of(self.offsets[: len(self.searched)], np.maximum(positions, 0))
        low, high = self.passage_offsets[shards], self.passage_offsets[shards + 1]
        return self.column("passage_tokens").floor(low, high, positions - self.offsets[shards])

    def first_passages(self, recordings: Ints) -> Ints:
        return self.passage_of(self.recording_starts[recordings]) + 1

    def passage_bounds(self, passages: Ints) -> Ints:
        """[start or end, passage]. One ends where the next begins."""
        edges = np.array((passages, passages + 1))
        within = np.minimum(edges, self.passage_count - 1)
        starts = self.column("passage_tokens").take(within)
        starts += self.offsets[block_of(self.passage_offsets, within)]
        return np.where(edges == within, starts, self.searched_end)

    def local_ids(self, words: Ints) -> Ints:
        """[shard, word]: its id in that shard. A word that the shard lacks becomes padding."""
        if len(words) < _FEW_WORDS:
            return np.maximum(self.column("global_ids").locate_anywhere(words), 0)
        distinct, rows = np.unique(words, return_inverse=True)
        return np.maximum(self.column("global_ids").locate_anywhere(distinct), 0).take(rows, axis=1)

    def word_ranges(self, words: Ints) -> Ints:
        """[low or high, shard, word]: the ranges of suffixes that begin with each word."""
        return self.column("word_offsets").ranges(self.local_ids(words))

    def pair_ranges(self, first: Ints, second: Ints) -> Ints:
        """The same for each first word followed by its second."""
        following = self.local_ids(second)
        opened = self.column("word_pairs").ranges(self.local_ids(first))
        pairs = self.column("pair_words").locate(opened, np.where(following, following, -1))
        ranges: Ints = self.column("pair_offsets").ranges(np.maximum(pairs, 0)) * (pairs >= 0)
        return ranges

    def suffixes(self, shards: Ints, ranks: Ints) -> Ints:
        """The positions at which some suffixes begin."""
        suffixes = self.column("suffixes")
        return suffixes.take(ranks + suffixes.bounds[shards]) + self.offsets[shards]

    def suffix_ranges(self, shards: Ints, low: Ints, high: Ints) -> Ints:
        """The same for every rank of some ranges, end to end."""
        parts, firsts = self.column("suffixes").parts, self.offsets
        ranges = zip(shards.tolist(), low.tolist(), high.tolist(), strict=True)
        return end_to_end(parts[shard][start:end] + firsts[shard] for shard, start, end in ranges)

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
        rows = self.column("near_offsets").ranges(self.local_ids(np.array([word]))) + near.firsts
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
        pairs, row = np.unique(first * len(self.vocabulary) + second, return_inverse=True)
        first, second = np.divmod(pairs, len(self.vocabulary))
        ranges = self.column("near_offsets").ranges(self.local_ids(first))
        cells = self.column("near_words").locate(ranges, self.local_ids(second))
        stored = self.column("near_counts")
        found = stored.take((cells + stored.firsts)[cells >= 0])
        np.add.at(counts, np.nonzero(cells >= 0)[1], found)
        return counts[row]
