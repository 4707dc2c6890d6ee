"""YouTube's SBV, and SubViewer, from which it comes: `start,end` on a line above each cue."""

import re
from collections.abc import Iterator

from sdr.transcripts.formats.clock import stamp_seconds
from sdr.transcripts.formats.document import Document
from sdr.transcripts.formats.markup import masked
from sdr.transcripts.pieces import Malformed, Piece, line_at, quoted

_STAMP = r"\d{1,4}:\d\d?:\d\d?\.\d{1,3}"
_TIMING = re.compile(rf"^[^\S\n]*+({_STAMP}) ?, ?({_STAMP})[^\S\n]*+$", re.MULTILINE)
_BROKEN_TIMING = re.compile(r"^[^\S\n]*+\d+:\d\d:\d\d[.,]\S*+[^\S\n]*+$", re.MULTILINE)
_MARKUP = re.compile(r"(?P<space>\[br\])", re.IGNORECASE)


def is_sbv(document: Document) -> bool:
    return any(map(_TIMING.fullmatch, document.first_lines("[")[:1]))  # SubViewer has [HEADINGS]


def read_sbv(document: Document) -> Iterator[Piece]:
    text = document.text
    timings = list(_TIMING.finditer(text))
    if not is_sbv(document):
        raise Malformed("no cue times such as 0:00:01.000,0:00:04.000 at its start. Mend it.", 1)
    stops = [timing.start() for timing in timings[1:]] + [len(text)]
    for segment, (timing, stop) in enumerate(zip(timings, stops, strict=False)):
        if broken := _BROKEN_TIMING.search(text, timing.end(), stop):
            raise Malformed(
                f"cannot read the cue times {quoted(broken[0])}. "
                "Write them as 0:00:01.000,0:00:04.000.",
                line_at(text, broken.start()),
            )
        times = stamp_seconds(timing[1]), stamp_seconds(timing[2])
        yield masked(Piece(text[timing.end() : stop], *times, segment, timing.end()), _MARKUP)
