"""Which shards to build again as one. Every shard adds to the cost of a query."""

import math
from collections.abc import Mapping

Sizes = Mapping[str | None, int]  # words by shard

_FAN_IN = 6  # fewer are not worth a merge
_FREE_WORDS = 75_000  # about a second's work
_WORDS_PER_NEW_WORD = 8


def affordable(sizes: Sizes, new_words: int, full: int) -> list[str | None]:
    """The smallest shards, as far as merging them keeps a run's cost in step with its input."""
    budget = max(_FREE_WORDS, _WORDS_PER_NEW_WORD * new_words) - new_words
    chosen = []
    for name in _underfull(sizes, full):
        if (budget := budget - sizes[name]) < 0:
            break
        chosen.append(name)
    return chosen if len(chosen) >= _FAN_IN else []


def compactable(sizes: Sizes, new_words: int, full: int) -> list[str | None]:
    """Every shard that is under half full, if that leaves fewer."""
    small = _underfull(sizes, full)
    merged = shards_for(new_words + sum(sizes[name] for name in small), full)
    return small if merged < len(small) + shards_for(new_words, full) else []


def spare(sizes: Sizes, full: int) -> int:
    """How many fewer shards there would be after compacting."""
    small = compactable(sizes, 0, full)
    return len(small) - shards_for(sum(sizes[name] for name in small), full)


def shards_for(words: int, full: int) -> int:
    return math.ceil(words / full)


def _underfull(sizes: Sizes, full: int) -> list[str | None]:
    small = (name for name, words in sizes.items() if words < full / 2)
    return sorted(small, key=lambda name: (sizes[name], str(name)))
