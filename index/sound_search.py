"""Find the spans of words that sound most like a pronunciation.

The search walks the distinct word sequences of the archive, not its tokens. It aligns the
query with every word of the vocabulary, keeps the words that make a promising start, and
extends them through the sorted suffixes, one word at a time.
"""

from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from sdr.arrays import Floats, Ints, smallest
from sdr.index.corpus import Corpus
from sdr.index.sounds import WordBatch
from sdr.phonetics.alignment import Aligner
from sdr.phonetics.costs import EditCosts

Words = tuple[int, ...]


class Span(NamedTuple):
    cost: float
    low: list[int]  # per searched shard: the range of its suffixes that begin with the span
    high: list[int]


@dataclass(frozen=True)
class Beam:
    """How widely to look. Costs are in the units of the `EditCosts` in use."""

    longest: int  # words in a span
    keep: int  # spans returned
    width: int  # sequences extended at each length
    per_phone: float  # the hoped-for cost of each phone that is still to be matched
    per_log_count: float  # a frequent start has more continuations, so more chances
    overhang: float | None = None


@dataclass(frozen=True, eq=False)
class _Sequences:
    words: Ints  # a row each
    columns: Floats
    low: Ints  # [shard, sequence]: its range of that shard's suffixes
    high: Ints

    def pick(self, rows: Ints) -> "_Sequences":
        return _Sequences(
            self.words[rows], self.columns[:, rows], self.low[:, rows], self.high[:, rows]
        )


def similar_spans(corpus: Corpus, said: bytes, costs: EditCosts, beam: Beam) -> dict[Words, Span]:
    """The closest spans with their costs, closest first."""
    aligner = Aligner(said, costs, beam.overhang)
    hoped = beam.per_phone * np.arange(len(said), -1, -1, dtype=np.float32)[:, None]
    # rest[j, word]: the least that the word, and whatever follows it, adds after phone j.
    backwards = Aligner(said[::-1], costs, beam.overhang)
    rest = corpus.sounds.backwards.advance(backwards, np.minimum(hoped[::-1], backwards.start))
    rest = np.ascontiguousarray(rest[::-1])

    sequences = _single_words(corpus, aligner, hoped, beam)
    found: dict[Words, Span] = {}
    limit = np.inf
    while True:
        totals = sequences.columns[-1]
        best = smallest(totals, beam.keep)
        best = best[totals[best] < limit]
        columns = (totals[best], sequences.low[:, best].T, sequences.high[:, best].T)
        spans = map(Span, *(column.tolist() for column in columns))
        for words, span in zip(map(tuple, sequences.words[best].tolist()), spans, strict=True):
            if is_tight(words, span.cost, found):
                found[words] = span
        if len(found) >= beam.keep:
            limit = sorted(span.cost for span in found.values())[beam.keep - 1]
        if sequences.words.shape[1] >= min(beam.longest, len(said)):
            break
        counts = (sequences.high - sequences.low).sum(axis=0)
        promise = _promise(sequences.columns, hoped, counts, beam)
        open_ended = smallest(promise, beam.width)
        open_ended = open_ended[sequences.columns[:-1, open_ended].min(axis=0) < limit]
        if not len(open_ended):
            break
        sequences = _extended(corpus, sequences.pick(open_ended), aligner, rest, limit, beam)
    return dict(sorted(found.items(), key=lambda item: item[1].cost)[: beam.keep])


def is_tight(words: Words, cost: float, found: dict[Words, Span]) -> bool:
    """Whether the span sounds closer than any part of it."""
    for part in _parts(len(words)):
        if (span := found.get(words[part])) and span.cost <= cost:
            return False
    return True


@cache
def _parts(size: int) -> list[slice]:
    return [slice(at, at + n) for n in range(size - 1, 0, -1) for at in range(size - n + 1)]


def word_ranges(corpus: Corpus, words: Ints) -> tuple[Ints, Ints]:
    """[shard, word]: the ranges of suffixes that begin with each word."""
    shards = list(zip(corpus.searched, corpus.local_ids, strict=False))
    low, high = (
        np.array([shard.word_offsets[local[words] + step] for shard, local in shards])
        for step in (0, 1)
    )
    return low, high


def _promise(columns: Floats, hoped: Floats, counts: Ints, beam: Beam) -> Floats:
    """The hoped-for cost of a span that begins with each sequence and goes on."""
    partial = (columns[1:-1] + hoped[1:-1]).min(axis=0, initial=np.inf)
    promise: Floats = partial - beam.per_log_count * np.log(np.maximum(counts, 1))
    return promise


def _single_words(corpus: Corpus, aligner: Aligner, hoped: Floats, beam: Beam) -> _Sequences:
    columns = corpus.sounds.forwards.advance(aligner, aligner.start)
    columns[:, corpus.searched_counts == 0] = np.inf
    promise = _promise(columns, hoped, corpus.searched_counts, beam)
    words = np.union1d(smallest(columns[-1], beam.keep), smallest(promise, beam.width))
    return _Sequences(words[:, None], columns[:, words], *word_ranges(corpus, words))


def _extended(
    corpus: Corpus, parents: _Sequences, aligner: Aligner, rest: Floats, limit: float, beam: Beam
) -> _Sequences:
    size = len(corpus.vocabulary)
    least_rest = rest[1:-1].min(axis=0)
    least_spent = parents.columns[1:-1].min(axis=0)
    parts = []
    for number, shard in enumerate(corpus.searched):
        owners, words, low, high = shard.continuations(
            parents.low[number], parents.high[number], parents.words.shape[1]
        )
        words = corpus.global_ids[number][words]
        near = np.flatnonzero(least_spent[owners] + least_rest[words] < limit)
        owners, words = owners[near], words[near]
        estimates = np.full(len(near), np.inf, np.float32)
        for spent, added in zip(parents.columns[1:-1], rest[1:-1], strict=True):
            np.minimum(estimates, spent[owners] + added[words], out=estimates)
        # A sequence has one estimate in every shard, so the best overall are among these.
        best = smallest(estimates, 2 * beam.width)
        keys = owners[best] * size + words[best]
        parts.append((keys, estimates[best], low[near[best]], high[near[best]]))

    keys, firsts = np.unique(np.concatenate([part[0] for part in parts]), return_index=True)
    lows, highs = np.zeros((2, len(parts), len(keys)), np.int64)
    for number, (shard_keys, _, low, high) in enumerate(parts):
        rows = np.searchsorted(keys, shard_keys)
        lows[number, rows], highs[number, rows] = low, high
    best = smallest(np.concatenate([part[1] for part in parts])[firsts], 2 * beam.width)
    owners, words = np.divmod(keys[best], size)
    columns = WordBatch(corpus.sounds, words).advance(aligner, parents.columns[:, owners])
    spans = np.column_stack((parents.words[owners], words))
    return _Sequences(spans, columns, lows[:, best], highs[:, best])
