"""An Excel workbook's first sheet as tab-separated text.

openpyxl builds an object for every style, name and cell, and a small file can hold millions. So the
parts that matter are walked here, and it only says what a number format means.
"""

import csv
import io
import posixpath
from collections.abc import Iterator, Mapping

from sdr.transcripts.limits import MAX_CELLS, MAX_OFFICE_CHARACTERS, MAX_ROWS
from sdr.transcripts.office.cell_values import NumberFormat, shown_value
from sdr.transcripts.office.merged_cells import filled_down
from sdr.transcripts.office.package import damage_explained, too_much_text
from sdr.transcripts.pieces import Malformed, quoted
from sdr.transcripts.safe_xml import XmlWalker

WORKBOOK = "xl/workbook.xml"
_RELATIONS = "xl/_rels/workbook.xml.rels"
_SHEET_LIMITS = "Save it as CSV, or split it."

Attributes = dict[str, str]


def first_sheet(parts: Mapping[str, bytes], fill_merged: bool = False) -> tuple[str, str | None]:
    """The first visible sheet that holds anything, and a warning if a later one does too."""
    with damage_explained():
        book = _Workbook(parts)
        filled = (
            (title, part, rows)
            for part, title in book.sheets.items()
            if (rows := _Sheet(book, parts[part]).rows)
        )
        if not (first := next(filled, None)):
            return "", None
        title, part, rows = first
        text, every = io.StringIO(), _with_blank_rows(rows)
        every = filled_down(every, parts[part]) if fill_merged else every
        csv.writer(text, delimiter="\t", lineterminator="\n").writerows(every)
        others = list(book.sheets)
        later = (each for each in others[others.index(part) + 1 :] if _has_values(parts[each]))
    if not (other := next(later, None)):
        return text.getvalue(), None
    return text.getvalue(), (
        f"only the sheet {quoted(title)} was read, and not {quoted(book.sheets[other])}. "
        "Save each sheet as a file of its own."
    )


def _has_values(sheet: bytes) -> bool:
    return any(end in sheet for end in (b"</v>", b":v>", b"</t>", b":t>"))


def _with_blank_rows(rows: dict[int, list[str]]) -> Iterator[list[str]]:
    """So that a message's line is the sheet's row."""
    return (rows.get(number, []) for number in range(1, max(rows) + 1))


class _Elements(XmlWalker):
    """The attributes of a part's elements, for those that `wanted` names as "parent/child"."""

    def __init__(self, part: bytes | None, *wanted: str) -> None:
        super().__init__()
        self.found: dict[str, list[Attributes]] = {path: [] for path in wanted}
        self._open = [""]
        if part:
            self.walk(part)

    def start(self, name: str, attributes: Attributes) -> None:
        if (found := self.found.get(f"{self._open[-1]}/{name}")) is not None:
            found.append(attributes)
        self._open.append(name)

    def end(self, name: str) -> None:
        self._open.pop()


class _Texts(XmlWalker):
    """Gathers the text of a string's runs or of a cell's value, without reading aids."""

    def __init__(self) -> None:
        super().__init__()
        self.texts: list[str] = []
        self._is_text = self._is_aid = False

    def start(self, name: str, attributes: Attributes) -> None:
        self._is_aid |= name == "rPh"
        self._is_text = name in ("t", "v") and not self._is_aid

    def end(self, name: str) -> None:
        self._is_aid &= name != "rPh"
        self._is_text = False

    def characters(self, text: str) -> None:
        if self._is_text:
            self.texts.append(text)

    def taken(self) -> str:
        text, self.texts = "".join(self.texts), []
        return text.replace("\t", " ").replace("_x000D_", "").replace("_x005F_", "_")


class _SharedStrings(_Texts):
    def __init__(self, part: bytes | None) -> None:
        super().__init__()
        self.strings: list[str] = []
        if part:
            self.walk(part)

    def end(self, name: str) -> None:
        super().end(name)
        if name == "si":
            self.strings.append(self.taken())


class _Workbook:
    def __init__(self, parts: Mapping[str, bytes]) -> None:
        listed = _Elements(parts[WORKBOOK], "sheets/sheet", "workbook/workbookPr").found
        (relations,) = _Elements(parts[_RELATIONS], "Relationships/Relationship").found.values()
        paths = {
            each["Id"]: posixpath.normpath(posixpath.join("/xl", each["Target"])).lstrip("/")
            for each in relations
        }
        kinds = {each["Type"].rpartition("/")[2]: paths[each["Id"]] for each in relations}
        visible = (s for s in listed["sheets/sheet"] if s.get("state", "visible") == "visible")
        # By part, so that none is walked twice. A sheet of old macros has no part.
        self.sheets = {paths[sheet["id"]]: sheet["name"] for sheet in visible if sheet.get("id")}
        self.counts_from_1904 = any(
            each.get("date1904") in ("1", "true") for each in listed["workbook/workbookPr"]
        )
        strings = parts.get(kinds.get("sharedStrings", "xl/sharedStrings.xml"))
        self.strings = _SharedStrings(strings).strings
        styles = parts.get(kinds.get("styles", "xl/styles.xml"))
        own, self._styles = _Elements(styles, "numFmts/numFmt", "cellXfs/xf").found.values()
        self._codes = {int(each["numFmtId"]): each.get("formatCode", "") for each in own}
        self._formats: dict[int, NumberFormat] = {}

    def format_of(self, style: int) -> NumberFormat:
        number = int(self._styles[style].get("numFmtId", 0)) if style < len(self._styles) else 0
        if number not in self._formats:
            self._formats[number] = NumberFormat.of(number, self._codes.get(number))
        return self._formats[number]


class _Sheet(_Texts):
    """A small file can name a far cell, or one long text a million times."""

    def __init__(self, book: _Workbook, part: bytes) -> None:
        from openpyxl.utils import column_index_from_string

        super().__init__()
        self.rows: dict[int, list[str]] = {}  # by number, those that hold anything
        self._book, self._column_of = book, column_index_from_string
        self._row = self._column = self._cells = self._characters = 0
        self._cell: Attributes = {}
        self.walk(part)

    def start(self, name: str, attributes: Attributes) -> None:
        if name == "c":
            letters = attributes.get("r", "").rstrip("0123456789")
            self._column = self._column_of(letters) if letters else self._column + 1
            self._cell, self.texts = attributes, []
        elif name == "row":
            self._row, self._column = int(float(attributes.get("r", self._row + 1))), 0
        else:
            super().start(name, attributes)

    def end(self, name: str) -> None:
        if name != "c":
            super().end(name)
        elif self.texts and (text := self._shown(self.taken())):
            self._put(text)

    def _shown(self, value: str) -> str:
        kind, book = self._cell.get("t", "n"), self._book
        if kind == "s":
            return book.strings[int(value)]
        format = book.format_of(int(self._cell.get("s") or 0))
        return shown_value(value, kind, format, book.counts_from_1904)

    def _put(self, text: str) -> None:
        row = self.rows.setdefault(self._row, [])
        self._cells += max(self._column - len(row), 0)
        self._characters += len(text)
        if self._characters > MAX_OFFICE_CHARACTERS:
            raise too_much_text()
        if self._cells > MAX_CELLS:
            raise Malformed(f"a sheet of over {MAX_CELLS:,} cells. {_SHEET_LIMITS}")
        if not 0 < self._row <= MAX_ROWS:
            raise Malformed(f"a sheet of over {MAX_ROWS:,} rows. {_SHEET_LIMITS}")
        row += [""] * (self._column - len(row))
        row[self._column - 1] = text
