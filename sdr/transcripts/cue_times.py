"""The times of exported cues: players skip a cue of no length, and may stop at one out of order."""

from bisect import bisect_right
from collections.abc import Sequence

_SHOWN = 1000  # milliseconds, for a cue that has no length of its own


def playable(times: Sequence[tuple[int, int]]) -> list[tuple[int, int, int]]:
    """Each cue's number, start and end in milliseconds, in order of time and all with a length."""
    order = sorted(range(len(times)), key=lambda cue: times[cue][0])
    starts = [times[cue][0] for cue in order]
    cues = []
    for cue in order:
        start, end = times[cue]
        if end <= start:
            following = bisect_right(starts, start)
            end = min([start + _SHOWN, *starts[following : following + 1]])
        cues.append((cue, start, end))
    return cues


def stamp(milliseconds: int, decimal_mark: str) -> str:
    seconds, rest = divmod(milliseconds, 1000)
    hours, minutes = divmod(seconds // 60, 60)
    return f"{hours:02}:{minutes:02}:{seconds % 60:02}{decimal_mark}{rest:03}"
