"""CMUdict, as the pocketsphinx wheel ships it. The file is sorted, so look-ups bisect it."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from sdr.errors import SdrError
from sdr.phonetics.phones import encode

_BLOCK_BYTES = 2048


def dictionary_pronunciations(word: str) -> list[bytes]:
    """The variants of a lower-case word in the dictionary's order, or none."""
    text, wanted = _text(), word.encode(errors="replace")
    headwords, starts = _blocks()
    first, last = max(bisect_left(headwords, wanted) - 1, 0), bisect_right(headwords, wanted)
    start = text.find(b"\n" + wanted + b" ", starts[first], starts[last] + len(wanted) + 2)
    variants = []
    while start >= 0 and _headword(line := _line_after(start)) == wanted and line:
        variants.append(encode(line.partition(b" ")[2].decode()))
        start += len(line) + 1
    return variants


def dictionary_words() -> list[str]:
    """Every headword once, sorted. Some are not tokens: "a.m.", "'bout", "able-bodied"."""
    lines = filter(None, _text().splitlines())
    return [word.decode() for word in dict.fromkeys(map(_headword, lines))]


def dictionary_sounds() -> Iterator[tuple[str, bytes]]:
    """Every headword with each of its pronunciations."""
    for line in filter(None, _text().splitlines()):
        yield _headword(line).decode(), encode(line.partition(b" ")[2].decode())


def _headword(line: bytes) -> bytes:
    return line.partition(b" ")[0].partition(b"(")[0]


def _line_after(newline: int) -> bytes:
    text = _text()
    return text[newline + 1 : text.find(b"\n", newline + 1)]


@cache
def _blocks() -> tuple[list[bytes], list[int]]:
    """The first headword of each block of lines, and the offsets that bound the blocks."""
    text = _text()
    starts = [text.rfind(b"\n", 0, at) for at in range(1, len(text) - 2, _BLOCK_BYTES)]
    return [_headword(_line_after(start)) for start in starts], [*starts, len(text)]


@cache
def _text() -> bytes:
    """The file, with a newline on either side of every line."""
    # Importing pocketsphinx would load its decoder; only the data file is needed.
    package = find_spec("pocketsphinx")
    if package and package.origin:
        path = Path(package.origin).parent / "model" / "en-us" / "cmudict-en-us.dict"
        if path.is_file():
            return b"\n" + path.read_bytes() + b"\n"
    raise SdrError("CMUdict is missing. Run: pip install --force-reinstall pocketsphinx")
