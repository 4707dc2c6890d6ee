"""Find the words of a vocabulary that are spelled nearly like a given one."""

from collections.abc import Sequence

import numpy as np
from rapidfuzz import process
from rapidfuzz.distance import Indel

from sdr.helpers.arrays import Floats, Ints, offsets
from sdr.helpers.packed_texts import texts_at


class Spellings:
    def __init__(self, vocabulary: Sequence[str], stored: tuple[Ints, Ints] | None = None) -> None:
        """`stored` are the `lengths` and `letters` of an earlier instance."""
        if stored is None:
            lengths: Ints = np.fromiter(map(len, vocabulary), np.int32, len(vocabulary))
            stored = lengths, _letter_sets(vocabulary, lengths)
        self.vocabulary, (self.lengths, self.letters) = vocabulary, stored

    def within(self, spelling: str, limit: float) -> tuple[Ints, Floats]:
        """The words whose normalised indel distance is below the limit, and those distances."""
        # No letter that the other word lacks can be matched.
        own, size = _letter_sets([spelling], np.array([len(spelling)])), len(spelling)
        unshared = self.letters ^ own
        matched = np.minimum(
            size - np.bitwise_count(unshared & own).astype(np.int32),
            self.lengths - np.bitwise_count(unshared & self.letters),
        )
        words = np.flatnonzero(200 * matched >= int(100 * (1 - limit) - 1) * (self.lengths + size))
        others = texts_at(self.vocabulary, words)
        distances = process.cdist([spelling], others, scorer=Indel.normalized_distance)[0]
        return words[distances < limit], distances[distances < limit]


def _letter_sets(words: Sequence[str], lengths: Ints) -> Ints:
    """A bit per letter that each word holds. The space after each word sets the same one in all."""
    codes = np.frombuffer((" ".join(words) + " ").encode("utf-32-le", "replace"), np.uint32)
    sets: Ints = np.bitwise_or.reduceat(np.uint32(1) << (codes & 31), offsets(lengths + 1)[:-1])
    return sets
