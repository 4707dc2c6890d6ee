"""CMUdict, as the pocketsphinx wheel ships it. The file is sorted, so look-ups bisect it."""

from bisect import bisect_left
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from sdr.errors import SdrError
from sdr.phonetics.phones import encode


def dictionary_pronunciations(word: str) -> list[bytes]:
    """The variants of a lower-case word in the dictionary's order, or none."""
    lines, wanted = _lines(), word.encode(errors="replace")
    place = bisect_left(lines, wanted, key=_headword)
    variants = []
    while place < len(lines) and _headword(lines[place]) == wanted:
        variants.append(encode(lines[place].partition(b" ")[2].decode()))
        place += 1
    return variants


def dictionary_words() -> list[str]:
    """Every headword once, sorted. Some are not tokens: "a.m.", "'bout", "able-bodied"."""
    return [word.decode() for word in dict.fromkeys(map(_headword, _lines()))]


def _headword(line: bytes) -> bytes:
    return line.partition(b" ")[0].partition(b"(")[0]


@cache
def _lines() -> list[bytes]:
    # Importing pocketsphinx would load its decoder; only the data file is needed.
    package = find_spec("pocketsphinx")
    if package and package.origin:
        path = Path(package.origin).parent / "model" / "en-us" / "cmudict-en-us.dict"
        if path.is_file():
            return path.read_bytes().splitlines()
    raise SdrError("CMUdict is missing. Run: pip install --force-reinstall pocketsphinx")
