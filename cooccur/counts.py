"""Windowed co-occurrence counts: w/2 words to the left and w/2 to the right of each word.

Words are ids. Id 0 is the padding between recordings, which is wider than half of any window
and is never counted, so no window reaches from one recording into the next.
"""

import numpy as np

from sdr.errors import QueryError
from sdr.helpers.arrays import Ints

DEFAULT_WINDOW = 14
MIN_WINDOW, MAX_WINDOW = 2, 40
PADDING = MAX_WINDOW // 2


def check_window(window: int) -> None:
    if not MIN_WINDOW <= window <= MAX_WINDOW:
        raise QueryError(f"The window is {window} words. Choose {MIN_WINDOW} to {MAX_WINDOW}.")


def count_windows(tokens: Ints, vocabulary_size: int, window: int) -> tuple[Ints, Ints, Ints]:
    """c(x, y) for every pair of words, as sparse rows: row starts, each y, each count."""
    from scipy.sparse import csr_array  # slow to import, and a search does not need it

    shape = (vocabulary_size, vocabulary_size)
    rightwards = csr_array(shape, dtype=np.int32)
    for distance in range(1, window // 2 + 1):
        left, right = tokens[:-distance], tokens[distance:]
        words = (left != 0) & (right != 0)
        ones = np.ones(np.count_nonzero(words), np.int32)
        rightwards += csr_array((ones, (left[words], right[words])), shape=shape)
    counts = (rightwards + rightwards.T).tocsr()
    counts.sort_indices()
    return counts.indptr, counts.indices, counts.data


def window_places(starts: Ints, ends: Ints, window: int) -> Ints:
    """The positions around each span [start, end), a row per span, left half then right half."""
    half = window // 2
    places = starts[:, None] + np.arange(-half, half)
    places[:, half:] += (ends - starts)[:, None]
    return places
