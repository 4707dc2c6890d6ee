"""The lattice of phones that may have been said, and the search for domain words in it."""

from collections.abc import Iterator, Mapping

import numpy as np

from sdr.helpers.arrays import Floats, smallest
from sdr.phonetics.confusions import PhonePosteriors
from sdr.transcripts.tokens import Tokens

DEPTH = 10  # phones in each column of the lattice, as in the paper


class PhoneLattice:
    """Each heard phone has a column of its likeliest sources, and so has each gap between two.

    The search walks a tree of the lexicon's pronunciations. Its state is the cost of reaching each
    node, in nats beyond taking every phone as it was heard.
    """

    def __init__(self, posteriors: PhonePosteriors, lexicon: Mapping[Tokens, bytes]) -> None:
        table = posteriors.table
        with np.errstate(divide="ignore"):
            costs = np.log(table.diagonal()[:, None] / table)
        costs[table < np.sort(table, axis=1)[:, [-DEPTH]]] = np.inf
        nodes = {b"": 0}
        for phones in lexicon.values():
            for length in range(1, len(phones) + 1):
                nodes.setdefault(phones[:length], len(nodes))
        self._entries = list(lexicon)
        self._ends = np.array([nodes[phones] for phones in lexicon.values()], np.intp)
        self._parents = np.array([nodes[prefix[:-1]] for prefix in nodes])
        self._dropping = costs[:, -1].tolist()
        self._entering = costs[:, [prefix[-1] if prefix else 0 for prefix in nodes]].astype("f4")
        self._entering[:, 0] = np.inf
        root = np.where(np.arange(len(nodes)), np.inf, 0).astype("f4")
        self.start = self._past_gap(root)

    def advance(self, state: Floats, heard: bytes) -> Floats:
        for phone in heard:
            replaced = state.take(self._parents) + self._entering[phone]
            state = self._past_gap(np.minimum(replaced, state + self._dropping[phone]))
        return state

    def entries(self, state: Floats, count: int) -> Iterator[tuple[Tokens, float]]:
        """The entries of the lexicon that the lattice spells most cheaply, with their costs."""
        costs = state.take(self._ends)
        reached = np.flatnonzero(np.isfinite(costs))
        for entry in reached[smallest(costs[reached], count)].tolist():
            yield self._entries[entry], float(costs[entry])

    def _past_gap(self, state: Floats) -> Floats:
        passed: Floats = np.minimum(state, state.take(self._parents) + self._entering[-1])
        return passed
