"""SMPTE timecodes, which count frames, and often from 01:00:00:00 or 10:00:00:00."""

import re
from math import isnan

from sdr.transcripts.pieces import Piece

TIMECODE = r"\d{1,2}[:;]\d\d[:;]\d\d[:;]\d\d"
NTSC_FRAME = 1001 / 30_000  # seconds
_TIMECODE = re.compile(rf"(?<![\d:;]){TIMECODE}(?![\d:;])")
_RATES = (25, 30, 50, 60)
_USUAL_STARTS = (3600, 36_000)
_LEADER_SECONDS = 120  # a title may stand before the programme
_SILENT_OPENING_SECONDS = 600


def frame_count(timecode: str, rate: int, drops_frames: bool) -> int:
    """Drop-frame counting skips two labels a minute, but for every tenth minute."""
    hours, minutes, seconds, frames = map(int, re.split(r"\D", timecode))
    minutes += 60 * hours
    dropped = rate // 15 * (minutes - minutes // 10) if drops_frames else 0
    return (60 * minutes + seconds) * rate + frames - dropped


def likely_rate(text: str) -> int | None:
    """The lowest usual rate that has all the text's frames. None if it holds no timecode."""
    highest = max((int(timecode[-2:]) for timecode in _TIMECODE.findall(text)), default=None)
    return None if highest is None else next((rate for rate in _RATES if rate > highest), 100)


def timecode_seconds(timecode: str, rate: int) -> float:
    """A semicolon marks drop-frame counting."""
    if ";" not in timecode:
        return frame_count(timecode, rate, False) / rate
    rate = 60 if rate > 30 else 30
    return frame_count(timecode, rate, True) * NTSC_FRAME * 30 / rate


def from_programme_start(
    pieces: list[Piece], declared: float | None, notes: list[str], pace: float = 1.0
) -> list[Piece]:
    """Count from the start that the file declares, or else from the hour that it seems to use.

    `pace` is the length of a timecode's second, in true seconds.
    """
    starts = sorted(piece.start for piece in pieces if not isnan(piece.start))
    if not starts:
        return pieces
    origin = declared if declared and declared <= starts[len(starts) // 2] else 0
    for usual in () if origin else _USUAL_STARTS:
        # Subtitle zero, which holds the programme's title, stands at 00:00:00:00.
        first = next((start for start in starts if start > 0), 0) / pace
        if -_LEADER_SECONDS <= first - usual <= _SILENT_OPENING_SECONDS and starts[-1] >= usual - 1:
            origin = usual * pace
            notes.append(
                f"its timecodes begin near {usual // 3600:02}:00:00:00, which is taken for the "
                "start of the programme. Check a hit against the recording."
            )
    return [
        piece._replace(start=max(piece.start - origin, 0), end=max(piece.end - origin, 0))
        for piece in pieces
    ]
