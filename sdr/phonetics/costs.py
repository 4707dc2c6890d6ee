"""What it costs to hear one symbol for another: set from articulation, or learned from errors."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from sdr.helpers.arrays import Floats
from sdr.phonetics.phones import PHONES

LETTERS = "abcdefghijklmnopqrstuvwxyz#"  # "#" stands for every other character
_RARITY_WEIGHT = 0.6
_LEAST_EDIT = 0.3


@dataclass(frozen=True, eq=False)
class EditCosts:
    substitution: Floats  # [said, heard]
    deletion: Floats  # [said]
    insertion: Floats  # [heard]


# Height, backness, rounding, glide.
_VOWELS = {
    "IY": (1.0, 0.0, 0, 0), "IH": (0.8, 0.2, 0, 0), "EY": (0.6, 0.0, 0, 1), "EH": (0.4, 0.1, 0, 0),
    "AE": (0.1, 0.1, 0, 0), "AA": (0.0, 0.8, 0, 0), "AO": (0.3, 1.0, 1, 0), "OW": (0.6, 1.0, 1, 1),
    "UH": (0.8, 0.8, 1, 0), "UW": (1.0, 1.0, 1, 0), "AH": (0.5, 0.5, 0, 0), "ER": (0.5, 0.5, 1, 0),
    "AY": (0.1, 0.3, 0, 1), "AW": (0.1, 0.6, 1, 1), "OY": (0.4, 0.7, 1, 1),
}  # fmt: skip
# Place (lips to glottis), closure (approximant to stop), voice, nasality.
_CONSONANTS = {
    "P": (0.0, 1.0, 0, 0), "B": (0.0, 1.0, 1, 0), "M": (0.0, 1.0, 1, 1), "W": (0.0, 0.0, 1, 0),
    "F": (0.1, 0.6, 0, 0), "V": (0.1, 0.6, 1, 0), "TH": (0.25, 0.6, 0, 0), "DH": (0.25, 0.6, 1, 0),
    "T": (0.4, 1.0, 0, 0), "D": (0.4, 1.0, 1, 0), "N": (0.4, 1.0, 1, 1), "S": (0.4, 0.6, 0, 0),
    "Z": (0.4, 0.6, 1, 0), "L": (0.35, 0.15, 1, 0), "R": (0.5, 0.0, 1, 0), "SH": (0.6, 0.6, 0, 0),
    "ZH": (0.6, 0.6, 1, 0), "CH": (0.6, 0.8, 0, 0), "JH": (0.6, 0.8, 1, 0), "Y": (0.7, 0.0, 1, 0),
    "K": (0.8, 1.0, 0, 0), "G": (0.8, 1.0, 1, 0), "NG": (0.8, 1.0, 1, 1), "HH": (1.0, 0.5, 0, 0),
}  # fmt: skip
_SEMIVOWELS = ({"ER", "R"}, {"IY", "Y"}, {"UW", "W"})
VOWELS = bytes(PHONES.index(vowel) for vowel in _VOWELS)


def _articulatory_distance(said: str, heard: str) -> float:
    if said == heard:
        return 0.0
    for table, saliences in (_VOWELS, (0.3, 0.3, 0.1, 0.1)), (_CONSONANTS, (0.7, 0.6, 0.15, 0.3)):
        if said in table and heard in table:
            differences = np.abs(np.subtract(table[said], table[heard]))
            return min(1.0, 0.15 + float(differences @ saliences))
    return 0.4 if {said, heard} in _SEMIVOWELS else 1.4


@cache
def articulatory_costs() -> EditCosts:
    """Weighted feature distances in the manner of Kondrak (2003); 1 is an unrelated consonant."""
    gaps = np.array([0.5 if phone in ("AH", "HH") else 0.8 for phone in PHONES])
    table = [[_articulatory_distance(said, heard) for heard in PHONES] for said in PHONES]
    return EditCosts(np.array(table), gaps, gaps)


def uniform_costs(symbols: int) -> EditCosts:
    return EditCosts(1 - np.eye(symbols), np.ones(symbols), np.ones(symbols))


def learned_costs(confusions: Floats) -> EditCosts:
    """Costs in nats, relative to hearing the symbol right, from a table of aligned symbols.

    `confusions[said, heard]` are counts; the last row and column stand for no symbol.
    """
    said, heard = confusions[:-1], confusions[:, :-1].sum(axis=0)
    surprise = np.log(said.diagonal()[:, None] / said)
    # A rare symbol is seldom heard by chance, so it is the better evidence when it matches.
    rarity = _RARITY_WEIGHT * np.log(heard.sum() / heard)
    substitution = np.maximum(surprise[:, :-1] + rarity[:, None] - rarity, _LEAST_EDIT)
    np.fill_diagonal(substitution, 0)
    insertion = np.maximum(np.log(said.sum() / confusions[-1, :-1]) - rarity, _LEAST_EDIT)
    return EditCosts(substitution, np.maximum(surprise[:, -1] + rarity, _LEAST_EDIT), insertion)


_DOUBLED = re.compile(r"([a-z])(?=\1)")
_LETTER_CODES = bytes(LETTERS.find(chr(byte)) % len(LETTERS) for byte in range(256))


def letters_of(text: str) -> bytes:
    """A spelling as indices into `LETTERS`, without spaces, apostrophes and doubled letters."""
    joined = _DOUBLED.sub("", text.replace(" ", "").replace("'", ""))
    return joined.encode("ascii", "replace").translate(_LETTER_CODES)


def letters_of_each(texts: Sequence[str]) -> list[bytes]:
    """The same for many texts of one line each."""
    joined = _DOUBLED.sub("", "\n".join([*texts, ""]).replace(" ", "").replace("'", ""))
    return [
        line.translate(_LETTER_CODES)
        for line in joined.encode("ascii", "replace").split(b"\n")[:-1]
    ]
