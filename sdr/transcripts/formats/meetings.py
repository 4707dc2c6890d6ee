"""What meeting services write around the speech: Google Meet's frame, and Teams' notices."""

import re
from collections import Counter
from collections.abc import Container, Sequence
from typing import NamedTuple

from sdr.transcripts.formats.clock import stamp_seconds
from sdr.transcripts.speaker_names import could_be_account, could_be_name, looks_like_name

MEET_TIME = re.compile(r"\d\d:\d\d:\d\d")
_ENDED = re.compile(rf"(?:Transcription|Meeting|Session) ended after ({MEET_TIME.pattern})\W*")
_ENDED_IN_ANY_LANGUAGE = re.compile(rf"(?=.*\w{{3}})[^:]{{0,60}}?({MEET_TIME.pattern})[^:]{{0,40}}")
_LABEL = re.compile(r"([^:]{1,80}):(?!\S)")
_LAST_LINES = 4
_NOTICE = re.compile(
    r"Transcribed by (https://)?\S+$|.{1,80} (started|stopped) transcription$"
    r"|This editable transcript was computer generated|AI-generated content may be incorrect\.?$"
)
_EVENT = re.compile(
    r"(?P<name>.{1,80}?) (?:has )?"
    r"(?:(?:joined|left) the (?:meeting|call|conversation)|(?:started|stopped) recording)"
)
_NOBODY = re.compile(r"he|who|and|just|then|(?:some|every|no)(?:one|body)", re.IGNORECASE)
_SPOKEN_TIME = (
    r"(?=\d)(?:(?P<h>\d{1,2}) hours? ?)?(?:(?P<m>\d{1,2}) minutes? ?)?(?:(?P<s>\d{1,2}) seconds?)?"
)
_PANE_CLOCK = re.compile(rf"{_SPOKEN_TIME}(?<=[a-z])\d{{1,2}}(?::\d\d){{1,2}}")
_PANE_TURN = re.compile(rf"(?:(?P<name>.{{1,80}}?) )??{_SPOKEN_TIME}")
_INITIALS = re.compile(r"[^\W\da-z_][^\Wa-z_]{0,2}")


class MeetFrame(NamedTuple):
    first: int  # the line where its turns begin, below the title and any notes
    closing: range  # the lines of "Transcription ended after ..." and the notice below it
    seconds: float  # the length


def meet_frame(lines: Sequence[str], numbers: Sequence[int]) -> MeetFrame | None:
    marks = [at for at, line in enumerate(lines) if MEET_TIME.fullmatch(line)]
    labels = [found[1] if (found := _LABEL.match(line)) else None for line in lines]
    ended = [(at, end) for at, line in enumerate(lines) if (end := _ENDED.fullmatch(line))]
    below = labels[marks[0] : 1 - _LAST_LINES] if marks else []
    if not ended and any(below) and 3 * sum(map(bool, below)) >= len(below):
        last = range(max(len(lines) - _LAST_LINES, marks[-1] + 1), len(lines))
        ended = [(at, end) for at in last if (end := _ENDED_IN_ANY_LANGUAGE.fullmatch(lines[at]))]
        ended = [(at, end) for at, end in ended if end[1] >= lines[marks[-1]]]
    if not ended:
        return None
    at, end = ended[-1]
    stop = at + 1
    while stop < len(lines) and not labels[stop]:
        if stop > at + 1 and numbers[stop] > numbers[stop - 1] + 1:
            break
        stop += 1
    return MeetFrame(_first_turn(lines, labels, marks), range(at, stop), stamp_seconds(end[1]))


def _first_turn(lines: Sequence[str], labels: list[str | None], marks: list[int]) -> int:
    """Meet once wrote its first time only after five minutes."""
    if marks and lines[marks[0]] < "00:05:00":
        return marks[0]
    uses = Counter(filter(None, labels))
    recurring = [at for at, label in enumerate(labels) if label and uses[label] > 1]
    first = min(marks[:1] + recurring[:1], default=0)
    while first and (label := labels[first - 1]) and could_be_name(label):
        first -= 1
    return first


def is_notice(line: str, speakers: Container[str]) -> bool:
    """A sentence that somebody said has its full stop, and these have none."""
    if _NOTICE.match(line):
        return True
    if not (event := _EVENT.fullmatch(line)):
        return False
    name = event["name"]
    is_account = looks_like_name(name) or could_be_account(name, 1)
    is_account = (is_account and not _NOBODY.fullmatch(name)) or name[0] == "+"
    return ": " not in name and (name in speakers or is_account)


def is_teams_pane(lines: Sequence[str]) -> bool:
    return any(map(_PANE_CLOCK.fullmatch, lines))


def teams_pane(lines: Sequence[str]) -> dict[int, tuple[float, str | None] | None]:
    """Copied from Teams' window, with its lines for screen readers.

    By line: the time and the speaker that it gives, or None if it only repeats them.
    """
    found: dict[int, tuple[float, str | None] | None] = {}
    name = None
    for at, line in enumerate(lines):
        if clock := _PANE_CLOCK.fullmatch(line):
            below = _PANE_TURN.fullmatch(lines[at + 1]) if at + 1 < len(lines) else None
            name = below["name"] if below else None
            if name and at and lines[at - 1] == name:
                has_initials = at > 1 and _INITIALS.fullmatch(lines[at - 2])
                found |= dict.fromkeys(range(at - 1 - bool(has_initials), at))
            found[at] = _seconds(clock), name
        elif found and (turn := _PANE_TURN.fullmatch(line)) and turn["name"] == name:
            found[at] = _seconds(turn), name
    return found


def _seconds(time: re.Match[str]) -> float:
    return 3600.0 * int(time["h"] or 0) + 60 * int(time["m"] or 0) + int(time["s"] or 0)
