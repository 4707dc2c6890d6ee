"""Times and confidences as files write them."""

import re
from math import nan

from sdr.transcripts.pieces import Malformed, quoted

# Hours may be missing or have one digit; a comma or a point comes before the fraction.
STAMP = r"(?:\d{1,4}:)?\d{1,4}:\d{1,2}(?:[.,]\d{1,9})?"
LARGEST_NUMBER = 1e15
_STAMP = re.compile(STAMP)
_WITH_UNIT = re.compile(r"(\d{1,9}(?:\.\d+)?) ?s")
_UNKNOWN = {"", "na", "n/a", "<na>", "nan", "null", "none", "*", "-", "."}


def stamp_seconds(stamp: str) -> float:
    """The seconds in text that matches STAMP."""
    minutes, _, seconds = stamp.rpartition(":")
    hours, _, minutes = minutes.rpartition(":")
    return int(hours or 0) * 3600 + int(minutes) * 60 + float(seconds.replace(",", "."))


def number(text: str, line: int | None = None, meaning: str = "a time") -> float:
    """A decimal number or a clock time, or NaN for a field that is left open."""
    try:
        value = float(text.replace(",", ".")) if text else nan
        if not abs(value) > LARGEST_NUMBER:
            return value
    except ValueError:
        if text.strip().lower() in _UNKNOWN:
            return nan
        if _STAMP.fullmatch(text.strip()):
            return stamp_seconds(text.strip())
        if seconds := _WITH_UNIT.fullmatch(text.strip()):
            return float(seconds[1])
    raise Malformed(f"{quoted(text)} is not {meaning}. Write a number such as 0.75.", line)
