"""Sarma and Palmer's method: a sliding window, KL pruning, then weighted phonetic alignment."""

from dataclasses import dataclass

import numpy as np

from sdr.cooccur.counts import check_window
from sdr.errors import QueryError
from sdr.helpers.arrays import Flags, Floats, Ints, expand, offsets
from sdr.index.shards.shard import SORTED_DEPTH
from sdr.phonetics.alignment import Aligner
from sdr.phonetics.costs import articulatory_costs
from sdr.repair.context import Context
from sdr.repair.target import Places, ScoredPlaces, Target


@dataclass(frozen=True, kw_only=True)
class PaperMethod:
    """Settings for the three hard filters of the paper."""

    window: int | None = None  # w; the archive's own unless given
    min_context: int = 2  # c
    context_length: int = 50
    min_divergence: float = -1.0  # it is not renormalised, so it can be negative
    max_distance: float = 0.085  # per phone of the query

    def __post_init__(self) -> None:
        if self.window is not None:
            check_window(self.window)
        if self.min_context < 1 or self.context_length < 1:
            raise QueryError("The minimum context and the context length must be 1 or more.")
        if not 0 <= self.max_distance <= 1:
            raise QueryError(f"The distance limit is {self.max_distance}. Choose 0 to 1.")


def paper_context(target: Target, method: PaperMethod) -> Context:
    return Context(target, method.window or target.corpus.window, method.context_length)


def paper_repairs(target: Target, method: PaperMethod) -> ScoredPlaces:
    """The paper gives no probability, so a repair scores one minus its phonetic distance."""
    context = paper_context(target, method)
    centres = sliding_window(context, method.min_context)
    places, centres = _spans_through(centres, min(len(target.tokens) + 1, SORTED_DEPTH))
    rows = np.flatnonzero(_of_like_length(target, places, method.max_distance))
    rows = rows[target.may_repair(places.pick(rows))]
    places, centres = places.pick(rows), centres[rows]
    # The filters commute, and the divergence costs more, so it comes last.
    distances = phonetic_distances(target, places)
    close = np.flatnonzero(distances <= method.max_distance)
    words, observed = context.around(Places(centres[close], centres[close] + 1))
    divergences = context.divergence(target.corpus.tokens(centres[close]), words, observed)
    kept = close[divergences >= method.min_divergence]
    repairs = ScoredPlaces(places.pick(kept), 1 - distances[kept])
    return repairs.pick(repairs.places.without_overlaps(distances[kept]))


def sliding_window(context: Context, min_context: int) -> Ints:
    """The positions whose window holds at least `min_context` different context words."""
    corpus = context.corpus
    half = context.window // 2
    steps = np.delete(np.arange(-half, half + 1), half)
    in_window = np.zeros(corpus.offsets[-1], np.uint8)
    for word in context.ranked.words:
        # An index that is repeated still adds only one, so each word counts once.
        in_window[corpus.find([corpus.vocabulary[word]])[:, None] + steps] += 1
    centres = np.flatnonzero(in_window >= min(min_context, 255))
    words: Ints = centres[corpus.tokens(centres) > 0]
    return words


def phonetic_distances(target: Target, places: Places) -> Floats:
    """The cost per query phone of the best alignment with the words at each place."""
    if not len(places):
        return np.zeros(0)
    positions, span = expand(places.starts, places.ends)
    words, bounds = target.corpus.tokens(positions), offsets(places.ends - places.starts)
    heard, costs = target.corpus.sounds.in_rows(words, bounds), articulatory_costs()
    distances: Floats = np.min(
        [Aligner(said, costs).distances(heard) / len(said) for said in target.sounds], axis=0
    )
    distances[span[words == 0]] = np.inf  # it runs out of its recording
    openings = [form[0] for form in target.relatives]
    for row in np.flatnonzero(np.isin(words[bounds[:-1]], openings)).tolist():
        if tuple(words[bounds[row] : bounds[row + 1]].tolist()) in target.relatives:
            distances[row] = np.inf
    return distances


def _of_like_length(target: Target, places: Places, max_distance: float) -> Flags:
    """Every phone too many or too few costs a gap, so most spans need no alignment."""
    corpus, gap = target.corpus, articulatory_costs().deletion.min()
    words = corpus.sounds.first[corpus.tokens(np.arange(corpus.offsets[-1]))]
    before = offsets((corpus.sounds.ends - corpus.sounds.starts)[words])
    lengths = before[places.ends] - before[places.starts]
    sizes = {len(said) for said in target.sounds}
    like: Flags = np.any([abs(lengths - n) * gap <= n * max_distance for n in sizes], axis=0)
    return like


def _spans_through(centres: Ints, longest: int) -> tuple[Places, Ints]:
    """Every short span that holds a centre word, since "a rock" is two words, with its centre."""
    before, size = np.array([(b, s) for s in range(1, longest + 1) for b in range(s)]).T
    starts = centres[:, None] - before
    return Places(starts.ravel(), (starts + size).ravel()), np.repeat(centres, len(size))
