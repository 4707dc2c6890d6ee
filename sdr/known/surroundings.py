"""The words around a place that may tell what is being spoken of."""

from collections.abc import Callable
from functools import partial

import numpy as np

from sdr.helpers.arrays import Flags, Ints, changes, expand
from sdr.index.corpus.corpus import Corpus

_REACH, _STORY = 50, 250  # tokens on each side
_CAPITALS = 0.6  # a smoothed share, which a name that stands only once must still reach
_TELLING = -7.5  # log probability in English, above which a word says nothing of a topic


def telling_words(corpus: Corpus, starts: Ints, ends: Ints) -> tuple[Ints, Ints, Ints]:
    """The distinct uncommon words around some places: each, how far off, and its place's row."""
    return _around(corpus, starts, ends, _REACH, lambda words: corpus.english[words] < _TELLING)


def names_in_story(corpus: Corpus, starts: Ints, ends: Ints) -> tuple[Ints, Ints, Ints]:
    """The same for names, which tell of a story from further off."""
    return _around(corpus, starts, ends, _STORY, partial(are_names, corpus))


def are_names(corpus: Corpus, words: Ints) -> Flags:
    is_name: Flags = (abs(corpus.capital_share[words]) > _CAPITALS) & (corpus.english[words] < -8.5)
    return is_name


def _around(
    corpus: Corpus, starts: Ints, ends: Ints, reach: int, counts: Callable[[Ints], Flags]
) -> tuple[Ints, Ints, Ints]:
    recordings = corpus.recording_of(starts)
    firsts = corpus.recording_starts[recordings]
    low = np.maximum(starts - reach, firsts)
    high = np.minimum(ends + reach, firsts + corpus.recording_sizes[recordings])
    nearby = _covered(low, high)
    words = corpus.tokens(nearby)
    is_telling = (words > 0) & counts(words)
    nearby, words = nearby[is_telling], words[is_telling]
    cells, rows = expand(nearby.searchsorted(low), nearby.searchsorted(high))
    distances = np.maximum(starts[rows] - nearby[cells], nearby[cells] + 1 - ends[rows])
    keys = (rows * len(corpus.vocabulary) + words[cells]) * (reach + 1) + distances
    keys = np.sort(keys[distances > 0])
    cells, distances = np.divmod(keys, reach + 1)
    nearest = changes(cells)
    rows, words = np.divmod(cells[nearest], len(corpus.vocabulary))
    return words, distances[nearest], rows


def _covered(low: Ints, high: Ints) -> Ints:
    """Each position in any of the ranges, in order."""
    order = low.argsort()
    reached = np.append(0, np.maximum.accumulate(high[order]))[:-1]
    return expand(np.maximum(low[order], reached), np.maximum(high[order], reached))[0]
