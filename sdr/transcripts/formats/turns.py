"""What meeting and transcription services give as text: a time, and often a name, at each turn.

A file keeps to one layout, so the one that fits most lines is taken for all of them. A sentence
that happens to look like another layout stays speech.
"""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from math import isnan, nan
from typing import NamedTuple

from sdr.transcripts.formats.clock import number
from sdr.transcripts.formats.document import Document
from sdr.transcripts.formats.timecodes import TIMECODE, from_programme_start, likely_rate
from sdr.transcripts.pieces import Piece
from sdr.transcripts.speaker_names import NAME, could_be_name, looks_like_name

_WITH_HOURS = r"\d{1,3}:[0-5]?\d:[0-5]?\d(?:[.,]\d{1,6})?"
_CLOCK = rf"(?:{TIMECODE}|{_WITH_HOURS}|\d{{1,3}}:[0-5]\d(?:\.\d{{1,3}})?)"
_TO = r"(?:\s*+(?:-{1,2}>|[-–—,])\s*+|\s++)"
_TIMES = rf"(?P<start>{_CLOCK})(?:{_TO}(?P<end>{_CLOCK}))?(?![\d:]\d|\d| ?[AaPp]\.?[Mm]\b)"
_ANY = rf"[\[(]?{_TIMES}[\])]?"
_BRACKETED = rf"[\[(]{_TIMES}[\])]"
_SECONDS = r"\[? *(?P<start>\d{1,6}\.\d+)s?(?: ?-{0,2}[->] ?|\t) *(?P<end>\d{1,6}\.\d+)s?\]?:?"
_NAME = rf"\*{{0,2}}(?P<name>{NAME})(?::?\*\*)?"  # bold, in Markdown
_GAP = r"\s*+[-–—|•·,:]?\s*+"
_LABEL_END = r"(?: ?:(?!\S)|(?<=\*)|\t|(?<![.,])  )"
_THEN_LABEL = rf"{_GAP}(?P<label>(?P<open>\[)?{_NAME}(?(open)\]:? |{_LABEL_END}))?"
_TIME_OF_DAY = re.compile(rf"\[{_NAME}\] {_TIMES}$")  # Zoom's saved captions
_ABOVE = re.compile(rf"{_ANY}{_GAP}{_NAME}:?$")  # Word, Happy Scribe
_ALONE = re.compile(rf"{_ANY}:?$")  # YouTube, Google Meet
_ANY_NAME = re.compile(
    rf"(?P<name>[^\W\d_].{{0,60}}?)(?<=[^\s:*])\s{{2,}}+{_TIMES}$"
)  # Otter, Teams
_BARE = re.compile(rf"{_TIMES}(?=\s){_THEN_LABEL}")
# Of two that fit equally often, the earlier wins.
_LAYOUTS = (
    _TIME_OF_DAY,
    _ANY_NAME,
    re.compile(rf"{_NAME}:?(?:\s{{2,}}+|\t){_ANY}:?(?!\S)"),  # Rev's documents
    re.compile(rf"{_NAME}{_GAP}{_BRACKETED}:?"),  # Rev, Sonix, Riverside
    re.compile(rf"{_NAME}(?: [-–—|•·]|[:,])? {_TIMES}:?$"),  # Fireflies, Notta
    re.compile(rf"{_NAME}: {_TIMES}(?!\S)"),
    re.compile(rf"(?=\D{{1,80}}\d{{0,3}} {_WITH_HOURS} ){_NAME} {_TIMES}"),
    re.compile(rf"\[{_NAME} {_TIMES}\]:?"),
    _ABOVE,
    _ALONE,
    re.compile(_BRACKETED + _THEN_LABEL),  # Descript, Trint, oTranscribe
    re.compile(_SECONDS + _THEN_LABEL),  # Audacity's labels, faster-whisper's example
    _BARE,
)
_WITHIN = re.compile(rf"[\[(#](?P<start>{_CLOCK})(?:-\d)?[\])#]")  # f4 writes #00:01:05-3#
_LABEL = re.compile(rf"{_NAME}:(?!\S)")
_NAME_LINE = re.compile(rf"{_NAME}:?")
_HAS_TIME = re.compile(r"\d:\d|\d\.\d+s?(?:\t| ?-)")
_SERVICE_NOTE = re.compile(
    r"Transcribed by (https://)?\S+$|.{1,60} (started|stopped) transcription$"
)
_LONGEST_PREAMBLE = 40  # lines


class _Line(NamedTuple):
    number: int
    offset: int
    text: str


class _Heading(NamedTuple):
    """What stands before a line's speech."""

    length: int
    time: re.Match[str] | None = None
    name: str | None = None


def is_turns(document: Document) -> bool:
    if not _HAS_TIME.search(document.head):
        return False
    lines = document.first_lines()
    if _layout(lines):
        return True
    times = [number(time["start"], frame_rate=30) for time in _WITHIN.finditer(document.head)]
    is_exact = any(
        time[0][0] != "(" or len(time[0]) > 8 for time in _WITHIN.finditer(document.head)
    )
    return len(times) > 1 and is_exact and _is_rising(times)  # "(3:16)" may be a verse


def is_named_cues(document: Document) -> bool:
    """Teams once wrote SRT's times without its numbers, and a name on the line below them."""
    lines = document.first_lines()
    if not lines or document.suffix in (".srt", ".vtt") or not _ALONE.match(lines[0]):
        return False
    return _name_line_step(lines) == 1


def read_turns(document: Document) -> list[Piece]:
    lines = [
        _Line(number, offset + len(text) - len(text.lstrip()), text.strip())
        for number, offset, text in document.lines()
    ]
    layout, rate = _layout(document.first_lines()), likely_rate(document.text)
    headings = _headings([line.text for line in lines], layout)
    pieces = _with_ends(list(_pieces(lines, headings, layout, rate)))
    if layout is _TIME_OF_DAY:
        first = next((piece.start for piece in pieces if not isnan(piece.start)), 0)
        document.notes.append("its times are times of day, so they are counted from the first.")
        day = 24 * 3600
        return [
            p._replace(start=(p.start - first) % day, end=(p.end - first) % day) for p in pieces
        ]
    return from_programme_start(pieces, None, document.notes) if rate else pieces


def _fit(layout: re.Pattern[str], line: str) -> re.Match[str] | None:
    match = layout.match(line)
    if not match or "label" in layout.groupindex or layout in (_ALONE, _ANY_NAME):
        return match
    # Where marks set the name apart, it may be any account's, such as "ana's iPad".
    between = line[match.end("name") : match.start("start")]
    is_closed = match.end() == len(line) or match[0].endswith(":")
    is_set_apart = layout is not _ABOVE and len(between) > 1 and is_closed
    return match if (could_be_name if is_set_apart else looks_like_name)(match["name"]) else None


def _layout(lines: list[str]) -> re.Pattern[str] | None:
    timed = {i: line for i, line in enumerate(lines) if _HAS_TIME.search(line)}
    fits = {
        layout: {i: match for i, line in timed.items() if (match := _fit(layout, line))}
        for layout in _LAYOUTS
    }
    # A name has speech below it. Without that, "0:05 Hello" is speech itself.
    others = [layout for layout in _LAYOUTS if "label" in layout.groupindex]
    no_speech = {len(lines)}.union(*(fits[layout] for layout in (_ALONE, *others)))
    fits[_ABOVE] = {i: match for i, match in fits[_ABOVE].items() if i + 1 not in no_speech}
    if len(fits[_ABOVE]) >= 0.8 * max(len(fits[layout].keys() - fits[_ALONE]) for layout in others):
        fits |= {layout: {} for layout in others if fits[_ABOVE]}
    # Any layout may have paragraphs with a time alone, so that one counts last.
    layout = max(_LAYOUTS, key=lambda each: len(fits[each].keys() - fits[_ALONE]))
    if 10 * len(fits[layout].keys() - fits[_ALONE]) <= len(fits[_ALONE]) and 0 not in fits[layout]:
        layout = _ALONE
    found = dict(sorted((fits[_ALONE] | fits[layout]).items()))
    if not found or min(found) > _LONGEST_PREAMBLE or len(fits[_ALONE]) == len(lines):
        return None
    first = found[min(found)]
    is_exact = first["start"].count(":") > 1 or first[0].startswith("[")
    if layout is _BARE and not is_exact and (len(found) < 2 or 2 * len(found) < len(lines)):
        return None  # "10:30 is when we met"
    if len(found) == 1 and not (min(found) == 0 and (is_exact or layout in _LAYOUTS[:4])):
        return None
    times = [number(match["start"], frame_rate=30) for match in found.values()]
    return layout if _is_rising(times) else None


def _is_rising(times: list[float]) -> bool:
    """The times may start again with each side of a tape."""
    return 3 * sum(later < earlier for earlier, later in pairwise(times)) < len(times)


def _name_line_step(lines: list[str]) -> int | None:
    """Whether a name has a line of its own above (-1) or below (1) the times that stand alone."""
    timed = {i for i, line in enumerate(lines) if _ALONE.match(line)}
    for step in -1, 1:
        beyond = range(len(lines)) if step < 0 else range(len(lines) - 1)
        names = Counter(
            lines[i + step]
            for i in timed
            if i + step in beyond and i + 2 * step not in timed and _is_name_line(lines[i + step])
        )
        is_sure = names.total() > len(names) > 1 or all(" " in name for name in names)
        # "Good Morning" above "everybody" is a wrapped line.
        below = [lines[i + 2][0] for i in timed if step > 0 and i + 2 < len(lines)]
        is_sure = is_sure and 5 * sum(map(str.islower, below)) <= len(below)
        if names.total() >= max(0.8 * len(timed), 2) and is_sure:
            return step
    return None


def _is_name_line(line: str) -> bool:
    name = _NAME_LINE.fullmatch(line)
    return name is not None and not line.endswith(".") and looks_like_name(name["name"])


def _headings(lines: list[str], layout: re.Pattern[str] | None) -> dict[int, _Heading]:
    """By the line's place in `lines`."""
    if layout is None:
        return {}
    times = {
        i: match
        for i, line in enumerate(lines)
        if (match := _ALONE.match(line) or _fit(layout, line))
    }
    names = {i: name for i, match in times.items() if (name := match.groupdict().get("name"))}
    if "label" in layout.groupindex:
        uses = Counter(names.values())
        names = {
            i: name
            for i, name in names.items()
            if looks_like_name(name) or (uses[name] > 1 and could_be_name(name))
        }
        names = names if 2 * len(names) > len(times) else {}  # a few are judged like any label
    headings = {}
    for i, match in times.items():
        is_speech = i not in names and match.groupdict().get("label")
        headings[i] = _Heading(
            match.start("label") if is_speech else match.end(), match, names.get(i)
        )
    if layout is _ALONE and (step := _name_line_step(lines)):
        for i in times:
            if 0 <= i + step < len(lines) and _is_name_line(line := lines[i + step]):
                headings[i + step] = _Heading(len(line))
                headings[i] = headings[i]._replace(name=line.rstrip(":"))
    return headings


def _pieces(
    lines: list[_Line],
    headings: dict[int, _Heading],
    layout: re.Pattern[str] | None,
    rate: int | None,
) -> Iterator[Piece]:
    known = {heading.name for heading in headings.values() if heading.name}
    start, end, speaker = nan, nan, None
    for i, line in enumerate(lines):
        done, time, name = headings.get(i, _Heading(0))
        if time:
            start, end = (
                number(time[key] or "", line.number, frame_rate=rate) for key in ("start", "end")
            )
        if known and not name and (label := _LABEL.match(line.text, done)):
            if label["name"] in known:
                done, name = label.end(), label["name"]
            elif layout and "label" in layout.groupindex:
                speaker = None
        # Otter gives a bare time for a speaker whom it does not know; Rev's "(01:05)" goes on.
        if name or (time and time.re is _ALONE and time[0][0].isdigit()):
            speaker = name and " ".join(name.split())
        speech = not _SERVICE_NOTE.match(line.text)
        for stamp in [*_WITHIN.finditer(line.text, done), None]:
            later = number(stamp["start"], frame_rate=rate) if stamp else nan
            if stamp and stamp[0][0] == "(" and len(stamp[0]) <= 8:
                continue
            text = line.text[done : stamp.start() if stamp else None]
            if text.strip():
                yield Piece(
                    text, start, end, line.number, line.offset + done, speaker, speech=speech
                )
            if stamp:
                start, end, done = later, nan, stamp.end()


def _with_ends(pieces: list[Piece]) -> list[Piece]:
    """A turn lasts until the next begins."""
    following = start = nan
    for i, piece in reversed(list(enumerate(pieces))):
        if piece.start != start:
            following, start = start, piece.start
        if isnan(piece.end) and following > start:
            pieces[i] = piece._replace(end=following)
    return pieces
