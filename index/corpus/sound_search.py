"""Find the spans of words that sound most like a pronunciation.

The search walks the distinct word sequences of the archive, not its tokens. It aligns the
query with every word of the vocabulary, keeps the words that make a promising start, and
extends them through the sorted suffixes, one word at a time.
"""

from dataclasses import dataclass
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from sdr.helpers.arrays import Floats, Ints, smallest
from sdr.helpers.second_thread import meanwhile
from sdr.index.corpus.corpus import Corpus
from sdr.index.corpus.sounds import Trees
from sdr.kernels import loops
from sdr.phonetics.alignment import Aligner
from sdr.phonetics.costs import EditCosts

Words = tuple[int, ...]
_MANY_WORDS = 20_000  # aligning fewer is not worth a thread
_TABLES = (
    "tokens",
    "suffixes",
    "word_pairs",
    "pair_words",
    "pair_offsets",
    "third_words",
    "global_ids",
)


class Span(NamedTuple):
    cost: float
    ranges: Ints  # [low or high, searched shard]: the suffixes that begin with the span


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
    ranges: Ints  # [low or high, searched shard, sequence]

    def pick(self, rows: Ints) -> "_Sequences":
        return _Sequences(self.words[rows], self.columns[:, rows], self.ranges.take(rows, axis=2))


class _Rest:
    """The least that each word, and whatever follows it, adds after each phone of the query."""

    def __init__(self, corpus: Corpus, backwards: Aligner, hoped: Floats) -> None:
        start, trees = np.minimum(hoped[::-1], backwards.start), corpus.sounds.backwards
        shape = len(corpus.vocabulary), len(_padded(hoped[:, 0]))
        self.by_word = np.full(shape, np.inf, np.float32)  # [word, phones from the end]
        self.least = _walked(corpus, backwards, trees, start, 0 * hoped, self.by_word)[1]


def _walked(
    corpus: Corpus, aligner: Aligner, trees: Trees, start: Floats, ahead: Floats, out: Floats
) -> Floats:
    """Align every word. Gives its last row, and the least of its inner rows with `ahead` added."""
    only_last = np.append(np.full(len(start) - 1, np.inf), 0)
    added = np.array((_padded(only_last, np.inf), _inner(ahead[:, 0])))
    totals = np.full((2, len(corpus.vocabulary)), np.inf, np.float32)
    edits, base, column = map(_padded, (aligner._edits, aligner.start[:, 0], start[:, 0]))
    loops.walk(edits, base, column, added, trees, totals, out)
    return totals


def _padded(rows: Floats, filling: float = 0) -> Floats:
    """The kernels take four rows at a time, along the last axis."""
    size = rows.shape[-1]
    padded = np.full((*rows.shape[:-1], size + -size % 4), filling, np.float32)
    padded[..., :size] = rows
    return padded


def _inner(rows: Floats) -> Floats:
    """Padded, and with the first and last row out of reach."""
    padded = _padded(rows, np.inf)
    padded[..., 0] = padded[..., rows.shape[-1] - 1] = np.inf
    return padded


def similar_spans(corpus: Corpus, said: bytes, costs: EditCosts, beam: Beam) -> dict[Words, Span]:
    """The closest spans with their costs, closest first."""
    aligner = Aligner(said, costs, beam.overhang)
    hoped = beam.per_phone * np.arange(len(said), -1, -1, dtype=np.float32)[:, None]
    from_the_end = partial(_Rest, corpus, Aligner(said[::-1], costs, beam.overhang), hoped)
    rest = meanwhile(from_the_end) if len(corpus.vocabulary) > _MANY_WORDS else cache(from_the_end)
    sequences = _single_words(corpus, aligner, hoped, beam)
    found: dict[Words, Span] = {}
    limit = np.inf
    while True:
        totals = sequences.columns[-1]
        best = smallest(totals, beam.keep)
        best = best[totals[best] < limit]
        rows = zip(
            best.tolist(), sequences.words[best].tolist(), totals[best].tolist(), strict=True
        )
        for row, listed, cost in rows:
            if is_tight(words := tuple(listed), cost, found):
                found[words] = Span(cost, sequences.ranges[:, :, row])
        if len(found) >= beam.keep:
            limit = sorted(span.cost for span in found.values())[beam.keep - 1]
        if sequences.words.shape[1] >= min(beam.longest, len(said)):
            break
        counts = (sequences.ranges[1] - sequences.ranges[0]).sum(axis=0)
        promise = _promise(sequences.columns, hoped, np.log(np.maximum(counts, 1)), beam)
        open_ended = smallest(promise, beam.width)
        open_ended = open_ended[sequences.columns[:-1, open_ended].min(axis=0) < limit]
        if not len(open_ended):
            break
        sequences = _extended(corpus, sequences.pick(open_ended), aligner, rest(), limit, beam)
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


def _promise(columns: Floats, hoped: Floats, log_counts: Floats, beam: Beam) -> Floats:
    """The hoped-for cost of a span that begins with each sequence and goes on."""
    begun: Floats = (columns + hoped)[1:-1].min(axis=0, initial=np.inf)
    return begun - beam.per_log_count * log_counts


def _single_words(corpus: Corpus, aligner: Aligner, hoped: Floats, beam: Beam) -> _Sequences:
    trees, no_columns = corpus.sounds.forwards, hoped[:0]
    totals, begun = ends = _walked(corpus, aligner, trees, aligner.start, hoped, no_columns)
    ends[:, np.flatnonzero(corpus.searched_counts == 0)] = np.inf
    promise = begun - beam.per_log_count * corpus.log_counts
    words = np.union1d(smallest(totals, beam.keep), smallest(promise, beam.width))
    columns = aligner.advance(aligner.start, corpus.sounds.of_words(words))
    columns[:, corpus.searched_counts[words] == 0] = np.inf
    ranges = corpus.word_ranges(words)[:, : len(corpus.searched)]
    return _Sequences(words[:, None], columns, ranges)


def _extended(
    corpus: Corpus, parents: _Sequences, aligner: Aligner, rest: _Rest, limit: float, beam: Beam
) -> _Sequences:
    size, keep = len(corpus.vocabulary), 2 * beam.width
    records = loops.continuations(
        [corpus.column(name).handle for name in _TABLES],
        parents.ranges,
        parents.words.shape[1],
        _inner(parents.columns[::-1].T),
        rest.by_word,
        rest.least,
        limit,
        keep,
    )
    shards, owners, words, low, high, estimates = np.frombuffer(records, np.int64).reshape(-1, 6).T
    keys, firsts, rows = np.unique(owners * size + words, return_index=True, return_inverse=True)
    ranges = np.zeros((2, len(corpus.searched), len(keys)), np.int64)
    ranges[:, shards, rows] = low, high
    best = smallest(estimates[firsts].view(float), keep)
    owners, words = np.divmod(keys[best], size)
    columns = aligner.advance(parents.columns[:, owners], corpus.sounds.of_words(words))
    return _Sequences(np.column_stack((parents.words[owners], words)), columns, ranges[:, :, best])
