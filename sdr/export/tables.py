"""Rows as a file that a spreadsheet opens rightly."""

import csv
import io
from collections.abc import Iterable, Sequence
from typing import Any

from sdr.helpers.plain_text import cell_text

_WIDTHS = 12, 60  # of a column, in characters


def marked_csv(rows: Iterable[Iterable[Any]]) -> bytes:
    """Without the byte-order mark, Excel misreads accents."""
    table = io.StringIO()
    csv.writer(table).writerows(rows)
    return table.getvalue().encode("utf-8-sig")


def workbook(rows: Sequence[Sequence[Any]]) -> bytes:
    """Cells from `csv_cell`, under a header. Text stays text, and so does what is typed there."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    book = Workbook(write_only=True)
    sheet = book.create_sheet()
    sheet.freeze_panes = "B2"
    for number, column in enumerate(zip(*rows, strict=True), 1):
        widest = max(len(str(value)) for value in column) + 2
        sheet.column_dimensions[get_column_letter(number)].width = min(
            max(widest, _WIDTHS[0]), _WIDTHS[1]
        )

    def cell(value: Any, is_heading: bool) -> Any:
        if not isinstance(value, str):
            return value
        text = cell_text(value).translate({0xFFFE: 0xFFFD, 0xFFFF: 0xFFFD})  # XML has neither
        made = WriteOnlyCell(sheet, text or None)
        made.number_format = "@"
        if text:
            made.data_type = "s"  # even if it begins like a formula
        if is_heading:
            made.font = Font(bold=True)
        return made

    for number, row in enumerate(rows):
        sheet.append([cell(value, number == 0) for value in row])
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()
