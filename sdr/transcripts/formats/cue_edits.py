"""Mend the cues of an SRT or WebVTT text: none empty, none without a length, all in order."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from sdr.transcripts.cue_times import playable, stamp
from sdr.transcripts.formats.clock import STAMP, stamp_seconds
from sdr.transcripts.formats.markup import plain_text

_EOL = r"(?:\r\n|\r(?!\n)|\n)"
_GAP = "[ \t\u00a0]*"
_TIMING = re.compile(
    rf"(?<![^\r\n]){_GAP}({STAMP}){_GAP}[-–—]{{1,3}} ?>{_GAP}({STAMP})(?!\S)[^\r\n]*"
)
_NUMBER = re.compile(rf"(?<![^\r\n])[ \t]*[0-9]+[ \t]*{_EOL}\Z")
_NAME = re.compile(rf"{_EOL}[ \t]*{_EOL}([^\r\n]*\S[^\r\n]*{_EOL})\Z")
_COMMENT = re.compile(rf"{_EOL}[ \t]*{_EOL}((?:NOTE|STYLE|REGION)\s.*)", re.DOTALL)


@dataclass
class _Cue:
    name: str  # its line before the times, if it has one
    timing: re.Match[str]
    body: str  # from the end of that line up to the next cue
    start: int  # milliseconds
    end: int

    def written(self, start: int, end: int) -> str:
        timing, line = self.timing, self.timing[0]
        if end != _milliseconds(timing[2]):
            low, high = (at - timing.start() for at in timing.span(2))
            line = line[:low] + stamp(end, "," if "," in timing[2] else ".") + line[high:]
        return line + self.body


def mended_cues(text: str, is_vtt: bool, joined: Sequence[tuple[float, float]] = ()) -> str:
    """The same text if nothing is wrong. `joined` are the seconds of words that became one:
    a cue that this emptied leaves its time to the cue before it."""
    header, cues = _split(text, is_vtt)
    kept: list[_Cue] = []
    for cue in cues:
        comment = _COMMENT.search(cue.body) if is_vtt else None
        if plain_text(cue.body[: comment.start()] if comment else cue.body).strip():
            kept.append(cue)
            continue
        if kept and any(
            a <= cue.start / 1000 + 0.001 and cue.end / 1000 - 0.001 <= b for a, b in joined
        ):
            kept[-1].end = max(kept[-1].end, cue.end)
        if comment and kept:
            kept[-1].body += comment[1]
        elif comment:
            header += comment[1]
    times = playable([(cue.start, cue.end) for cue in kept])
    if times == [(n, c.start, _milliseconds(c.timing[2])) for n, c in enumerate(cues)]:
        return text
    eol = found[0] if (found := re.search(_EOL, text)) else "\n"
    is_numbered = all(cue.name.strip().isdigit() for cue in cues)
    blocks = [
        (f"{place}{eol}" if is_numbered else kept[n].name)
        + kept[n].written(start, end).rstrip("\r\n")
        for place, (n, start, end) in enumerate(times, 1)
    ]
    ending = text[len(text.rstrip("\r\n")) :]
    return header + (eol * 2).join(blocks) + (ending if blocks else "")


def _split(text: str, is_vtt: bool) -> tuple[str, list[_Cue]]:
    timings = list(_TIMING.finditer(text))
    ends = [0, *(timing.end() for timing in timings)]
    gaps = [
        text[a:b] for a, b in zip(ends, [*(t.start() for t in timings), len(text)], strict=True)
    ]
    names = [_name(gap, is_vtt) for gap in gaps[:-1]] + [""]
    bodies = [gap.removesuffix(name) for gap, name in zip(gaps, names, strict=True)]
    return bodies[0], [
        _Cue(name, timing, body, _milliseconds(timing[1]), _milliseconds(timing[2]))
        for name, timing, body in zip(names, timings, bodies[1:], strict=False)
    ]


def _name(gap: str, is_vtt: bool) -> str:
    """The last line before some times, if it names their cue and is not the text of the last."""
    named = _NAME.search(gap)
    if is_vtt:
        return named[1] if named else ""
    return number[0] if (number := _NUMBER.search(gap)) else ""


def _milliseconds(time: str) -> int:
    return round(stamp_seconds(time) * 1000)
