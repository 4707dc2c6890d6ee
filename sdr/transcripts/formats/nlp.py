"""Rev's NLP format: a header, then one word a row, in columns separated by "|"."""

from collections.abc import Iterator
from math import nan
from operator import itemgetter

from sdr.transcripts.formats.clock import number
from sdr.transcripts.formats.document import Document
from sdr.transcripts.pieces import Malformed, Piece

_USED = ("token", "speaker", "ts", "endts", "punctuation", "prepunctuation", "confidence")


def is_nlp(document: Document) -> bool:
    return document.head[:6].lower() == "token|"


def column_names(header: str) -> list[str]:
    return [name.strip().lower() for name in header.split("|")]


def read_nlp(document: Document) -> Iterator[Piece]:
    rows = document.lines()
    line, _, header = next(rows)
    names = column_names(header)
    if "token" not in names:
        raise Malformed("no NLP header. Begin with token|speaker|ts|endTs|punctuation.", line)
    # Columns that the file lacks are read from an empty field added to each row.
    used = itemgetter(*(names.index(name) if name in names else -1 for name in _USED))
    needed = max(names.index(name) for name in _USED if name in names) + 1
    for line, offset, row in rows:
        fields = (row.rstrip() + "|").split("|")
        if len(fields) <= needed:
            raise Malformed(
                f"a row with {len(fields) - 1} of the header's {len(names)} columns. "
                "Complete or remove it.",
                line,
            )
        token, speaker, start, end, after, before, confidence = used(fields)
        word = before + token.strip() + after
        yield Piece(
            word if word.isalpha() else " ".join(word.split()),
            number(start, line),
            number(end, line),
            -1,
            offset,
            speaker.strip() or None,
            number(confidence, line, "a confidence") if confidence else nan,
        )
