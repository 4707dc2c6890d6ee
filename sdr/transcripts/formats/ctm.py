"""NIST CTM: `recording channel start duration word [confidence [type speaker]]`."""

import re
from math import nan

from sdr.transcripts.formats.clock import number
from sdr.transcripts.formats.document import Document
from sdr.transcripts.pieces import Malformed, Piece

COMMENT = (";;", "# ")
_NO_SPEAKER = ("NA", "<NA>", "null", "unknown")
_ROW = re.compile(r"\S+\s+\S+(\s+-?\d*[.,]?\d+){2}\s+\S+(\s+(-?[\d.,e-]+|NA|<NA>)(\s+\S+){0,2})?")


def is_ctm(document: Document) -> bool:
    rows = document.first_lines(COMMENT)[:20]
    # Years and counts in prose could pass for whole seconds.
    has_fraction = any(re.search(r"\s\d*[.,]\d+\s", row) for row in rows)
    return has_fraction and 2 * sum(bool(_ROW.fullmatch(row)) for row in rows) > len(rows)


def read_ctm(document: Document) -> list[Piece]:
    pieces = []
    channels: dict[str, set[str]] = {}
    row_channels = []
    speech = True
    for line, offset, row in document.lines(COMMENT):
        fields = row.split()
        if not 5 <= len(fields) <= 8:
            raise Malformed(
                f"a CTM row with {len(fields)} fields. "
                "Give recording, channel, start, duration, word and, if known, confidence.",
                line,
            )
        recording, channel, word = fields[0], fields[1], fields[4]
        start = number(fields[2], line)
        end = start + number(fields[3], line)
        confidence = number(fields[5], line, "a confidence") if len(fields) > 5 else nan
        speaker = fields[7] if len(fields) > 7 and fields[7] not in _NO_SPEAKER else None
        if word.startswith("<ALT"):  # of alternative wordings, the first counts as speech
            speech = word != "<ALT>"
        pieces.append(
            Piece(word, start, end, -1, offset, speaker, confidence, recording, speech=speech)
        )
        channels.setdefault(recording, set()).add(channel)
        row_channels.append(channel)
    # The two sides of a telephone call are its speakers.
    sided = {recording for recording, names in channels.items() if len(names) > 1}
    return [
        piece._replace(speaker=channel) if piece.recording in sided and not piece.speaker else piece
        for piece, channel in zip(pieces, row_channels, strict=True)
    ]
