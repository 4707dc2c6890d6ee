"""The names as a table that a person edits in a spreadsheet, and reading it back."""

import hashlib
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

from sdr.edits.wording import written_form
from sdr.errors import InputError, QueryError
from sdr.helpers.plain_text import cell_text, csv_cell, printable
from sdr.index.store.decision_log import term_key
from sdr.name_results import Name, NameForm, Respelling
from sdr.names.found import without_forms
from sdr.transcripts import spreadsheet_damage as damage
from sdr.transcripts.pieces import Malformed
from sdr.transcripts.spreadsheets import find_header, read_rows, saved_sheet

COLUMNS = (
    *("name", "spelling", "forms", "source", "mentions", "recordings", "expected_errors"),
    *("example", "id", "short_forms"),
)
# No spreadsheet alters an id, so it carries the name as it was listed. Older ones hold a digest.
_ID = re.compile(r"(.*?)(?:-([0-9a-f]{4})([0-9a-f]{4})(?:-((?:[0-9a-f]{2})+))?)?", re.DOTALL)
_COUNTED = re.compile(r"(.*?)\s*(?:\(([\d,. ]{1,12})\))?", re.DOTALL)
_AGAIN = "Save the list again with `sdr names --out names.xlsx`."


class SheetRow(NamedTuple):
    line: int
    id: str
    forms_digest: str  # of the forms that the row had before it was edited
    name_digest: str
    listed: str | None  # the name that it had then, if the sheet tells
    name: str
    spelling: str
    forms: list[str]
    counts: dict[str, int]  # by form; 0 where it was deleted
    characters: frozenset[str]  # of the whole file
    is_unicode: bool


def sheet_row(name: Name) -> list[Any]:
    """`spelling` is left for the person to fill in."""
    forms = "; ".join(f"{form.heard} ({form.count})" for form in name.forms)
    example = next((" ".join(each[2:]) for form in name.forms for each in form.examples), "")
    counts = name.mentions, name.recordings, name.expected_errors
    key = (
        f"{name.id}-{_forms_digest(name)}{_short(name.name)}-{printable(name.name).encode().hex()}"
    )
    short = "; ".join(f"{each.name} ({len(each.places)})" for each in name.short_forms)
    return [*map(csv_cell, (name.name, "", forms, name.source, *counts, example, key, short))]


def read_sheet(path: Path, notes: list[str]) -> list[SheetRow]:
    text, is_unicode = saved_sheet(path, notes)
    characters = frozenset(unicodedata.normalize("NFC", text))
    try:
        header = find_header(text, ["id"])
        if header is None or not {"name", "forms"} <= set(header.names):
            raise Malformed(f"it lacks the column name, forms or id. {_AGAIN}", 1)
        rows = [_row(*each, characters, is_unicode) for each in read_rows(text, header)]
    except Malformed as fault:
        raise InputError(fault.message_for(path)) from fault
    converted = [
        row
        for row in rows
        if row.listed
        and not (row.spelling or damage.is_same_text(row.listed, row.name))
        and damage.may_be_converted(row.listed, row.name, characters)
    ]
    if converted:
        row, more = converted[0], f", with {len(converted) - 1:,} more" * (len(converted) > 1)
        notes.append(
            f"{path}, line {row.line}: {row.listed} became {row.name}. Spreadsheets do that "
            f"unasked, so it is passed over{more}. If you meant it, fill in the spelling."
        )
    return rows


def respellings(
    path: Path, rows: Iterable[SheetRow], names: Iterable[Name], notes: list[str]
) -> Iterator[Respelling]:
    """A row counts if its spelling is filled in, or a person changed its name."""
    rows, by_id, seen = [*rows], {name.id: name for name in names}, set()
    is_misread = any(
        damage.is_in_other_code_page(listed, row.name)
        for row in rows
        if not row.is_unicode and not row.name.isascii()
        for listed in _as_listed(row, by_id.get(row.id))[:1]
    )
    for row in rows:
        name, place = by_id.get(row.id), f"{path}, line {row.line}"
        if not (row.spelling or _is_renamed(row, name)):
            continue
        if name is None:
            raise InputError(f"{place}: {row.name} is no longer listed so. {_AGAIN}")
        if row.id in seen:
            raise InputError(f"{place}: {name.name} has a second row. Keep one of them.")
        seen.add(row.id)
        try:
            choice = _respelling(row, name, _spelling(row, name, is_misread))
        except QueryError as error:
            raise InputError(f"{place}: {error}") from error
        if grown := [f.heard for f in name.forms if _has_grown(row, f)]:
            choice = choice._replace(name=without_forms(choice.name, grown))
            notes.append(
                f"{place}: passed over {', '.join(map(repr, grown))}, which may be everyday words "
                "at the places that have come since. `sdr names --doubtful` lists them."
            )
        if choice.name.mentions:
            yield choice
        else:
            notes.append(f"{place}: {row.name} has none of these places left, so nothing changes.")


def listed_name(row: SheetRow) -> str:
    """What the row was headed by, as far as the row itself tells."""
    forms = [form for form in row.forms if _short(form) == row.name_digest]
    return row.listed or next(iter([*forms, *row.forms]), row.name)


def _row(
    line: int, cells: dict[str, str], characters: frozenset[str], is_unicode: bool
) -> SheetRow:
    name, spelling, forms = (cell_text(cells.get(key, "")) for key in ("name", "spelling", "forms"))
    parts = _ID.fullmatch(cells.get("id", ""))
    assert parts
    key, forms_digest, name_digest, encoded = parts.groups("")
    listed = bytes.fromhex(encoded).decode(errors="replace") or None
    if listed is None and _short(name) == name_digest:
        listed = name
    items = (_COUNTED.fullmatch(form.strip()) for form in forms.split(";"))
    counted = [(m[1], int(re.sub(r"\D", "", m[2] or "") or 0)) for m in items if m and m[1]]
    heard, counts = [form for form, _ in counted], dict(counted)
    return SheetRow(
        line,
        key,
        forms_digest,
        name_digest,
        listed,
        name,
        spelling,
        heard,
        counts,
        characters,
        is_unicode,
    )


def _as_listed(row: SheetRow, name: Name | None) -> list[str]:
    """What the row's name was, or else may have been: a verdict can have changed it since."""
    if row.listed:
        return [row.listed]
    known = [name.name, *(form.heard for form in name.forms)] if name else []
    return [each for each in known if _short(each) == row.name_digest] or known[:1]


def _is_renamed(row: SheetRow, name: Name | None) -> bool:
    earlier = _as_listed(row, name)
    if not (row.name and earlier) or (name and row.name == name.name):
        return False
    return not any(_is_untouched(row, listed, row.name) for listed in earlier)


def _is_untouched(row: SheetRow, listed: str, cell: str) -> bool:
    return damage.is_same_text(listed, cell) or damage.may_be_converted(
        listed, cell, row.characters
    )


def _spelling(row: SheetRow, name: Name, is_misread: bool) -> str:
    typed = unicodedata.normalize("NFC", row.spelling or row.name)
    if typed in (*_as_listed(row, name), *(form.heard for form in name.forms)):
        return written_form(typed)
    if fault := damage.damage_to(typed, row.is_unicode):
        raise QueryError(f"{typed!r} {fault}")
    if is_misread and not typed.isascii():
        raise QueryError(
            f"{typed!r} may be misread, since the file is in another code page than "
            'Windows-1252. Save it as "CSV UTF-8" or xlsx.'
        )
    return written_form(typed)


def _respelling(row: SheetRow, name: Name, spelling: str) -> Respelling:
    heard = [form.heard for form in name.forms]
    meant = {cell: _forms_meant(row, cell, heard) for cell in row.forms}
    for cell, count in Counter(row.forms).items():
        if len(meant[cell]) > count:
            raise QueryError(
                f"{cell!r} may be {' or '.join(meant[cell])}, since the file has lost their "
                f"letters. {_AGAIN}"
            )
    ticked = {form for forms in meant.values() for form in forms}
    if row.forms_digest != _forms_digest(name):  # the person never saw those that have come since
        return Respelling(without_forms(name, {*heard} - ticked), spelling)
    if unknown := [cell for cell, forms in meant.items() if not forms]:
        raise QueryError(
            f"{unknown[0]!r} is no form of {name.name}. "
            "Remove it here, and use `sdr replace` for it."
        )
    return Respelling(name, spelling, [form for form in heard if form not in ticked])


def _forms_meant(row: SheetRow, cell: str, heard: list[str]) -> list[str]:
    """The closest reading wins, so that deleting one of two similar forms counts."""
    others = [form for form in heard if form not in row.forms]
    if cell in heard:
        return [
            cell,
            *(f for f in others if row.forms.count(cell) > 1 and _is_untouched(row, f, cell)),
        ]
    return [form for form in others if _is_untouched(row, form, cell)] or [
        form for form in others if term_key(form) == term_key(cell)
    ][:1]


def _has_grown(row: SheetRow, form: NameForm) -> bool:
    return form.heard.islower() and 0 < row.counts.get(form.heard, 0) < form.count


def _forms_digest(name: Name) -> str:
    return _short(" ".join(sorted(form.heard for form in name.forms)))


def _short(text: str) -> str:
    return hashlib.blake2b(ascii(text).encode(), digest_size=2).hexdigest()
