"""The paper's method over a grid of window sizes w and minimum context counts c."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping

import numpy as np

from sdr.eval.alignment import AlignedRecording
from sdr.eval.counts import Counts
from sdr.eval.judging import judge
from sdr.eval.measures import Row, rates
from sdr.helpers.arrays import Floats, Ints
from sdr.index.shards.shard import SORTED_DEPTH
from sdr.index.snapshot import Snapshot
from sdr.linking.searching import LONGEST_TARGET
from sdr.repair.context import Context
from sdr.repair.paper import PaperMethod, paper_context, phonetic_distances, sliding_window
from sdr.repair.target import Places, Target
from sdr.results import Hit
from sdr.search.describing_hits import describe
from sdr.search.query import literal_term
from sdr.search.term_matches import Judge, find

WINDOWS = (2, 6, 8, 10, 14, 20)
MIN_CONTEXTS = (1, 2, 3, 4, 5)
GRID = [(w, c) for w in WINDOWS for c in MIN_CONTEXTS if c <= w]
_METHOD = PaperMethod()


class Sweep:
    """Counts per (w, c), pooled over the queries that are added.

    They equal those of a search at each setting, but the costly phonetic alignment, which
    depends on neither w nor c, is done once.
    """

    def __init__(self, snapshot: Snapshot, aligned: Mapping[str, AlignedRecording]) -> None:
        self.snapshot, self.aligned = snapshot, aligned
        self._judged = [n for n, name in enumerate(snapshot.corpus.recordings) if name in aligned]
        self.candidates: Counter[tuple[int, int]] = Counter()
        self.counts: dict[tuple[int, int], Counts] = defaultdict(Counts)

    def add(self, query: str, exact_hits: list[Hit]) -> None:
        found = dict(self._repairs(query))
        for cell in GRID:
            self.counts[cell] += judge(query, exact_hits + found.get(cell, []), self.aligned).counts

    def rows(self) -> list[Row]:
        return [
            {
                "w": w,
                "c": c,
                "candidates": self.candidates[w, c],
                "lost": counts.lost,
                "proposed": counts.proposed,
                "right_repairs": counts.repair,
                "false_repairs": counts.false_repair,
            }
            | {name: rate for name, rate in rates(counts).items() if name.startswith("repair")}
            for (w, c), counts in self.counts.items()
        ]

    def _repairs(self, query: str) -> Iterator[tuple[tuple[int, int], list[Hit]]]:
        target = find(self.snapshot, literal_term(query), Judge(exact=True)).target
        if len(target.tokens) > LONGEST_TARGET or not target.sounds:
            return
        contexts = [paper_context(target, PaperMethod(window=w)) for w in WINDOWS]
        reached = np.concatenate([self._count_candidates(target, each) for each in contexts])
        places, distances = _sound_alikes(target, np.unique(reached))
        for context in contexts if len(places) else []:
            support = _context_words(context, places)
            for c in MIN_CONTEXTS:
                rows = np.flatnonzero(support >= c)
                rows = rows[places.pick(rows).without_overlaps(distances[rows])]
                hits = describe(
                    self.snapshot,
                    query,
                    query,
                    places.pick(rows),
                    [("repair", 1 - distance, None) for distance in distances[rows].tolist()],
                )
                yield (context.window, c), list(hits)

    def _count_candidates(self, target: Target, context: Context) -> Ints:
        """Tally the words that the sliding window marks, and return those it marks at c = 1."""
        centres = sliding_window(context, 1)
        centres = centres[np.isin(target.corpus.recording_of(centres), self._judged)]
        centres = centres[target.may_repair(Places(centres, centres + 1))]
        support = context.around(Places(centres, centres + 1))[1].sum(axis=1)
        for c in MIN_CONTEXTS:
            self.candidates[context.window, c] += int(np.count_nonzero(support >= c))
        return centres


def _sound_alikes(target: Target, centres: Ints) -> tuple[Places, Floats]:
    """The short spans through any of the centres that are within the distance limit."""
    sizes = range(1, min(len(target.tokens) + 1, SORTED_DEPTH) + 1)
    starts = [np.unique(centres[:, None] - np.arange(size)) for size in sizes]
    ends = [first + size for first, size in zip(starts, sizes, strict=True)]
    places = Places(np.concatenate(starts), np.concatenate(ends))
    places = places.pick(target.may_repair(places))
    distances = phonetic_distances(target, places)
    close = distances <= _METHOD.max_distance
    return places.pick(close), distances[close]


def _context_words(context: Context, places: Places) -> Ints:
    """Per place, the most context words around any of its words that survives KL pruning."""
    centres = places.positions().ravel()
    words, observed = context.around(Places(centres, centres + 1))
    divergences = context.divergence(context.corpus.tokens(centres), words, observed)
    support = observed.sum(axis=1) * (divergences >= _METHOD.min_divergence)
    most: Ints = support.reshape(len(places), -1).max(axis=1)
    return most
