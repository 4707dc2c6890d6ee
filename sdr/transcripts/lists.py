"""Query lists and glossaries: one entry a line, typed by hand or saved from a spreadsheet."""

import csv
import re
import unicodedata
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from sdr.errors import InputError
from sdr.transcripts.decoding import is_code_page, text_of
from sdr.transcripts.sources import format_suffix, read_bytes

_HEADINGS = {"query", "queries", "term", "terms", "glossary", "keyword", "keywords"}
_MOST_CELL_LINES = 200
_SEPARATOR_HINT = re.compile(r'"?sep=(.)"?\n')


class Cells(NamedTuple):
    rows: list[list[str]]  # those that hold anything
    is_table: bool
    is_unicode: bool  # and not in a code page that was guessed


def read_list(path: Path, notes: list[str] | None = None) -> list[str]:
    """The entries in order, each once. Blank lines and "# comments" are left out.

    Of a table, the column headed "query" or "term" is taken, or else the first.
    """
    return entries_of(read_cells(path, notes))


def entries_of(table: Cells) -> list[str]:
    rows, is_table, _ = table
    if is_table and (heading := find_heading(rows)):
        header, column = heading
        cells = [row[column] for row in rows[header + 1 :] if column < len(row)]
    else:
        cells = [next(filter(str.strip, row)) for row in rows]
    return list(dict.fromkeys(filter(None, map(entry_in, cells))))


def entry_in(cell: str) -> str:
    return " ".join(unicodedata.normalize("NFC", cell).split()).rstrip(",; ")


def read_cells(path: Path, notes: list[str] | None, fill_merged: bool = False) -> Cells:
    data = read_bytes(path)
    text = text_of(data, path, notes, fill_merged)
    is_table = format_suffix(path) in (".csv", ".tsv", ".xlsx") or "\t" in text.strip()
    if hint := _SEPARATOR_HINT.match(text):
        text, separator = text[hint.end() :], hint[1]
    elif format_suffix(path) == ".csv":
        separator = max(",;\t", key=text.count)
    else:
        separator = "\t"
    lines = [line.strip(" ") for line in text.split("\n")]
    try:
        rows = list(_rows(lines, separator, is_table))
    except csv.Error as error:
        raise InputError(f"{path}: not a list ({error}). Give one entry a line.") from error
    is_unicode = data.isascii() or not is_code_page(data)
    return Cells([row for row in rows if "".join(row).strip()], is_table, is_unicode)


def _rows(lines: list[str], separator: str, is_table: bool) -> Iterator[list[str]]:
    """A line at a time, so that a stray quote cannot swallow the entries after it.

    Only a table's cell goes on over lines, and only if it is closed as a spreadsheet would.
    """
    at = 0
    while at < len(lines):
        line, at = lines[at], at + 1
        if line.startswith(("# ", "```")):
            continue
        row = next(csv.reader([line], delimiter=separator), [])
        if is_table and line.count('"') % 2:
            ahead = (f"{each}\n" for each in lines[at - 1 : at + _MOST_CELL_LINES])
            reader = csv.reader(ahead, delimiter=separator, strict=True)
            with suppress(csv.Error):
                row = next(reader)
                at += reader.line_num - 1
        yield row


def find_heading(rows: list[list[str]]) -> tuple[int, int] | None:
    """The row and column of the heading. Only a row of several cells may have a title above it."""
    places = [
        (number, column)
        for number, row in enumerate(rows[:4])
        for column, cell in enumerate(row)
        if cell.strip().lower() in _HEADINGS and (number == 0 or sum(map(bool, row)) > 1)
    ]
    return max(places, key=lambda place: place[0], default=None)
