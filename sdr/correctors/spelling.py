"""Candidate corrections by shared character bigrams."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from sdr.helpers.arrays import smallest

CANDIDATES = 8
_LENGTH_GAP = 2  # a long word shares many bigrams by chance


def bigrams(word: str) -> set[str]:
    """Its edges count as characters, so that a word of one letter has some."""
    padded = f" {word} "
    return {padded[at : at + 2] for at in range(len(word) + 1)}


class BigramIndex:
    """`words` come most frequent first, which settles ties."""

    def __init__(self, words: Sequence[str]) -> None:
        holders = defaultdict(list)
        for number, word in enumerate(words):
            for bigram in bigrams(word):
                holders[bigram].append(number)
        self._words = words
        self._holders = {bigram: np.array(numbers) for bigram, numbers in holders.items()}
        self._lengths = np.array([len(word) for word in words], np.int64)

    def candidates(self, word: str) -> list[str]:
        """The other words that share the most bigrams with it."""
        shared = np.zeros(len(self._words))
        for bigram in bigrams(word) & self._holders.keys():
            shared[self._holders[bigram]] += 1
        near = np.flatnonzero((shared > 0) & (abs(self._lengths - len(word)) <= _LENGTH_GAP))
        best = (self._words[number] for number in near[smallest(-shared[near], CANDIDATES + 1)])
        return [other for other in best if other != word][:CANDIDATES]
