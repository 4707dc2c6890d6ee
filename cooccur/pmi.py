"""Pointwise mutual information, and the context list that it ranks (Sarma and Palmer, 2.1)."""

from dataclasses import dataclass

import numpy as np

from sdr.helpers.arrays import Floats, Ints


def pmi(together: Floats | Ints, count_x: float, count_y: Ints, total: int) -> Floats:
    """I(x, y) = log p(x, y) / (p(x) p(y)), where each p is a count divided by `total`."""
    information: Floats = np.log(together * float(total) / (float(count_x) * count_y))
    return information


@dataclass(frozen=True, eq=False)
class ContextList:
    """The words that keep a target company, highest PMI first."""

    words: Ints
    together: Ints
    pmi: Floats


def context_list(
    together: Ints, target_count: int, counts: Ints, length: int, min_together: int
) -> ContextList:
    """Rank a target's neighbours. `together` and `counts` are indexed by word id.

    PMI is highest for a word seen once, next to the target by chance: hence `min_together`.
    """
    words = np.flatnonzero(together >= min_together)
    information = pmi(together[words], target_count, counts[words], int(counts.sum()))
    best = np.lexsort((-together[words], -information.round(9)))[:length]
    return ContextList(words[best], together[words[best]], information[best])
