"""The names as a table that a person edits in a spreadsheet, and reading it back."""

import hashlib
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from sdr.edits.wording import written_form
from sdr.errors import InputError, QueryError
from sdr.helpers.plain_text import cell_text, csv_cell
from sdr.index.store.decision_log import term_key
from sdr.name_results import Name, Respelling
from sdr.transcripts.decoding import read_text
from sdr.transcripts.pieces import Malformed
from sdr.transcripts.spreadsheets import find_header, read_rows

COLUMNS = (
    *("name", "spelling", "forms", "source", "mentions", "recordings", "expected_errors"),
    *("example", "id"),
)
_COUNT = re.compile(r"\s*\([\d,. ]+\)\Z")
_FORMULA_ERROR = re.compile(r"#[A-ZÄÖÜ¿¡/0]+[?!]|#N/A|Err:\d+")
_AGAIN = "Save the list again with `sdr names --format csv`."


class SheetRow(NamedTuple):
    line: int
    id: str
    forms_digest: str  # of the forms that the row had before it was edited
    name: str
    spelling: str
    forms: list[str]


def sheet_row(name: Name) -> list[Any]:
    """`spelling` is left for the person to fill in."""
    forms = "; ".join(f"{form.heard} ({form.count})" for form in name.forms)
    example = next((" ".join(each[2:]) for form in name.forms for each in form.examples), "")
    counts = name.mentions, name.recordings, name.expected_errors
    cells = name.name, "", forms, name.source, *counts, example, f"{name.id}-{_digest(name)}"
    return [*map(csv_cell, cells)]


def read_sheet(path: Path, notes: list[str]) -> list[SheetRow]:
    text = read_text(path, notes)
    try:
        header = find_header(text, ["id"])
        if header is None or not {"name", "forms"} <= set(header.names):
            raise Malformed(f"it lacks the column name, forms or id. {_AGAIN}", 1)
        return [_row(line, cells) for line, cells in read_rows(text, header)]
    except Malformed as fault:
        raise InputError(fault.message_for(path)) from fault


def respellings(
    path: Path, rows: Iterable[SheetRow], names: Iterable[Name]
) -> Iterator[Respelling]:
    """A row counts if its spelling is filled in, or its name was changed."""
    by_id, seen = {name.id: name for name in names}, set()
    for row in rows:
        name, place = by_id.get(row.id), f"{path}, line {row.line}"
        if name is None and row.spelling:
            raise InputError(f"{place}: {row.name} is no longer listed so. {_AGAIN}")
        if name is None or not (row.spelling or _is_renamed(row, name)):
            continue
        if row.id in seen:
            raise InputError(f"{place}: {name.name} has a second row. Keep one of them.")
        seen.add(row.id)
        try:
            spelling = written_form(row.spelling or row.name)
        except QueryError as error:
            raise InputError(f"{place}: {error}") from error
        ticked, heard = set(map(term_key, row.forms)), {term_key(f.heard) for f in name.forms}
        if row.forms_digest[:4] == _digest(name)[:4]:
            if unknown := [form for form in row.forms if term_key(form) not in heard]:
                raise InputError(
                    f"{place}: {unknown[0]!r} is no form of {name.name}. "
                    "Remove it here, and use `sdr replace` for it."
                )
            yield Respelling(
                name, spelling, [f.heard for f in name.forms if term_key(f.heard) not in ticked]
            )
        else:  # the person never saw the forms that have come since
            places = [at for at, each in enumerate(name.places) if term_key(each.heard) in ticked]
            yield Respelling(_only_at(name, places), spelling)


def _row(line: int, cells: dict[str, str]) -> SheetRow:
    name, spelling, forms = (cell_text(cells.get(key, "")) for key in ("name", "spelling", "forms"))
    if _FORMULA_ERROR.fullmatch(written := spelling or name):
        raise Malformed(f"{written} is a spreadsheet's error. Type the name again, as text.", line)
    key, _, digest = cells.get("id", "").partition("-")
    heard = (_COUNT.sub("", form.strip()) for form in forms.split(";"))
    return SheetRow(line, key, digest, name, spelling, [*filter(None, heard)])


def _is_renamed(row: SheetRow, name: Name) -> bool:
    """Against the name that the sheet had, since a verdict may have changed it meanwhile."""
    return bool(row.name) and row.forms_digest[4:] != _short(row.name) and row.name != name.name


def _only_at(name: Name, rows: list[int]) -> Name:
    stamp, starts, ends = name._found
    places = [name.places[row] for row in rows]
    return replace(name, places=places, _found=(stamp, starts[rows], ends[rows]))


def _digest(name: Name) -> str:
    return _short(" ".join(sorted(form.heard for form in name.forms))) + _short(name.name)


def _short(text: str) -> str:
    return hashlib.blake2b(ascii(text).encode(), digest_size=2).hexdigest()
