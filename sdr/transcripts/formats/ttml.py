"""TTML, also known as DFXP, and its profiles such as EBU-TT and IMSC."""

import re
from dataclasses import dataclass
from html.entities import html5
from math import isnan, nan
from typing import NoReturn
from xml.parsers import expat

from sdr.transcripts.formats.clock import STAMP, stamp_seconds
from sdr.transcripts.formats.document import Document
from sdr.transcripts.formats.word_times import join_fragments
from sdr.transcripts.limits import MAX_NESTING
from sdr.transcripts.pieces import Malformed, Piece, quoted

_XML = re.compile(r"<(\?xml|!doctype|!--|html[\s>]|(\w+:)?tt[\s>])", re.IGNORECASE)
_WITH_FRAMES = re.compile(r"(\d{1,4}:\d\d:\d\d)[:;](\d{1,4})(?:\.\d+)?")
_WITH_UNIT = re.compile(r"(\d{1,20}(?:\.\d+)?)(h|ms|m|s|f|t|)")
_RATE = re.compile(r"[1-9]\d{0,11}")


def is_xml(document: Document) -> bool:
    return _XML.match(document.head) is not None


def read_ttml(document: Document) -> list[Piece]:
    return join_fragments(_Reader(document.text).read())


@dataclass
class _Element:
    name: str
    begin: float
    end: float
    speaker: str | None = None
    is_timed: bool = False
    is_shown: bool = True
    next_begin: float | None = None  # set if the children follow one another


class _Reader:
    """Walks the document once, with the open elements on a stack."""

    def __init__(self, text: str) -> None:
        self.text = text.lstrip()  # nothing may come before the declaration
        self.skipped_lines = text.count("\n", 0, len(text) - len(self.text))
        self.parser = expat.ParserCreate()
        self.open = [_Element("", 0, nan)]
        self.seconds_in = {"h": 3600.0, "m": 60.0, "s": 1.0, "": 1.0, "ms": 0.001}
        self.agents: dict[str, str] = {}
        self.paragraph = 0
        self.fragments: list[Piece] = []

    def read(self) -> list[Piece]:
        parser = self.parser
        parser.buffer_text = True
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = self._characters
        # Expat fetches nothing unless it is given a handler for that, and it is given none.
        parser.EntityDeclHandler = self._refuse_entity
        parser.UseForeignDTD(True)  # so that "&nbsp;" is skipped, and is no error
        parser.SkippedEntityHandler = self._named_character
        try:
            parser.Parse(self.text, True)
        except expat.ExpatError as error:
            self._fail(f"broken XML ({expat.ErrorString(error.code)}). Mend it or copy it again.")
        return self.fragments

    def _start(self, tag: str, qualified: dict[str, str]) -> None:
        name, parent = tag.rpartition(":")[2], self.open[-1]
        attributes = {key.rpartition(":")[2]: value for key, value in qualified.items()}
        if len(self.open) > MAX_NESTING:
            self._fail(f"XML nested deeper than the limit of {MAX_NESTING}. Check the file.")
        if len(self.open) == 1:
            if name != "tt":
                self._fail(f"{quoted(name)} markup, not TTML. Save it as plain text or captions.")
            self._set_rates(attributes)
        origin = parent.begin if parent.next_begin is None else parent.next_begin
        begin = origin + self._seconds(attributes.get("begin", "0"))
        ends = [parent.end]
        ends += [origin + self._seconds(attributes["end"])] if "end" in attributes else []
        ends += [begin + self._seconds(attributes["dur"])] if "dur" in attributes else []
        agent = attributes.get("id" if name == "agent" else "agent", "").strip()
        is_aside = name in ("head", "metadata") or attributes.get("ruby") in ("text", "delimiter")
        element = _Element(
            name,
            begin,
            min((end for end in ends if not isnan(end)), default=nan),
            speaker=agent or parent.speaker,
            is_timed=parent.is_timed or not attributes.keys().isdisjoint(("begin", "end", "dur")),
            is_shown=parent.is_shown and not is_aside,
            next_begin=begin if attributes.get("timeContainer") == "seq" else None,
        )
        self.open.append(element)
        self.paragraph += name == "p"
        if name in ("p", "br"):
            self._characters(" ")

    def _end(self, _: str) -> None:
        element = self.open.pop()
        if self.open[-1].next_begin is not None and element.is_shown and not isnan(element.end):
            self.open[-1].next_begin = element.end

    def _characters(self, text: str) -> None:
        element = self.open[-1]
        if element.is_shown:
            start = element.begin if element.is_timed else nan
            speaker = self.agents.get(element.speaker or "", element.speaker)
            self.fragments.append(Piece(text, start, element.end, self.paragraph, speaker=speaker))
        elif element.name == "name" and element.speaker and text.strip():
            self.agents.setdefault(element.speaker, " ".join(text.split()))

    def _set_rates(self, attributes: dict[str, str]) -> None:
        def rates(name: str, default: str) -> list[int]:
            values = attributes.get(name, default).split()
            if len(values) != len(default.split()) or not all(map(_RATE.fullmatch, values)):
                self._fail(f"{quoted(attributes[name])} is no {name}. Give it as {default!r} is.")
            return list(map(int, values))

        numerator, denominator = rates("frameRateMultiplier", "1 1")
        frame = denominator / numerator / rates("frameRate", "30")[0]
        ticks_are_frames = "frameRate" in attributes and "tickRate" not in attributes
        self.seconds_in |= {
            "f": frame,
            "t": frame if ticks_are_frames else 1 / rates("tickRate", "1")[0],
        }

    def _seconds(self, time: str) -> float:
        time = time.strip()
        if re.fullmatch(STAMP, time):
            return stamp_seconds(time)
        if match := _WITH_FRAMES.fullmatch(time):
            return stamp_seconds(match[1]) + int(match[2]) * self.seconds_in["f"]
        if not (match := _WITH_UNIT.fullmatch(time)):
            self._fail(f"{quoted(time)} is not a time. Write it as 00:00:01.500 or 1.5s.")
        return float(match[1]) * self.seconds_in[match[2]]

    def _named_character(self, name: str, _: bool) -> None:
        if f"{name};" not in html5:
            self._fail(f"the entity {quoted(name)} is unknown. Write out its text.")
        self._characters(html5[f"{name};"])

    def _refuse_entity(self, name: str, *_: object) -> None:
        self._fail(f"declares the entity {quoted(name)}, and sdr expands none. Write out its text.")

    def _fail(self, message: str) -> NoReturn:
        raise Malformed(message, self.parser.CurrentLineNumber + self.skipped_lines)
