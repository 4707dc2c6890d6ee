"""The units of a noisy channel: a word's syllables, or for the baseline the word itself."""

import math
from collections.abc import Callable, Iterable
from functools import lru_cache
from itertools import chain

from rapidfuzz.distance import Levenshtein

from sdr.correctors.noisy_channel import Units, alike
from sdr.correctors.sounds import Sounds, syllables
from sdr.helpers.arrays import smallest
from sdr.phonetics.alignment import Aligner, Batch, align
from sdr.phonetics.costs import articulatory_costs
from sdr.phonetics.phones import encode

_NEIGHBOURS = 6
_SHARPNESS = 4.0  # nats for each unit of articulatory distance
_CHANGED = 0.05  # how likely the nearest other syllable is, against the right one


class Words:
    name = "words"

    def __init__(self, sounds: Sounds | None = None) -> None:
        self.sounds = Sounds() if sounds is None else sounds
        self.of_word = lru_cache(None)(self._of_word)

    def of(self, words: Iterable[str]) -> Units:
        return tuple(chain.from_iterable(map(self.of_word, words)))

    def difference(self, said: Units, heard: Units) -> float:
        """Phones that differ: what training aligns by."""
        return Levenshtein.distance(*(b"".join(map(self._phones, side)) for side in (said, heard)))

    def likeness(self, said: str, heard: str) -> float:
        return alike(said, heard)

    def neighbours_among(self, units: list[str]) -> Callable[[str], list[str]]:
        """What gives the units that are worth trying for a heard one, though never seen for it."""
        return lambda heard: []

    def _of_word(self, word: str) -> Units:
        return (word,)

    def _phones(self, unit: str) -> bytes:
        return self.sounds[unit]


class Syllables(Words):
    """A syllable is written "K-AE-T". A word with no pronunciation is one unit, as spelled."""

    name = "syllables"

    def likeness(self, said: str, heard: str) -> float:
        if said == heard or not (self._phones(said) and self._phones(heard)):
            return alike(said, heard)
        cost = align(self._phones(said), self._phones(heard), articulatory_costs()).cost
        return _CHANGED * math.exp(-_SHARPNESS * cost)

    def neighbours_among(self, units: list[str]) -> Callable[[str], list[str]]:
        spoken = [unit for unit in units if self._phones(unit)]
        batch = Batch.of([self._phones(unit) for unit in spoken]) if spoken else None

        def neighbours(heard: str) -> list[str]:
            if batch is None or not self._phones(heard):
                return []
            distances = Aligner(self._phones(heard), articulatory_costs()).distances(batch)
            return [spoken[at] for at in smallest(distances, _NEIGHBOURS + 1)]

        return neighbours

    def _of_word(self, word: str) -> Units:
        return syllables(self.sounds[word]) or (f"#{word}",)

    def _phones(self, unit: str) -> bytes:
        return _syllable_phones(unit)


@lru_cache(2**16)
def _syllable_phones(unit: str) -> bytes:
    return b"" if unit.startswith("#") else encode(unit.replace("-", " "))
