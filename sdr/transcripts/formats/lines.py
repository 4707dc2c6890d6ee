"""Formats with one utterance a line."""

from collections.abc import Iterator

from sdr.transcripts.formats.document import Document
from sdr.transcripts.pieces import Piece


def read_text(document: Document) -> Iterator[Piece]:
    for line, offset, text in document.lines():
        yield Piece(text, segment=line, offset=offset)
