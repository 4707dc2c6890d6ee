"""A list of strings in arrays, which can be mapped from a file and used without reading it."""

import zlib
from bisect import bisect_left
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Self, overload

import numpy as np

from sdr.helpers.arrays import Ints, expand, offsets

_FEW = 30  # strings, which are quicker to look up one by one
_ERRORS = "surrogatepass"  # a name that comes from a file's may hold anything


class PackedTexts(Sequence[str]):
    """`encoded` holds each string and a zero byte. `order` lists them by their rising `hashes`."""

    def __init__(self, encoded: Ints, bounds: Ints, hashes: Ints, order: Ints) -> None:
        self.arrays = encoded, bounds, hashes, order
        # A memoryview gives one item several times faster than an array does.
        self._encoded, self._bounds, self._hashes, self._order = (a.data for a in self.arrays)

    @classmethod
    def of(cls, texts: Sequence[str]) -> Self:
        each = [text.encode("utf-8", _ERRORS) for text in texts]
        hashes = np.fromiter(map(zlib.crc32, each), np.uint32, len(each))
        order = hashes.argsort(kind="stable").astype(np.uint32)
        bounds = offsets(np.fromiter(map(len, each), np.int64, len(each)) + 1)
        bounds = bounds.astype(np.uint32) if bounds[-1] < 2**32 else bounds
        return cls(np.frombuffer(b"\0".join([*each, b""]), np.uint8), bounds, hashes[order], order)

    def __reduce__(self) -> tuple[type, tuple[Ints, ...]]:
        return PackedTexts, self.arrays

    def __len__(self) -> int:
        return len(self._order)

    @overload
    def __getitem__(self, place: int) -> str: ...
    @overload
    def __getitem__(self, place: slice) -> list[str]: ...
    def __getitem__(self, place: int | slice) -> str | list[str]:
        if isinstance(place, slice):
            return self.take(np.arange(*place.indices(len(self))))
        if place < 0:
            place = range(len(self))[place]
        bounds = self._bounds
        return str(self._encoded[bounds[place] : bounds[place + 1] - 1], "utf-8", _ERRORS)

    def __iter__(self) -> Iterator[str]:
        return iter(self._split(self._encoded, np.arange(len(self))))

    def __contains__(self, text: object) -> bool:
        return self.number(text) is not None

    def take(self, places: Ints) -> list[str]:
        encoded, bounds = self.arrays[:2]
        return self._split(encoded[expand(bounds[places], bounds[places + 1])[0]].data, places)

    def number(self, text: object) -> int | None:
        """The place of a string, if it is there."""
        if isinstance(text, str):
            wanted, bounds = text.encode("utf-8", _ERRORS), self._bounds
            code = zlib.crc32(wanted)
            for row in range(bisect_left(self._hashes, code), len(self._order)):
                if self._hashes[row] != code:
                    break
                place: int = self._order[row]
                if self._encoded[bounds[place] : bounds[place + 1] - 1] == wanted:
                    return place
        return None

    def numbers(self, texts: Sequence[str]) -> Ints:
        """`number` for many strings at once, with 0 for one that is not there."""
        _, _, hashes, order = self.arrays
        codes = np.array([zlib.crc32(text.encode("utf-8", _ERRORS)) for text in texts], np.uint32)
        rows = hashes.searchsorted(codes).clip(max=len(hashes) - 1)
        held = np.flatnonzero(hashes[rows] == codes)
        places = np.zeros(len(texts), np.int64)
        places[held] = order[rows[held]]
        for row, found in zip(held.tolist(), self.take(places[held]), strict=True):
            if found != texts[row]:  # another string with the same hash
                places[row] = self.number(texts[row]) or 0
        return places

    def _split(self, encoded: memoryview, places: Ints) -> list[str]:
        texts = str(encoded, "utf-8", _ERRORS).split("\0")[:-1]
        return texts if len(texts) == len(places) else [self[place] for place in places.tolist()]


class _Numbers(Mapping[str, int]):
    def __init__(self, texts: PackedTexts) -> None:
        self.texts = texts

    def __getitem__(self, text: str) -> int:
        if (place := self.texts.number(text)) is None:
            raise KeyError(text)
        return place

    def get(self, text: str, default: Any = None) -> Any:
        place = self.texts.number(text)
        return default if place is None else place

    def __contains__(self, text: object) -> bool:
        return self.texts.number(text) is not None

    def __iter__(self) -> Iterator[str]:
        return iter(self.texts)

    def __len__(self) -> int:
        return len(self.texts)


def numbers_of(texts: Sequence[str]) -> Mapping[str, int]:
    """The place of each of some distinct strings."""
    if isinstance(texts, PackedTexts):
        return _Numbers(texts)
    return dict(zip(texts, range(len(texts)), strict=True))


def places_of(numbers: Mapping[str, int], texts: Sequence[str]) -> Ints:
    """Each string's place by `numbers_of`, or 0. Their list must not be empty."""
    if isinstance(numbers, _Numbers) and len(texts) > _FEW:
        return numbers.texts.numbers(texts)
    return np.array([numbers.get(text, 0) for text in texts], np.int64)


def texts_at(texts: Sequence[str], places: Ints) -> list[str]:
    if isinstance(texts, PackedTexts):
        return texts.take(places)
    return [*map(texts.__getitem__, places.tolist())]
