"""Array types and the few array idioms that every layer uses."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.integer[Any]]
Floats = NDArray[np.floating[Any]]
Flags = NDArray[np.bool_]


def expand(starts: Ints, ends: Ints) -> tuple[Ints, Ints]:
    """Every index in the ranges [start, end), with the number of the range it came from."""
    sizes = ends.astype(np.int64) - starts
    owners = np.repeat(np.arange(len(sizes)), sizes)
    return np.arange(len(owners)) + (starts - offsets(sizes)[:-1])[owners], owners


def offsets(sizes: Ints | list[int]) -> Ints:
    """Where each of a row of blocks begins, and where the last one ends."""
    return np.concatenate(([0], np.cumsum(sizes, dtype=np.int64)))


def block_of(starts: Ints, places: Ints) -> Ints:
    """The block that holds each place, given where the blocks begin."""
    return np.searchsorted(starts, places, side="right") - 1


def changes(*columns: Ints) -> Ints:
    """The indices at which a run of equal rows begins."""
    new = np.zeros(len(columns[0]), bool)
    new[:1] = True
    for column in columns:
        new[1:] |= column[1:] != column[:-1]
    return np.flatnonzero(new)


def smallest(values: Floats, count: int) -> Ints:
    """Indices of the smallest values, in order. Ties go to the lower index."""
    near = np.arange(len(values))
    if len(values) > count:
        near = np.flatnonzero(values <= np.partition(values, count - 1)[count - 1])
    return near[np.argsort(values[near], kind="stable")[:count]]
