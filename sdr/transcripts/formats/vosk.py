"""Vosk: one JSON object for each utterance, printed one after another or kept in a list.

Source: src/recognizer.cc in vosk-api.
"""

from collections.abc import Iterator

from sdr.transcripts.formats.document import Document
from sdr.transcripts.pieces import Piece


def is_vosk(document: Document) -> bool:
    return any(
        record.has("partial")
        or record.peek("result", 0, "word") is not None
        or record.peek("alternatives", 0, "text") is not None
        for record in document.records
    )


def read_vosk(document: Document) -> Iterator[Piece]:
    for number, record in enumerate(document.records):
        best = record.best("alternatives") if record.has("alternatives") else record
        words = best.children("result")
        text = best.text("text")
        if record is document.records[-1]:  # any other partial result comes again
            words, text = words or record.children("partial_result"), text or record.text("partial")
        if not words:
            yield Piece(text, segment=number)
        for word in words:
            start, end = word.number("start"), word.number("end")
            yield Piece(word.text("word"), start, end, number, confidence=word.number("conf"))
