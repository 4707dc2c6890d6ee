"""Which lines open a turn, and with what time and name."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from itertools import pairwise
from math import nan
from typing import NamedTuple

from sdr.transcripts.formats.meetings import MEET_TIME, teams_pane
from sdr.transcripts.formats.shown_lines import Line
from sdr.transcripts.formats.turn_layouts import (
    ALONE,
    AT_END,
    Layout,
    fit,
    is_name_line,
    is_of_day,
    name_line_step,
    seconds,
    with_any_name,
)
from sdr.transcripts.speaker_names import (
    could_be_account,
    could_be_name,
    is_listed,
    is_stock_name,
    looks_like_name,
)

_ODD_LABEL = re.compile(r"\s*+[-–—|]?\s*+(?P<name>[^:]{1,80}?) ?:(?!\S)")
_CLOCK = r"(?:\d{1,2}:)?\d{1,3}:[0-5]\d"
_CHAPTER_TIME = re.compile(rf"(?:^|[\[(])({_CLOCK})(?![\d:]| ?[AaPp]\.?[Mm]\b)")
_LONGEST_TURN = 1800  # seconds


class Heading(NamedTuple):
    """What stands before a line's speech."""

    length: int = 0
    times: tuple[float, float] | None = None
    name: str | None = None
    ends_turn: bool = False  # although it names nobody
    is_aside: bool = False  # the rest of the line is no speech either
    stop: int | None = None  # where the speech ends, if the time follows it


class Headings:
    def __init__(
        self,
        lines: Sequence[Line],
        layout: Layout | None,
        rate: int | None,
        listed: Collection[str],
    ) -> None:
        self.lines, self.layout, self.rate, self.listed = lines, layout, rate, listed
        self.texts = [line.text for line in lines]
        self.by_line: dict[int, Heading] = {}  # by the place in `lines`
        self.are_of_day = False
        if layout is AT_END:
            self._at_line_ends()
        elif layout:
            self._of_layout(layout)
            self._with_odd_names(layout)
        self._of_bold_names()
        self._of_titles()

    def frame_as_meet(self, closing: range, length: float) -> None:
        """Its times have hours, and stand between any two lines of a turn."""
        for i, heading in list(self.by_line.items()):
            if heading.times and ALONE.match(self.texts[i]):
                is_time = MEET_TIME.fullmatch(self.texts[i])
                self.by_line[i] = heading._replace(ends_turn=False) if is_time else Heading()
        first = self.by_line.get(0, Heading())
        if not first.times and any(heading.times for heading in self.by_line.values()):
            self.by_line[0] = first._replace(times=(0, nan))
        self.by_line |= dict.fromkeys(closing, Heading(0, (length, nan), None, True, True))

    def take_from_teams_pane(self) -> None:
        found = teams_pane(self.texts)
        self.by_line = dict.fromkeys(range(min(found)), Heading(is_aside=True))
        for i, turn in found.items():
            times, name = ((turn[0], nan), turn[1]) if turn else (None, None)
            self.by_line[i] = Heading(len(self.texts[i]), times, name, ends_turn=True)

    def _times(self, i: int, match: re.Match[str]) -> tuple[float, float]:
        self.are_of_day |= is_of_day(match)
        start, end = (
            seconds(match[key], self.rate, self.lines[i].number) for key in ("start", "end")
        )
        return start, end

    def _at_line_ends(self) -> None:
        for i, text in enumerate(self.texts):
            if match := AT_END.match(text):
                self.by_line[i] = Heading(times=self._times(i, match), stop=match.start("mark"))
            else:
                self.by_line[i] = Heading(times=(nan, nan))
        goes_on = [b.number == a.number + 1 for a, b in pairwise(self.lines)]
        # Where blank lines part the paragraphs, a time is that of all its paragraph's lines.
        for i in () if all(goes_on) else reversed(range(len(goes_on))):
            if self.by_line[i].stop is None and goes_on[i]:
                self.by_line[i] = Heading(times=self.by_line[i + 1].times)

    def _of_layout(self, layout: Layout) -> None:
        fitting = (ALONE.match(text) or fit(layout, text) for text in self.texts)
        times = {i: match for i, match in enumerate(fitting) if match}
        names = {i: name for i, match in times.items() if (name := match.groupdict().get("name"))}
        if "label" in layout.groupindex:
            uses = Counter(names.values())
            names = {
                i: name
                for i, name in names.items()
                if looks_like_name(name) or (uses[name] > 1 and could_be_name(name))
            }
            names = names if 2 * len(names) > len(times) else {}  # a few are judged like any label
        for i, match in times.items():
            is_speech = i not in names and match.groupdict().get("label")
            # Otter gives a bare time for a speaker whom it does not know; Rev's "(01:05)" goes on.
            is_nobody = match[0][0].isdigit() if match.re is ALONE else match[0][:2] == "[]"
            length = match.start("label") if is_speech else match.end()
            self.by_line[i] = Heading(length, self._times(i, match), names.get(i), is_nobody)
        if layout is ALONE and (step := name_line_step(self.texts)):
            for i in (i for i in times if 0 <= i + step < len(self.texts)):
                text, has_speech = (
                    self.texts[i + step],
                    i + 2 < len(self.texts) and i + 2 not in times,
                )
                is_odd = step > 0 and has_speech and text[-1] != "." and could_be_account(text, 3)
                if is_name_line(text) or (is_odd and i + 1 not in times):
                    self.by_line[i + step] = Heading(len(text))
                    self.by_line[i] = self.by_line[i]._replace(name=text.rstrip(":"))

    def _with_odd_names(self, layout: Layout) -> None:
        """An account may be called anything. What it said must not go to the last speaker."""
        if not any(heading.name for heading in self.by_line.values()):
            return
        if "label" in layout.groupindex:
            self._with_odd_labels()
        elif loose := with_any_name(layout):
            starts = {i: h.times[0] for i, h in sorted(self.by_line.items()) if h.times}
            for before, after in pairwise([-1, *starts, len(self.texts)]):
                low = starts.get(before, 0)
                high = starts.get(after, low + _LONGEST_TURN)
                for i in range(before + 1, min(after, len(self.texts))):
                    match = loose.match(self.texts[i])
                    if match and low <= seconds(match["start"], self.rate) <= high:
                        self._with_odd_name(i, match, is_first=before < 0)

    def _with_odd_name(self, i: int, match: re.Match[str], is_first: bool) -> None:
        has_speech = match.end() < len(self.texts[i]) or (
            i + 1 < len(self.texts) and i + 1 not in self.by_line
        )
        name = match["name"]
        if not (has_speech and (self.lines[i].bold or could_be_account(name))):
            return
        is_set_apart = self.lines[i].bold or match.start("start") - match.end("name") > 1
        if is_set_apart or could_be_account(name, 2) or looks_like_name(name):
            self.by_line[i] = Heading(match.end(), self._times(i, match), name)
        elif not is_first:
            self.by_line[i] = Heading(ends_turn=True)

    def _with_odd_labels(self) -> None:
        unnamed = {i: heading for i, heading in self.by_line.items() if not heading.name}
        labels = {i: _ODD_LABEL.match(self.texts[i], h.length) for i, h in unnamed.items()}
        uses = Counter(label["name"] for label in labels.values() if label)
        for i, label in labels.items():
            if label and uses[label["name"]] > 1 and could_be_account(label["name"]):
                self.by_line[i] = unnamed[i]._replace(length=label.end(), name=label["name"])
            elif label:
                self.by_line[i] = unnamed[i]._replace(ends_turn=True)

    def _of_bold_names(self) -> None:
        """With a colon, or on a line of their own. Bold also marks topics, which seldom recur."""
        labels: dict[int, tuple[str, int]] = {}
        alone: dict[int, tuple[str, int]] = {}
        for i, line in enumerate(self.lines):
            size = len(line.text) if line.is_title else line.bold
            if not size or self.by_line.get(i, Heading()).length:
                continue
            size += line.text[size : size + 1] == ":"
            if name := line.text[:size].removesuffix(":").strip():
                if line.text[size - 1] == ":" and not line.is_title:
                    labels[i] = name, size
                elif size == len(line.text):
                    alone[i] = name, size
        for found, is_label in (labels, True), (alone, False):
            names = self._speakers_among([name for name, _ in found.values()], is_label)
            for i, (name, size) in found.items() if names else ():
                heading = self.by_line.get(i, Heading())._replace(ends_turn=True)
                self.by_line[i] = (
                    heading._replace(length=size, name=name) if name in names else heading
                )

    def _speakers_among(self, bold: list[str], is_label: bool) -> set[str]:
        uses = Counter(bold)
        sure = {
            name
            for name, count in uses.items()
            if is_stock_name(name)
            or is_listed(name, self.listed)
            or (count > 1 and (could_be_account if is_label else looks_like_name)(name))
        }
        is_habit = 2 * sum(uses[name] for name in sure) > len(bold)
        is_dense = len(bold) > 1 and 2 * len(bold) >= sum(not line.is_title for line in self.lines)
        if is_label and (is_habit or is_dense):
            return sure | {
                name for name in uses if (could_be_account if sure else looks_like_name)(name)
            }
        if is_label:
            return sure
        if is_habit and (len(sure) > 1 or is_dense):
            return sure | {name for name in uses if looks_like_name(name) and " " in name}
        return {name for name in sure if is_stock_name(name) or is_listed(name, self.listed)}

    def _of_titles(self) -> None:
        """A heading that names no speaker opens a chapter, whose speaker and time are unknown."""
        titles = [i for i, line in enumerate(self.lines) if line.is_title]
        names = Counter(self.by_line[i].name for i in titles if i in self.by_line)
        names.pop(None, 0)
        are_speakers = names.total() > len(names) or any(
            is_stock_name(name) or is_listed(name, self.listed) for name in filter(None, names)
        )
        for i in titles:
            heading = self.by_line.get(i, Heading())
            if (heading.name and are_speakers) or (heading.times and ALONE.match(self.texts[i])):
                continue
            time = _CHAPTER_TIME.search(self.texts[i])
            times = heading.times or (seconds(time[1]) if time else nan, nan)
            self.by_line[i] = Heading(0, times, ends_turn=True, is_aside=True)
