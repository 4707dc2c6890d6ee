"""Scenarist SCC: CEA-608 captions as pairs of bytes in hexadecimal, one pair a frame.

ttconv's tables name the codes and characters. Its reader draws the screen, and so repeats each
roll-up line, and passes over lines that it cannot read. Here each word counts once, as it is sent.
"""

import re
from functools import cache
from math import nan
from typing import NamedTuple

from sdr.transcripts.formats.document import Document
from sdr.transcripts.formats.timecodes import NTSC_FRAME, frame_count, from_programme_start
from sdr.transcripts.pieces import Malformed, Piece, quoted

_HEADER = "Scenarist_SCC"
_LINE = re.compile(r"\s*(\d\d[:;]\d\d[:;]\d\d([:;.,])\d\d)((?:\s+[0-9a-fA-F]{4})*+)\s*")
_MODES = {"RCL": "pop-on", "RDC": "direct", "RTD": "text", "TR": "text"}
_MODES |= dict.fromkeys(("RU2", "RU3", "RU4"), "direct")


class _Code(NamedTuple):
    name: str  # a control code's, or "letters", "special", "extended", "row", "style" or "data"
    text: str = ""
    channel: int | None = None  # letters belong to the channel of the last code


def is_scc(document: Document) -> bool:
    first = _LINE.fullmatch(document.head.partition("\n")[0])
    return document.head.startswith(_HEADER) or bool(first and first[3].count(" 94") > 1)


def read_scc(document: Document) -> list[Piece]:
    channels = {1: _Channel(), 2: _Channel()}
    channel: _Channel | None = channels[1]
    pace, previous = 1.0, None
    for line, _, row in document.lines(_HEADER):
        if not (match := _LINE.fullmatch(row)):
            raise Malformed(
                f"cannot read {quoted(row)} as SCC. Give a timecode and groups of four hex digits.",
                line,
            )
        drops_frames = match[2] != ":"
        pace = 1.0 if drops_frames else 30 * NTSC_FRAME
        for frame, pair in enumerate(match[3].split(), frame_count(match[1], 30, drops_frames)):
            value = int(pair, 16) & 0x7F7F  # without the parity bits
            code = _code(value)
            if code.channel and value == previous:  # codes are sent twice
                previous = None
                continue
            previous = value
            if code.channel or code.name == "data":
                channel = channels.get(code.channel or 0)
            if channel:
                channel.take(code, frame * NTSC_FRAME)
    first, second = (each.finished() for each in channels.values())
    if first and second:
        document.notes.append("channel CC2, which usually holds a translation, was not read.")
    return from_programme_start(first or second, None, document.notes, pace)


@cache
def _code(value: int) -> _Code:
    from ttconv.scc.word import SccWord

    word = SccWord.from_value(value)
    if not word.is_code():
        letters = "".join(filter(str.isprintable, word.to_text()))
        return _Code("data") if 0 < word.byte_1 < 0x10 else _Code("letters", letters)
    code, channel = word.get_code(), 2 if word.byte_1 & 0x08 else 1
    match type(code).__name__:
        case "SccControlCode":
            return _Code(code.get_name(), "", channel)
        case "SccSpecialCharacter":
            return _Code("special", code.get_unicode_value(), channel)
        case "SccExtendedCharacter":
            return _Code("extended", code.get_unicode_value(), channel)
        case "SccPreambleAddressCode":
            return _Code("row", " ", channel)
    return _Code("style", " " if word.byte_1 & 0x07 == 1 else "", channel)  # mid-row: a space


class _Channel:
    def __init__(self) -> None:
        self.cues: list[Piece] = []
        self.ended = 0  # how many of the cues have left the screen
        self.mode = "direct"
        self.letters: list[str] = []
        self.begun = nan

    def take(self, code: _Code, time: float) -> None:
        if code.name in _MODES:
            if self.mode != _MODES[code.name] and self.mode == "direct":
                self._show(self.begun)
            self.mode = _MODES[code.name]
        elif self.mode == "text":  # a service beside the captions
            return
        elif code.name == "EOC":
            self._clear(time)
            self._show(time if self.mode == "pop-on" else self.begun)
        elif code.name in ("CR", "EDM"):
            if self.mode == "direct":
                self._show(self.begun)
            if code.name == "EDM":
                self._clear(time)
        elif code.name == "ENM" and self.mode == "pop-on":
            self.letters = []
        else:
            if code.name in ("BS", "extended"):  # an extended letter follows a plain stand-in
                del self.letters[-1:]
            if code.text.strip() and not self.letters:
                self.begun = time
            if self.letters or code.text.strip():
                self.letters += code.text

    def finished(self) -> list[Piece]:
        self._show(self.begun)
        return self.cues

    def _show(self, start: float) -> None:
        if text := "".join(self.letters).strip():
            self._clear(start)
            self.cues.append(Piece(text, start, segment=len(self.cues)))
        self.letters = []

    def _clear(self, time: float) -> None:
        self.cues[self.ended :] = [cue._replace(end=time) for cue in self.cues[self.ended :]]
        self.ended = len(self.cues)
