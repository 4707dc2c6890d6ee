"""NIST's formats with one segment a line.

STM is `recording channel speaker start end [<labels>] words`, and TRN is `words (id)`.
"""

import re
from collections.abc import Iterator

from sdr.transcripts.formats.clock import number
from sdr.transcripts.formats.ctm import COMMENT
from sdr.transcripts.formats.document import Document
from sdr.transcripts.pieces import Malformed, Piece

_STM_FIELDS = re.compile(r"\s*(\S+)\s+\S+\s+(\S+)\s+(\S+)\s+(\S+)(?:\s+<(?!unk>)[^\s<>]*>(?!\S))?")
_STM_START = re.compile(r"(\S+\s+){3}\d*[.,]\d+\s+\d*[.,]?\d+(?!\S)")
_TRN_ID = re.compile(r"\(([^\s()]+)(?: -?\d+)?\)\s*$")  # Sphinx adds a score
_NO_ID = re.compile(r"\d+|[\d.,–-]*\d:\d\d[\d:;.,–-]*|\d+\.\d+s?")
_TAG = re.compile(r"(?<![\\;]);+\w.*")  # sclite allows "word;tag"
_UNSCORED = "ignore_time_segment_in_scoring"


def is_stm(document: Document) -> bool:
    rows = document.first_lines(COMMENT)[:20]
    return 2 * sum(bool(_STM_START.match(row)) for row in rows) > len(rows)


def read_stm(document: Document) -> Iterator[Piece]:
    for line, offset, row in document.lines(COMMENT):
        if not (fields := _STM_FIELDS.match(row)):
            raise Malformed(
                "too few fields for STM. Give recording, channel, speaker, start, end and words.",
                line,
            )
        recording, speaker, start, end = fields.groups()
        text = row[fields.end() :]
        segment = Piece(text, number(start, line), number(end, line), line, offset + fields.end())
        yield from _first_alternatives(segment._replace(speaker=speaker, recording=recording))


def is_trn(document: Document) -> bool:
    matches = [_TRN_ID.search(row) for row in document.first_lines(COMMENT)]
    ids = {match[1] for match in matches if match and re.search(r"\d", match[1])}
    # Lines of prose may end in "(applause)", "(1969)" or "(01:05)".
    return len(ids) == len(matches) > 1 and not all(map(_NO_ID.fullmatch, ids))


def read_trn(document: Document) -> Iterator[Piece]:
    for line, offset, row in document.lines(COMMENT):
        if not (name := _TRN_ID.search(row)):
            raise Malformed("no utterance id. End each TRN line with one, as in (news_001).", line)
        text = row[: name.start()]
        yield from _first_alternatives(Piece(text, segment=line, offset=offset, recording=name[1]))


def _first_alternatives(segment: Piece) -> Iterator[Piece]:
    """Of "{ um / uh / @ }" only "um" counts as speech, so that phrases match across it."""
    if "{" not in segment.text and ";" not in segment.text:
        yield segment._replace(speech=segment.text.strip().lower() != _UNSCORED)
        return
    past_first: list[bool] = []  # for each open brace
    for match in re.finditer(r"\S+", segment.text):
        word = _TAG.sub("", match[0])
        if word == "{":
            past_first.append(any(past_first[-1:]))
        elif past_first and word == "/":
            past_first[-1] = True
        elif past_first and word == "}":
            past_first.pop()
        speech = word not in ("{", "}", "@") and not any(past_first[-1:])
        yield segment._replace(text=word, offset=segment.offset + match.start(), speech=speech)
