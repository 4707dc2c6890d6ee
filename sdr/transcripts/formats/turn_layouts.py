"""How services write the time and the name at a turn, and which way a file has.

A file keeps to one layout, so the one that fits most lines is taken for all of them. A sentence
that happens to look like another layout stays speech.
"""

import re
from collections import Counter
from collections.abc import Sequence
from functools import cache
from itertools import pairwise

from sdr.transcripts.formats.clock import number
from sdr.transcripts.formats.timecodes import TIMECODE
from sdr.transcripts.speaker_names import ACCOUNT, could_be_name, looks_like_name

Layout = re.Pattern[str]

_WITH_HOURS = r"\d{1,3}:[0-5]?\d:[0-5]?\d(?:[.,]\d{1,6})?"
_CLOCK = rf"(?:{TIMECODE}|{_WITH_HOURS}|\d{{1,3}}:[0-5]\d(?:\.\d{{1,3}})?)"
_TO = r"(?:\s*+(?:-{1,2}>|[-–—,])\s*+|\s++)"
_TIMES = rf"(?P<start>{_CLOCK})(?:{_TO}(?P<end>{_CLOCK}))?(?![\d:]\d|\d| ?[AaPp]\.?[Mm]\b)"
_ANY = rf"[\[(]?{_TIMES}[\])]?"
# Where marks set a time apart it may be one of day, as tools that save live captions write it.
_DAY = r"(?P<day>\d{1,4}[-/.]\d\d?[-/.]\d{1,4}(?:T|,? ))?"
_OF_DAY = r"\d\d?:\d\d(?::\d\d)?\s?[AaPp]\.?[Mm]\b\.?"
_SET_APART = _DAY + _TIMES.replace("(?P<start>", f"(?P<start>{_OF_DAY}|")
_BRACKETED = rf"[\[(]{_SET_APART}[\])]"
_SECONDS = r"\[? *(?P<start>\d{1,6}\.\d+)s?(?: ?-{0,2}[->] ?|\t) *(?P<end>\d{1,6}\.\d+)s?\]?:?"
_NAME = rf"\*{{0,2}}(?P<name>{ACCOUNT})(?::?\*\*)?"  # bold, in Markdown
_GAP = r"\s*+[-–—|•·,:]?\s*+"
_LABEL_END = r"(?: ?:(?!\S)|(?<=\*)|\t|(?<![.,])  )"
_THEN_LABEL = rf"{_GAP}(?P<label>(?P<open>\[)?{_NAME}(?(open)\]:? |{_LABEL_END}))?"
_TIME_OF_DAY = re.compile(rf"\[(?P<name>.{{0,100}})\] {_SET_APART}$")  # Zoom's saved captions
_ABOVE = re.compile(rf"{_ANY}{_GAP}{_NAME}:?$")  # Word, Happy Scribe
ALONE = re.compile(rf"{_ANY}:?$")  # YouTube, Google Meet
_ANY_NAME = re.compile(
    rf"(?![\[(]?\d+[:.]\d)(?P<name>\S.{{0,80}}?)(?<=[^\s:*])\s{{2,}}+{_SET_APART}$"
)  # Otter, Teams
_BARE = re.compile(rf"{_TIMES}(?=\s){_THEN_LABEL}")
AT_END = re.compile(rf".*\S\s+(?P<mark>[\[(](?P<start>{_CLOCK})(?:{_TO}(?P<end>{_CLOCK}))?[\])])$")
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
    ALONE,
    re.compile(_BRACKETED + _THEN_LABEL),  # Descript, Trint, oTranscribe
    re.compile(_SECONDS + _THEN_LABEL),  # Audacity's labels, faster-whisper's example
    _BARE,
)
WITHIN = re.compile(rf"[\[(#](?P<start>{_CLOCK})(?:-\d)?[\])#]")  # f4 writes #00:01:05-3#
_NAME_LINE = re.compile(rf"{_NAME}:?")
HAS_TIME = re.compile(r"\d:\d|\d\.\d+s?(?:\t| ?-)")
_LABELLED = re.compile(r"[^:]{1,80}: ")
_MERIDIEM = re.compile(r"(\d+):(\d\d)(?::(\d\d))?\s?([AaPp])\.?[Mm]\.?")
_OVERTAKING = 15  # seconds
_LONGEST_PREAMBLE = 40  # lines
_FEWEST_AFTER_NOTES = 3  # times that stand alone


def seconds(time: str | None, rate: int | None = 30, line: int | None = None) -> float:
    if of_day := _MERIDIEM.fullmatch(time or ""):
        hours = int(of_day[1]) % 12 + 12 * (of_day[4] in "Pp")
        return 3600.0 * hours + 60 * int(of_day[2]) + int(of_day[3] or 0)
    return number(time or "", line, frame_rate=rate)


def is_of_day(time: re.Match[str]) -> bool:
    is_dated = bool(time.groupdict().get("day"))
    return time.re is _TIME_OF_DAY or is_dated or bool(_MERIDIEM.fullmatch(time["start"]))


def has_times_within(text: str) -> bool:
    times = [seconds(time["start"]) for time in WITHIN.finditer(text)]
    is_exact = any(time[0][0] != "(" or len(time[0]) > 8 for time in WITHIN.finditer(text))
    return len(times) > 1 and is_exact and _is_rising(times)  # "(3:16)" may be a verse


@cache
def with_any_name(layout: Layout) -> Layout | None:
    """For the lines that a file's own layout misses only by an account's odd name."""
    if "name" not in layout.groupindex or "label" in layout.groupindex:
        return None
    return re.compile(layout.pattern.replace(ACCOUNT, r"\S.{0,70}?"))


def fit(layout: Layout, line: str) -> re.Match[str] | None:
    match = layout.match(line)
    if not match or "label" in layout.groupindex or layout in (ALONE, _ANY_NAME, _TIME_OF_DAY):
        return match
    # Where marks set the name apart, it may be any account's, such as "ana's iPad".
    between = line[match.end("name") : match.start("start")]
    is_closed = match.end() == len(line) or match[0].endswith(":")
    is_set_apart = layout is not _ABOVE and len(between) > 1 and is_closed
    return match if (could_be_name if is_set_apart else looks_like_name)(match["name"]) else None


def layout_of(lines: Sequence[str]) -> Layout | None:
    timed = {i: line for i, line in enumerate(lines) if HAS_TIME.search(line)}
    fits = {
        layout: {i: match for i, line in timed.items() if (match := fit(layout, line))}
        for layout in _LAYOUTS
    }
    # A name has speech below it. Without that, "0:05 Hello" is speech itself.
    others = [layout for layout in _LAYOUTS if "label" in layout.groupindex]
    no_speech = {len(lines)}.union(*(fits[layout] for layout in (ALONE, *others)))
    fits[_ABOVE] = {i: match for i, match in fits[_ABOVE].items() if i + 1 not in no_speech}
    if len(fits[_ABOVE]) >= 0.8 * max(len(fits[layout].keys() - fits[ALONE]) for layout in others):
        fits |= {layout: {} for layout in others if fits[_ABOVE]}
    # Any layout may have paragraphs with a time alone, so that one counts last.
    layout = max(_LAYOUTS, key=lambda each: len(fits[each].keys() - fits[ALONE]))
    own, alone = fits[layout].keys() - fits[ALONE], fits[ALONE]
    # Below a time alone, "Ann: 12:40" is something that Ann said.
    labelled = [
        i for i in alone if _LABELLED.match("".join(lines[i + 1 : i + 2])) and i + 1 not in own
    ]
    if (10 * len(own) <= len(alone) or len(own) < len(labelled)) and 0 not in fits[layout]:
        layout = ALONE
    found = dict(sorted((alone | fits[layout]).items()))
    ended = {len(lines), *found}
    with_speech = [
        i for i, match in found.items() if match.end() < len(lines[i]) or i + 1 not in ended
    ]
    if _has_times_at_end(lines, timed, len(with_speech)):
        return AT_END
    follows_notes = layout is ALONE and len(labelled) >= _FEWEST_AFTER_NOTES
    if not found or len(alone) == len(lines):
        return None
    if min(found) > _LONGEST_PREAMBLE and not follows_notes:
        return None
    first = found[min(found)]
    is_exact = first["start"].count(":") > 1 or first[0].startswith("[")
    if layout is _BARE and not is_exact and (len(found) < 2 or 2 * len(found) < len(lines)):
        return None  # "10:30 is when we met"
    if len(found) == 1 and not (min(found) == 0 and (is_exact or layout in _LAYOUTS[:4])):
        return None
    times = [seconds(match["start"]) for match in found.values()]
    return layout if _is_rising(times) else None


def _has_times_at_end(lines: Sequence[str], timed: dict[int, str], rivals: int) -> bool:
    ends = [match for line in timed.values() if (match := AT_END.match(line))]
    times = [seconds(match["start"]) for match in ends]
    if len(ends) < max(2, len(lines) / 2) or rivals >= 0.8 * len(ends) or not _is_rising(times):
        return False
    # In square brackets it marks that moment, and so the next line, unless it cannot be an end.
    return times[0] < 1 or all(match["mark"][0] == "(" or match["end"] for match in ends)


def _is_rising(times: list[float]) -> bool:
    """The times may start again with each side of a tape. Live captions overtake each other."""
    slack = _OVERTAKING if min(times) > 3600 else 0
    return 3 * sum(later < earlier - slack for earlier, later in pairwise(times)) < len(times)


def name_line_step(lines: Sequence[str]) -> int | None:
    """Whether a name has a line of its own above (-1) or below (1) the times that stand alone."""
    timed = {i for i, line in enumerate(lines) if ALONE.match(line)}
    for step in (1, -1) if 0 in timed else (-1, 1):
        beyond = range(len(lines)) if step < 0 else range(len(lines) - 1)
        names = Counter(
            lines[i + step]
            for i in timed
            if i + step in beyond and i + 2 * step not in timed and is_name_line(lines[i + step])
        )
        is_sure = names.total() > len(names) > 1 or all(" " in name for name in names)
        # "Good Morning" above "everybody" is a wrapped line.
        below = [lines[i + 2][0] for i in timed if step > 0 and i + 2 < len(lines)]
        is_sure = is_sure and 5 * sum(map(str.islower, below)) <= len(below)
        if names.total() >= max(0.8 * len(timed), 2) and is_sure:
            return step
    return None


def is_name_line(line: str) -> bool:
    name = _NAME_LINE.fullmatch(line)
    return name is not None and not line.endswith(".") and looks_like_name(name["name"])
