"""What meeting and transcription services give as text: a time, and often a name, at each turn."""

import re
from collections.abc import Iterator, Sequence
from itertools import accumulate, takewhile
from math import isnan, nan

from sdr.transcripts.formats.document import HEAD_CHARACTERS, Document
from sdr.transcripts.formats.meetings import MEET_TIME, is_notice, is_teams_pane, meet_frame
from sdr.transcripts.formats.shown_lines import Line, shown_lines, without_footnotes
from sdr.transcripts.formats.timecodes import from_programme_start, likely_rate
from sdr.transcripts.formats.times_of_day import EARLIEST_OF_DAY, from_first_if_of_day
from sdr.transcripts.formats.turn_headings import Heading, Headings
from sdr.transcripts.formats.turn_layouts import (
    ALONE,
    AT_END,
    HAS_TIME,
    WITHIN,
    Layout,
    has_times_within,
    layout_of,
    name_line_step,
    seconds,
)
from sdr.transcripts.pieces import Piece
from sdr.transcripts.speaker_names import ACCOUNT, looks_like_name

_LABEL = re.compile(rf"\*{{0,2}}(?P<name>{ACCOUNT})(?::\*\*|\*\*:|:)(?!\S)")
_TAIL_CHARACTERS = 1000
_LONGEST_TITLE = 50  # words; more above the transcript is worth a warning


def is_turns(document: Document) -> bool:
    if MEET_TIME.search(document.text[-_TAIL_CHARACTERS:]):
        numbers, _, texts = zip(*document.lines(), strict=True)
        if meet_frame([text.strip() for text in texts], numbers):
            return True
    if not HAS_TIME.search(document.head):
        return False
    lines = document.first_lines()
    return bool(layout_of(lines)) or is_teams_pane(lines) or has_times_within(document.head)


def is_named_cues(document: Document) -> bool:
    """Teams once wrote SRT's times without its numbers, and a name on the line below them.

    Zoom writes them too, but as times of day.
    """
    lines = document.first_lines()
    if not lines or document.suffix in (".srt", ".vtt") or not (first := ALONE.match(lines[0])):
        return False
    return name_line_step(lines) == 1 or seconds(first["start"]) >= EARLIEST_OF_DAY


def read_turns(document: Document) -> list[Piece]:
    lines = list(shown_lines(without_footnotes(document.text)))
    return read_lines(document, lines, has_times=True)


def read_lines(
    document: Document, lines: list[Line], header: int = 0, first: int = 0, has_times: bool = False
) -> list[Piece]:
    """The lines before `first` are no speech: `header` lines of fields, and then any notes."""
    frame = meet_frame([line.text for line in lines], [line.number for line in lines])
    first = max(first, frame.first) if frame else first
    above, lines = lines[:first], lines[first:]
    if sum(len(line.text.split()) for line in above[header:]) > _LONGEST_TITLE:
        document.notes.append(
            f"the text above line {lines[0].number} was taken for notes, and is not searched."
        )
    sizes = accumulate(len(line.text) for line in lines)
    head = [line.text for line in lines[: 1 + len([*takewhile(HEAD_CHARACTERS.__gt__, sizes)])]]
    layout, rate = ALONE if frame else layout_of(head), likely_rate(document.text)
    headings = Headings(lines, layout, rate, document.listed_speakers)
    if frame:
        closing = range(frame.closing.start - first, frame.closing.stop - first)
        headings.frame_as_meet(closing, frame.seconds)
    elif is_teams_pane(head):
        headings.take_from_teams_pane()
    within = has_times or bool(layout) or has_times_within("\n".join(head))
    pieces = list(_pieces(lines, headings.by_line, layout, rate, within and not frame))
    if layout is AT_END and next((p.start for p in pieces if not isnan(p.start)), 0) >= 1:
        document.notes.append("the time at the end of each line was taken for that line's start.")
    if rate:
        pieces = from_programme_start(pieces, None, document.notes)
    elif not frame:
        pieces = from_first_if_of_day(pieces, document.notes, headings.are_of_day)
    return [line.piece()._replace(speech=False) for line in above] + _with_ends(pieces)


def _pieces(
    lines: Sequence[Line],
    headings: dict[int, Heading],
    layout: Layout | None,
    rate: int | None,
    has_times_in_text: bool,
) -> Iterator[Piece]:
    known = {heading.name for heading in headings.values() if heading.name}
    start, end, speaker = nan, nan, None
    notes = min((i for i, each in headings.items() if each.length), default=0) * (layout is ALONE)
    for i, line in enumerate(lines):
        heading = headings.get(i, Heading())
        done, name = heading.length, heading.name
        start, end = heading.times or (start, end)
        if known and not name and (label := _LABEL.match(line.text, done)):
            if label["name"] in known:
                done, name = label.end(), label["name"]
            elif (layout and "label" in layout.groupindex) or looks_like_name(label["name"]):
                speaker = None
        if name or heading.ends_turn:
            speaker = name and " ".join(name.split())
        if heading.is_aside or is_notice(line.text[done:].strip(), known):
            yield line.piece(done)._replace(start=start, end=end, speech=False)
            continue
        has_stamps = has_times_in_text and i >= notes  # a summary cites the times of others
        stop = len(line.text) if heading.stop is None else heading.stop
        for stamp in [*(WITHIN.finditer(line.text, done, stop) if has_stamps else ()), None]:
            if stamp and stamp[0][0] == "(" and len(stamp[0]) <= 8:
                continue
            piece = line.piece(done, stamp.start() if stamp else stop)
            if piece.text.strip():
                yield piece._replace(start=start, end=end, speaker=speaker)
            if stamp:
                start, end, done = seconds(stamp["start"], rate), nan, stamp.end()


def _with_ends(pieces: list[Piece]) -> list[Piece]:
    """A turn lasts until the next begins."""
    following = start = nan
    for i, piece in reversed(list(enumerate(pieces))):
        if piece.start != start:
            following, start = start, piece.start
        if isnan(piece.end) and following > start:
            pieces[i] = piece._replace(end=following)
    return pieces
