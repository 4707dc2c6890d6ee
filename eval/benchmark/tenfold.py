"""Many times the words of a folder of transcripts, with the vocabulary that so many would have."""

import math
import random
import re
from collections import Counter
from itertools import groupby
from pathlib import Path

_WORD = re.compile(r"\b([A-Za-z][a-z]{3,})\b")
_RARE = 5  # occurrences
_TRIES = 100
_LETTER_CLASSES = "aeiou", "bdgkpt", "lmnr", "fhsvz"


def write_copies(source: Path, out: Path, copies: int) -> None:
    """Each copy respells some rare words its own way, so that the vocabulary keeps growing.

    It grows by Heaps' law, with the exponent that holds between half the files and all of them.
    """
    texts = {
        path.relative_to(source): _WORD.split(path.read_text(encoding="utf-8"))
        for path in sorted(source.rglob("*.vtt"))
    }
    counts = Counter(word.lower() for pieces in texts.values() for word in pieces[1::2])
    half = {word.lower() for pieces in [*texts.values()][::2] for word in pieces[1::2]}
    exponent = math.log2(len(counts) / len(half))
    rare = [word for word, count in counts.items() if count <= _RARE]
    changing = {*rare, *map(str.capitalize, rare)}
    texts = {name: _joined_between(pieces, changing) for name, pieces in texts.items()}
    chance, known = random.Random(0), set(counts)
    for copy in range(1, copies + 1):
        wanted = min(round(len(counts) * copy**exponent) - len(known), len(rare))
        new = {word: _respelled(word, known, chance) for word in chance.sample(rare, wanted)}
        new |= {word.capitalize(): other.capitalize() for word, other in new.items()}
        for name, pieces in texts.items():
            path = out / f"copy-{copy}" / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text("".join(map(new.get, pieces, pieces)), encoding="utf-8")


def _joined_between(pieces: list[str], apart: set[str]) -> list[str]:
    """Few pieces are left to look at in each copy."""
    runs = groupby(pieces, apart.__contains__)
    return [piece for is_apart, run in runs for piece in (run if is_apart else ["".join(run)])]


def _respelled(word: str, known: set[str], chance: random.Random) -> str:
    tries = 0
    while word in known:
        if not (tries := tries + 1) % _TRIES:  # a short word runs out of spellings
            word += "a"
        at = chance.randrange(len(word))
        alike = next((each for each in _LETTER_CLASSES if word[at] in each), "aeiou")
        word = word[:at] + chance.choice(alike) + word[at + 1 :]
    known.add(word)
    return word
