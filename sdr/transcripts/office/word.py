"""A Word document (ECMA-376) as lines of text, and with corrections put into its runs."""

import html
import io
import re
import zipfile
from bisect import bisect_right
from collections.abc import Iterator, Mapping
from itertools import accumulate
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein

from sdr.transcripts.limits import MAX_FILE_BYTES, MAX_OFFICE_CHARACTERS
from sdr.transcripts.office.package import (
    damage_explained,
    too_large,
    too_much_text,
    unpacked,
    xml_parts,
)
from sdr.transcripts.safe_xml import XmlWalker

_BODIES = ("word/document.xml", "word/document2.xml")  # Word for the web writes the second
# Tracked deletions, a drawing's second copy for older programs, and the list of tab stops.
_NOT_SHOWN = ("del", "moveFrom", "Fallback", "pPr")
_WORD_OR_SPACE = re.compile(r"[^\s-]+|[\s-]")
_EMPTY_ELEMENT = re.compile(rb"<[^>]*?(?:/>|>[^<]*</[^>]*>)")
_LONGEST_NAME = 100  # of an element, in bytes
_HYPHENS = {"noBreakHyphen": "-", "softHyphen": ""}
_CHARACTERS = {"tab": "\t", "br": "\n", "cr": "\n"}


class _Run(NamedTuple):
    offset: int  # in the text
    text: str
    element: range  # of bytes, from its start tag up to its end tag
    is_hyphen: bool = False  # a special one, which is an element of its own


def body_name(parts: Mapping[str, bytes]) -> str | None:
    return next((name for name in _BODIES if name in parts), None)


def document_text(body: bytes) -> str:
    """A line for each paragraph, and for each row of a table, with tabs between its cells."""
    return "".join(_Body(body).texts)


def corrected_document(data: bytes, text: str) -> bytes:
    """The document with other words in its lines. All formatting stays."""
    parts = xml_parts(data)
    name = body_name(parts)
    assert name
    body, out = _corrected(parts[name], text), io.BytesIO()
    with damage_explained(), zipfile.ZipFile(io.BytesIO(data)) as old:
        if sum(part.file_size for part in old.infolist()) > 2 * MAX_FILE_BYTES:
            raise too_large()
        with zipfile.ZipFile(out, "w") as new:
            for part in old.infolist():
                new.writestr(part, body if part.filename == name else unpacked(old, part))
    return out.getvalue()


def _changes(old: str, new: str) -> Iterator[tuple[int, int, str]]:
    """Where whole words differ, and what stands there now."""
    offset = 0
    for before, after in zip(old.split("\n"), new.split("\n"), strict=True):
        if before != after:
            olds, news = _WORD_OR_SPACE.findall(before), _WORD_OR_SPACE.findall(after)
            places = list(accumulate(map(len, olds), initial=offset))
            steps = Levenshtein.opcodes(olds, news, score_hint=8)
            for number, step in enumerate(steps):
                # Between two changed parts, a hyphen is one of the new text's own.
                is_joint = olds[step.src_start : step.src_end] == ["-"]
                if step.tag != "equal" or (is_joint and 0 < number < len(steps) - 1):
                    words = "".join(news[step.dest_start : step.dest_end])
                    yield places[step.src_start], places[step.src_end], words
        offset += len(before) + 1


def _corrected(body: bytes, new: str) -> bytes:
    walked = _Body(body)
    runs = walked.runs
    letters: dict[int, list[str]] = {}
    for start, stop, text in reversed(list(_changes("".join(walked.texts), new))):
        inside = (bisect_right(runs, at, key=lambda run: run.offset) for at in (start, stop - 1))
        letters |= {number: [] for number in range(*inside) if not runs[number].text}
        for offset in range(start, max(stop, start + 1)):
            number = max(bisect_right(runs, offset, key=lambda run: run.offset) - 1, 0)
            own = letters.setdefault(number, [*runs[number].text, ""])
            place = min(offset - runs[number].offset, len(own) - 1)  # a tab lies between runs
            kept = own[place] if offset >= stop or place == len(own) - 1 else ""
            own[place], text = text + kept, ""
    chunks, done = [], 0
    for number in sorted(letters):
        element = runs[number].element
        tag = (
            body[element.start : max(element.stop, element.start + _LONGEST_NAME)]
            .split(b">")[0]
            .split()[0]
        )
        text = html.escape("".join(letters[number]), quote=False)
        chunks.append(body[done : element.start])
        done, closing = element.stop, b""
        if runs[number].is_hyphen and (whole := _EMPTY_ELEMENT.match(body, element.start)):
            tag = b"<" + b"".join(tag[1:].rpartition(b":")[:2]) + b"t"
            done, closing = whole.end(), b"</" + tag[1:] + b">"
        chunks += [tag, b' xml:space="preserve">', text.encode(), closing]
    return b"".join(chunks) + body[done:]


class _Body(XmlWalker):
    def __init__(self, body: bytes) -> None:
        super().__init__()
        self.texts: list[str] = []
        self.runs: list[_Run] = []
        self._length = self._hidden = self._cells = self._characters = 0
        self._open_run: tuple[int, list[str]] | None = None
        self._paragraph_ended = False  # in a cell, which may or may not hold another
        with damage_explained():
            self.walk(body)

    def start(self, name: str, attributes: dict[str, str]) -> None:
        self._hidden += name in _NOT_SHOWN
        self._cells += name == "tc"
        if name == "t":
            self._open_run = self.parser.CurrentByteIndex, []
        elif name == "p" and self._paragraph_ended:
            self._add(" ")
        elif name in _CHARACTERS:
            self._add(" " if self._cells else _CHARACTERS[name])
        elif name in _HYPHENS and not self._hidden:
            first = self.parser.CurrentByteIndex
            self.runs.append(_Run(self._length, _HYPHENS[name], range(first, first), True))
            self._add(_HYPHENS[name])

    def end(self, name: str) -> None:
        self._hidden -= name in _NOT_SHOWN
        self._cells -= name == "tc"
        self._paragraph_ended = name == "p" and self._cells > 0
        if name == "t" and self._open_run:
            first, texts = self._open_run
            self._open_run = None
            if texts and not self._hidden:
                element = range(first, self.parser.CurrentByteIndex)
                self.runs.append(_Run(self._length, "".join(texts), element))
                self._add("".join(texts))
        elif name == "tc":
            self._add("\t")
        elif name == "tr" or (name == "p" and not self._cells):
            self._add("\n")

    def characters(self, text: str) -> None:
        if self._open_run:
            self._open_run[1].append(text)
            self._characters += len(text)
            if self._characters > MAX_OFFICE_CHARACTERS:
                raise too_much_text()

    def _add(self, text: str) -> None:
        if not self._hidden:
            self.texts.append(text)
            self._length += len(text)
