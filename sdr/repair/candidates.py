"""The spans of the archive that sound, or are spelled, most like a target."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sdr.helpers.arrays import Floats, Ints, expand, offsets, smallest
from sdr.index.corpus.corpus import Corpus
from sdr.index.corpus.sound_search import Beam, Span, Words, is_tight, similar_spans
from sdr.index.shards.shard import SORTED_DEPTH
from sdr.phonetics.alignment import Aligner
from sdr.phonetics.costs import EditCosts
from sdr.repair.target import Places, Target

OVERHANG = 2.0  # nats per phone of a swallowed neighbour
LATER_SOUND = 0.5  # added to the cost of every pronunciation but the likeliest
_BY_SOUND, _BY_SPELLING = 150, 10
_SPELLING_DISTANCE = 0.35
_NEIGHBOURS = 4  # on each side
_LOOSE_COST_PER_PHONE = 3.5
_SEARCHED_SOUNDS = 2
_BEAM_WIDTH = 300


@dataclass(frozen=True, eq=False)
class Candidates:
    """Distinct spans, closest in sound first."""

    words: list[Words]
    costs: Floats
    ranges: Ints  # [span, low or high, searched shard]: its stretch of that shard's suffixes

    @cached_property
    def counts(self) -> Ints:
        counts: Ints = (self.ranges[:, 1] - self.ranges[:, 0]).sum(axis=1)
        return counts

    def pick(self, rows: Ints) -> "Candidates":
        words = [self.words[row] for row in rows.tolist()]
        return Candidates(words, self.costs[rows], self.ranges[rows])

    def occurrences(self, corpus: Corpus, at_most: int | None = None) -> tuple[Places, Ints]:
        """The places where the spans stand, or an even sample of each, and which span is where."""
        span, shard = np.nonzero(self.ranges[:, 1] > self.ranges[:, 0])
        low, high = self.ranges[span, :, shard].T
        if at_most is None:
            starts, span = corpus.suffix_ranges(shard, low, high), span.repeat(high - low)
        else:
            counts, taken = self.counts, np.minimum(self.counts, at_most)
            before = offsets(high - low)[:-1] - offsets(counts)[span]  # its own, in earlier shards
            first, end = -(-np.array((before, before + high - low)) * taken[span] // counts[span])
            steps, part = expand(first, end)
            span = span[part]
            ranks = steps * counts[span] // taken[span]
            starts = corpus.suffixes(shard[part], ranks + (low - before)[part])
        sizes = np.fromiter(map(len, self.words), int)
        return Places(starts, starts + sizes[span]), span


def find_candidates(
    target: Target, costs: EditCosts, more: dict[Words, Span] | None = None
) -> Candidates:
    corpus = target.corpus
    extra = 2 if len(target.sounds[0]) < 7 * len(target.tokens) else 3
    longest = min(len(target.tokens) + extra, SORTED_DEPTH)
    beam = Beam(longest, _BY_SOUND, _BEAM_WIDTH, 1.5, 0.5, OVERHANG)
    found: dict[Words, Span] = {}
    for rank, said in enumerate(target.sounds[:_SEARCHED_SOUNDS]):
        for words, span in similar_spans(corpus, said, costs, beam).items():
            cost = span.cost + LATER_SOUND * (rank > 0)
            if words not in found or cost < found[words].cost:
                found[words] = Span(cost, span.ranges)
    ranked = sorted(found.items(), key=lambda item: item[1].cost)
    kept = dict([item for item in ranked if is_tight(item[0], item[1].cost, found)][:_BY_SOUND])
    others = np.append(_spelled_alike(target), _in_its_slot(target))
    kept = (more or {}) | _as_spans(target, others, costs) | kept
    relatives = target.relatives
    size = len(target.tokens)
    ranked = [
        (words, span)
        for words, span in sorted(kept.items(), key=lambda item: (item[1].cost, item[0]))
        if relatives.isdisjoint(words[at : at + size] for at in range(len(words)))
    ]
    shape = (len(ranked), 2, len(corpus.searched))
    return Candidates(
        [words for words, _ in ranked],
        np.array([span.cost for _, span in ranked]),
        np.array([span.ranges for _, span in ranked], int).reshape(shape),
    )


def _spelled_alike(target: Target) -> Ints:
    """A foreign name can be spelled nearly right and still be given quite another sound."""
    corpus = target.corpus
    words, distances = corpus.spellings.within("".join(target.tokens), _SPELLING_DISTANCE)
    searched = corpus.searched_counts[words] > 0
    return words[searched][smallest(distances[searched], _BY_SPELLING)]


def _in_its_slot(target: Target) -> Ints:
    """The words that stand where the target would, beside one of its own rare neighbours."""
    corpus, found = target.corpus, [np.zeros(0, int)]
    for beside, step in (target.written.starts - 1, 1), (target.written.ends, -1):
        words, together = np.unique(corpus.tokens(beside), return_counts=True)
        counts = corpus.counts[words]
        own = words[(words > 0) & (counts < 12 * together) & (counts > together)]
        for word in own[smallest(corpus.english[own], _NEIGHBOURS)]:
            found.append(corpus.tokens(corpus.find([corpus.vocabulary[word]]) + step))
    return np.concatenate(found)


def _as_spans(target: Target, words: Ints, costs: EditCosts) -> dict[Words, Span]:
    corpus, said = target.corpus, target.sounds[0]
    words = np.unique(words[corpus.searched_counts[words] > 0])
    totals = Aligner(said, costs, OVERHANG).distances(corpus.sounds.of_words(words))
    close = totals < _LOOSE_COST_PER_PHONE * len(said)
    ranges = corpus.word_ranges(words[close])[:, : len(corpus.searched)]
    spans = map(Span, totals[close].tolist(), ranges.transpose(2, 0, 1))
    return {(word,): span for word, span in zip(words[close].tolist(), spans, strict=True)}
