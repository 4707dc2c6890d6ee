"""A target's context list, and the evidence that it gives about a place."""

import numpy as np

from sdr.cooccur.counts import window_places
from sdr.cooccur.divergence import kl_divergence, near_probability
from sdr.cooccur.pmi import context_list
from sdr.helpers.arrays import Flags, Floats, Ints
from sdr.repair.target import Places, Target

CONTEXT_LENGTH = 100
_SEEN_TWICE_FROM = 5  # occurrences of the target


class Context:
    def __init__(self, target: Target, window: int, length: int = CONTEXT_LENGTH) -> None:
        self.corpus, self.window = target.corpus, window
        self.count = len(target.written)
        self.together = target.neighbours(window)
        self.together[[self.corpus.ids[token] for form in target.forms for token in form]] = 0
        least = 2 if self.count >= _SEEN_TWICE_FROM else 1
        self.ranked = context_list(self.together, self.count, self.corpus.counts, length, least)
        self.pmi = np.zeros(len(self.together))
        self.pmi[self.ranked.words] = self.ranked.pmi
        self.listed = np.zeros(len(self.together), bool)
        self.listed[self.ranked.words] = True

    def around(self, places: Places) -> tuple[Ints, Flags]:
        """The words in each place's window, and which are context words (each counted once)."""
        words = self.corpus.tokens(window_places(places.starts, places.ends, self.window))
        words.sort(axis=1)
        return words, self.listed[words] & (np.diff(words, axis=1, prepend=0) != 0)

    def divergence(self, heard: Ints, words: Ints, observed: Flags) -> Floats:
        """The KL divergence between the target and each heard word, over `around`'s words."""
        rows, columns = np.nonzero(observed)
        together = np.ones(words.shape, np.int64)
        together[rows, columns] = self.corpus.near_counts(
            heard[rows], words[rows, columns], self.window
        )
        p = near_probability(self.together[words], self.count)
        q = near_probability(np.maximum(together, 1), self.corpus.counts[heard][:, None])
        return kl_divergence(p, q, observed)
