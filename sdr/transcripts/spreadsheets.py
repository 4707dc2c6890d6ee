"""Tables with a header row, as spreadsheets and scripts save them."""

import csv
import io
import re
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import NamedTuple

from sdr.transcripts.decoding import is_code_page, regular_lines, text_of
from sdr.transcripts.limits import MAX_FILE_BYTES
from sdr.transcripts.pieces import Malformed
from sdr.transcripts.sources import read_bytes
from sdr.transcripts.spreadsheet_damage import mixed_text

_TITLE_LINES = 10  # people put a title and notes above the header
_QUOTED_CELL = re.compile(r'"((?:[^"]|"")*+)"')


class Header(NamedTuple):
    line: int
    separator: str
    names: list[str]  # as `column_name` gives them


def saved_sheet(path: Path, notes: list[str]) -> tuple[str, bool]:
    """The text of a table that went out as UTF-8, and whether it still is in Unicode."""
    data = read_bytes(path)
    if not is_code_page(data):
        return text_of(data, path, notes), True
    if not data.isascii():
        notes.append(
            f"{path}: not UTF-8, so read as Windows-1252. If accents look wrong, save it as UTF-8."
        )
    return regular_lines(mixed_text(data).replace("\r\n", "\n").rstrip("\x1a")), False


def column_name(heading: str) -> str:
    """One spelling for "Start Time", "start_time" and "startTime"."""
    return re.sub(r"[\W_]", "", heading).lower()


def find_header(text: str, wanted: Collection[str]) -> Header | None:
    """The first line that names one of the wanted columns, if it is near the top."""
    single = None
    for line, row in enumerate(text[:20_000].split("\n")[:_TITLE_LINES], 1):
        separator = max(",\t;|", key=row.count)
        cells = next(csv.reader([row], delimiter=separator, skipinitialspace=True), [])
        header = Header(line, separator, list(map(column_name, cells)))
        if any(name in wanted for name in header.names):
            if sum(map(bool, header.names)) > 1:
                return header
            single = single or header  # it may be a title, such as "Transcript"
    return single


def read_rows(text: str, header: Header) -> Iterator[tuple[int, dict[str, str]]]:
    """The line number and the cells, by column name, of each row that is not blank."""
    body = "".join(text.replace(" \n", "\n").split("\n", header.line)[header.line :])
    body = body.rstrip(" \n").removesuffix("\n```")  # copied from a chat or a README
    width = len(header.names)
    for line, cells in _split_rows(body, header):
        if width == 1:
            cells = [header.separator.join(cells)]
        if "".join(cells[width:]).strip():
            raise Malformed(
                f"{len(cells)} cells under a header of {width}. "
                f"Put quotes around text that holds {header.separator!r}.",
                line,
            )
        cells = [cell.strip() for cell in cells]
        if any(cells) and list(map(column_name, cells[:2])) != header.names[:2]:
            # Reversed, so that the first of two columns with one name counts.
            yield line, dict(reversed(list(zip(header.names, cells, strict=False))))


def _split_rows(body: str, header: Header) -> Iterator[tuple[int, list[str]]]:
    lines = body.split("\n") if header.separator == "\t" else []
    if lines and all(row.count("\t") >= len(header.names) - 1 for row in lines if row.strip()):
        # Whisper quotes nothing, so a quotation mark there must not join rows.
        for line, row in enumerate(lines, header.line + 1):
            yield line, list(map(_unquoted, row.split("\t")))
        return
    csv.field_size_limit(max(csv.field_size_limit(), MAX_FILE_BYTES))  # a cell may hold a programme
    rows = csv.reader(
        io.StringIO(body), delimiter=header.separator, skipinitialspace=True, strict=True
    )
    line = header.line + 1
    try:
        for cells in rows:
            yield line, cells
            line = header.line + rows.line_num + 1
    except csv.Error as error:
        raise Malformed(
            "unbalanced quotes. Put quotes around the whole cell, and double those inside it.", line
        ) from error


def _unquoted(cell: str) -> str:
    match = _QUOTED_CELL.fullmatch(cell.strip())
    return match[1].replace('""', '"') if match else cell
