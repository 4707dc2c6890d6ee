"""Corrections in CTM and NLP files, where a word is a row: rows are changed, added or dropped."""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from math import isnan

from sdr.transcripts.formats.nlp import column_names
from sdr.transcripts.pieces import Piece
from sdr.transcripts.replacements import Edit
from sdr.transcripts.splicing import Splice, line_from

RowWriter = Callable[[list[str], Edit, list[tuple[float, float]] | None], Iterator[str]]


def splice_ctm(text: str, pieces: Sequence[Piece], edits: Sequence[Edit]) -> Iterator[Splice]:
    return _splice_rows(text, pieces, edits, _ctm_rows)


def splice_nlp(text: str, pieces: Sequence[Piece], edits: Sequence[Edit]) -> Iterator[Splice]:
    header, _ = line_from(text.lstrip(), 0)
    return _splice_rows(text, pieces, edits, partial(_nlp_rows, column_names(header)))


def _splice_rows(
    text: str, pieces: Sequence[Piece], edits: Sequence[Edit], write_rows: RowWriter
) -> Iterator[Splice]:
    usual_end = line_from(text, 0)[1] or "\n"
    for edit in edits:
        old = [pieces[word] for word in edit.old]
        rows = [line_from(text, piece.offset) for piece in old]
        start, end = old[0].start, old[-1].end
        keeps_times = len(old) == len(edit.new) or isnan(end - start) or end < start
        times = None if keeps_times else edit.times(start, end)
        new_rows = list(write_rows([row for row, _ in rows], edit, times))
        for piece, (row, line_end) in zip(old, rows, strict=True):
            new = (line_end or usual_end).join(new_rows) + line_end if new_rows else ""
            yield Splice(piece.offset, piece.offset + len(row) + len(line_end), new)
            new_rows = []


def _ctm_rows(
    rows: list[str], edit: Edit, times: list[tuple[float, float]] | None
) -> Iterator[str]:
    for i, word in enumerate(edit.new):
        parts = re.split(r"([^\s\ufeff]+)", rows[0])  # the fields are at the odd places
        parts[9] = word
        if times:
            start, end = times[i]
            parts[5] = _like(parts[5], start) if i else parts[5]
            parts[7] = _like(parts[7], end - start)
        yield "".join(parts)


def _nlp_rows(
    names: list[str], rows: list[str], edit: Edit, times: list[tuple[float, float]] | None
) -> Iterator[str]:
    first, last = (dict(zip(names, row.split("|"), strict=False)) for row in (rows[0], rows[-1]))
    for i, word in enumerate(edit.new):
        token = word.replace("|", "/")  # the format has no escape for its separator
        before, after = first.get("prepunctuation", "").strip(), last.get("punctuation", "").strip()
        before = before if token.startswith(before) else ""
        after = after if token.removeprefix(before).endswith(after) else ""
        token = token.removeprefix(before).removesuffix(after)
        changes = {"token": token, "prepunctuation": before, "punctuation": after}
        if first.get("case", "").strip():
            changes["case"] = _case_code(token)
        if times and i > 0:
            changes["ts"] = _like(first["ts"], times[i][0])
        if times:
            is_last = i == len(times) - 1
            changes["endts"] = last["endts"] if is_last else _like(last["endts"], times[i][1])
        cells = rows[0].split("|")
        named = zip(names, cells, strict=False)
        yield "|".join([changes.get(name, cell) for name, cell in named] + cells[len(names) :])


def _like(example: str, seconds: float) -> str:
    """A time with the file's decimal mark, and no more decimals than it needs."""
    whole, _, fraction = f"{seconds:.3f}".partition(".")
    decimals = len(example.replace(",", ".").partition(".")[2].strip())
    return whole + ("," if "," in example else ".") + fraction.rstrip("0").ljust(decimals or 1, "0")


def _case_code(token: str) -> str:
    if token.islower():
        return "LC"
    if token[:1].isupper() and token[1:] == token[1:].lower():
        return "UC"
    return "CA" if token == token.upper() else "MC"
