"""Find a word or phrase among the alternatives of confusion networks."""

from bisect import bisect_left
from collections.abc import Sequence

import numpy as np

from sdr.helpers.arrays import Floats, Ints
from sdr.index.corpus.corpus import Corpus
from sdr.index.shards.shard import Shard

Paths = tuple[Ints, Ints, Floats]  # where each begins and ends, and its posterior


def find_in_networks(corpus: Corpus, tokens: Sequence[str]) -> Paths:
    """The written tokens in whose place the words may have been said, with the posteriors.

    Where the recogniser wrote nothing in their place, the word beside the gap stands in.
    """
    found = []
    for shard, offset in zip(corpus.searched, corpus.offsets, strict=False):
        if shard.entry_words:
            first, end, posteriors = _paths(shard, tokens)
            starts, ends = shard.slot_tokens[first, 0], shard.slot_tokens[end - 1, 1]
            starts = starts - (shard.tokens[starts] == 0)
            found.append((starts + offset, np.maximum(ends, starts + 1) + offset, posteriors))
    return _joined(found)


def _paths(shard: Shard, tokens: Sequence[str]) -> Paths:
    """Runs of slots that spell the tokens. An entry such as "anti-war" spells several."""
    spelling: list[Paths] = []  # by the number of tokens, less one
    for size in range(1, len(tokens) + 1):
        slots, posteriors = _entries(shard, tokens[:size])
        parts = [(slots, slots + 1, posteriors)]
        for done, paths in enumerate(spelling, 1):
            parts += _continued(shard, paths, *_entries(shard, tokens[done:size]))
        spelling.append(_joined(parts))
    return spelling[-1]


def _continued(shard: Shard, paths: Paths, slots: Ints, posteriors: Floats) -> list[Paths]:
    """The paths that reach one of some entries, past any slots that may be silent."""
    first, end, chance = paths
    found = []
    while len(slots) and len(first):
        row = np.minimum(slots.searchsorted(end), len(slots) - 1)
        there = slots[row] == end
        found.append((first[there], end[there] + 1, (chance * posteriors[row])[there]))
        chance = chance * shard.slot_silences[end]
        first, end, chance = first[chance > 0], end[chance > 0] + 1, chance[chance > 0]
    return found


def _entries(shard: Shard, tokens: Sequence[str]) -> tuple[Ints, Floats]:
    text = " ".join(tokens)
    word = bisect_left(shard.entry_words, text)
    held = shard.entry_words[word : word + 1] == [text]
    rows = slice(shard.entry_offsets[word], shard.entry_offsets[word + held])
    return shard.entry_slots[rows], shard.entry_posteriors[rows]


def _joined(parts: Sequence[Paths]) -> Paths:
    none = np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0)
    first, end, posteriors = map(np.concatenate, zip(none, *parts, strict=True))
    return first, end, posteriors
