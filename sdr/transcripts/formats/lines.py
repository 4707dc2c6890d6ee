"""Formats with one utterance a line: plain text, Kaldi text and what Whisper prints."""

import re
from collections.abc import Iterator

from sdr.transcripts.formats.clock import STAMP, stamp_seconds
from sdr.transcripts.formats.document import Document
from sdr.transcripts.formats.shown_lines import shown_lines, without_footnotes
from sdr.transcripts.pieces import Malformed, Piece, quoted

# A digit, and something that a number, a time or a date would not have; or LibriSpeech's form.
_UTTERANCE_ID = re.compile(r"(?=.*\d)(?=.*[A-Za-z_]|\d+-\d{3,}-\d+$)\w[\w.+-]*\w", re.ASCII)
_TIMED_LINE = re.compile(rf"\s*\[({STAMP})\s*-->\s*({STAMP})\]")
_WHISPER_LOG = re.compile(r"(whisper|ggml|output)_\w+:|(main|system_info):|Detect\w+ language")


def read_text(document: Document) -> Iterator[Piece]:
    for line in shown_lines(without_footnotes(document.text)):
        yield line.piece()


def is_kaldi(document: Document) -> bool:
    ids = [line.split(maxsplit=1)[0] for line in document.first_lines()]
    if not ids or len(set(ids)) < len(ids) or not all(map(_UTTERANCE_ID.fullmatch, ids)):
        return False
    # A line or two of prose may well begin with "COVID-19" or "G20".
    shapes = {re.sub(r"\d+", "0", name) for name in ids}
    return len(ids) > 3 or len(shapes) < len(ids) or all("_" in name for name in ids)


def read_kaldi(document: Document) -> Iterator[Piece]:
    for line, offset, row in document.lines():
        recording = row.split(maxsplit=1)[0]
        first = row.index(recording) + len(recording)
        yield Piece(row[first:], segment=line, offset=offset + first, recording=recording)


def is_whisper_text(document: Document) -> bool:
    lines = [line for line in document.first_lines() if not _WHISPER_LOG.match(line)]
    return any(map(_TIMED_LINE.match, lines[:5]))


def read_whisper_text(document: Document) -> Iterator[Piece]:
    for line, offset, row in document.lines():
        if times := _TIMED_LINE.match(row):
            start, end = stamp_seconds(times[1]), stamp_seconds(times[2])
            yield Piece(row[times.end() :], start, end, line, offset + times.end())
        elif re.match(r"\s*\[\d+:", row):
            raise Malformed(
                f"cannot read the times in {quoted(row)}. Write them as [00:01.000 --> 00:04.000].",
                line,
            )
        elif not _WHISPER_LOG.match(row):
            yield Piece(row, segment=line, offset=offset)
