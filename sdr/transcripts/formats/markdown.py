"""Transcripts in Markdown: text or turns, with marks, headings and perhaps a header."""

import re

from sdr.transcripts.formats.document import Document
from sdr.transcripts.formats.headers import Header, front_matter, header_of, opening_fields
from sdr.transcripts.formats.markdown_marks import markdown_lines
from sdr.transcripts.formats.shown_lines import Line
from sdr.transcripts.formats.turns import read_lines
from sdr.transcripts.formats.unreadable import refuse_unless_prose
from sdr.transcripts.pieces import Piece

SUFFIXES = (".md", ".markdown")
_SIGN = re.compile(
    r"^(?:\*\*[^*\n]{1,80}(?::\*\*|\*\*(?::|\s+[\[(]?\d+:\d\d))|#{1,6} \**\d+:\d\d)", re.MULTILINE
)
_TRANSCRIPT = re.compile(r"\W*(?:(?:full|raw|the|episode|meeting) )?transcript(?:ion)?\W*", re.I)


def has_front_matter(document: Document) -> bool:
    return document.head.startswith(("---", "+++")) and front_matter(document.text)[1] > 0


def is_markdown(document: Document) -> bool:
    """It is also saved as plain text."""
    if document.suffix in SUFFIXES or has_front_matter(document):
        return True
    return len(_SIGN.findall(document.head)) > 1


def read_markdown(document: Document) -> list[Piece]:
    lines, header, body = _divided(document)
    document.listed_speakers.extend(header.speakers)
    document.only_speaker.extend(filter(None, [header.only_speaker]))
    marked = (at for at, line in enumerate(lines[:-1]) if line.is_title and at >= body)
    above = next((at for at in marked if _TRANSCRIPT.fullmatch(lines[at].text)), body)
    pieces = read_lines(document, lines, body, above)
    refuse_unless_prose(Document("\n".join(p.text for p in pieces[:1000] if p.speech), ""))
    return pieces


def header_in(document: Document) -> Header:
    return _divided(document)[1]


def _divided(document: Document) -> tuple[list[Line], Header, int]:
    """The lines, the header, and the first line after it."""
    front, offset = front_matter(document.text)
    lines = markdown_lines(document.text, offset)
    opening, body = opening_fields(lines)
    return lines, header_of({**opening, **front}, lines, document.notes), body
