"""An Excel workbook's first sheet as tab-separated text, by way of openpyxl."""

import csv
import datetime
import io
import warnings
import zipfile
from collections.abc import Iterator, Mapping
from typing import Any

from sdr.transcripts.limits import MAX_CELLS, MAX_FILE_BYTES, MAX_LINES
from sdr.transcripts.office.merged_cells import filled_down
from sdr.transcripts.office.package import damage_explained, too_large
from sdr.transcripts.pieces import Malformed, quoted
from sdr.transcripts.safe_xml import XmlWalker

WORKBOOK = "xl/workbook.xml"


def first_sheet(parts: Mapping[str, bytes], fill_merged: bool = False) -> tuple[str, str | None]:
    """The first visible sheet that holds anything, and a warning if a later one does too."""
    import openpyxl

    with damage_explained(), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions, which are not read
        book = openpyxl.load_workbook(_checked(parts), read_only=True, data_only=True)
        visible = (sheet for sheet in book.worksheets if sheet.sheet_state == "visible")
        filled = [sheet for sheet in visible if any(map(any, _rows(sheet)))]
        text = io.StringIO()
        if filled:
            rows = _rows(filled[0])
            if fill_merged:
                rows = filled_down(rows, parts[filled[0]._worksheet_path])
            csv.writer(text, delimiter="\t", lineterminator="\n").writerows(rows)
    if len(filled) < 2:
        return text.getvalue(), None
    return text.getvalue(), (
        f"only the sheet {quoted(filled[0].title)} was read, and not {quoted(filled[1].title)}. "
        "Save each sheet as a file of its own."
    )


def _checked(parts: Mapping[str, bytes]) -> io.BytesIO:
    """A workbook of just these parts, once they have been held to the limits on XML."""
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as package:
        for name, part in parts.items():
            XmlWalker().walk(part)
            package.writestr(name, part)
    return data


def _rows(sheet: Any) -> Iterator[list[str]]:
    """A small file can name a far cell, or one long text a million times."""
    sheet.reset_dimensions()  # some programs declare the wrong size
    cells = characters = 0
    for number, row in enumerate(sheet.iter_rows()):
        texts = list(map(_shown, row))
        cells, characters = cells + len(texts), characters + sum(map(len, texts))
        if characters > MAX_FILE_BYTES:
            raise too_large()
        if cells > MAX_CELLS or number > MAX_LINES:
            raise Malformed(f"a sheet of over {MAX_CELLS:,} cells. Split the file.")
        yield texts


def _shown(cell: Any) -> str:
    value = cell.value
    if isinstance(value, datetime.timedelta):
        return f"{value.total_seconds():.3f}"
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        shown = cell.number_format.lower()
        is_month = value.day == 1 and "y" in shown and "d" not in shown  # as "Apr-87" is
        return value.date().isoformat()[: 7 if is_month else None]
    if isinstance(value, int | float) and float(value).is_integer():
        is_padded = not cell.number_format.strip("0")  # episode 7, shown as 007
        return str(int(value)).zfill(len(cell.number_format) if is_padded else 0)
    return "" if value is None else str(value).replace("\t", " ").replace("_x000D_", "")
