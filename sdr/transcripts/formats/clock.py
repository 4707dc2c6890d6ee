"""Times and confidences as files write them."""

import re
from math import nan

from sdr.transcripts.formats.timecodes import TIMECODE, timecode_seconds
from sdr.transcripts.pieces import Malformed, quoted

# Hours may be missing or have one digit; a comma or a point comes before the fraction.
STAMP = r"(?:\d{1,4}:)?\d{1,4}:\d{1,2}(?:[.,]\d{1,9})?"
LARGEST_NUMBER = 1e15
_STAMP = re.compile(STAMP)
_TIMECODE = re.compile(TIMECODE)
# "1.5s", "1m 30s", and ISO 8601's "PT1M30S"
_DURATION = re.compile(
    r"(?:PT)?(?:(\d{1,4})H ?)?(?:(\d{1,4})M ?)?(?:(\d{1,9}(?:\.\d+)?) ?S)?", re.I
)
_UNKNOWN = {"", "na", "n/a", "<na>", "nan", "null", "none", "*", "-", "."}


def stamp_seconds(stamp: str) -> float:
    """The seconds in text that matches STAMP."""
    minutes, _, seconds = stamp.rpartition(":")
    hours, _, minutes = minutes.rpartition(":")
    return int(hours or 0) * 3600 + int(minutes) * 60 + float(seconds.replace(",", "."))


def number(
    text: str, line: int | None = None, meaning: str = "a time", frame_rate: int | None = None
) -> float:
    """A decimal number, a clock time or a duration, or NaN for a field that is left open."""
    try:
        value = float(text.replace(",", ".")) if text else nan
        if not abs(value) > LARGEST_NUMBER:
            return value
    except ValueError:
        if text.strip().lower() in _UNKNOWN:
            return nan
        if _STAMP.fullmatch(text.strip()):
            return stamp_seconds(text.strip())
        if frame_rate and _TIMECODE.fullmatch(text.strip()):
            return timecode_seconds(text.strip(), frame_rate)
        if (parts := _DURATION.fullmatch(text.strip())) and any(parts.groups()):
            return sum(
                float(n or 0) * s for n, s in zip(parts.groups(), (3600, 60, 1), strict=True)
            )
    raise Malformed(f"{quoted(text)} is not {meaning}. Write a number such as 0.75.", line)
