"""CSV: plain on standard output for programs, and marked in a file for spreadsheets."""

import csv
import os
import stat
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Annotated, Any

import typer

from sdr.cli.terminal import warn
from sdr.errors import QueryError
from sdr.export.tables import marked_csv
from sdr.helpers.whole_files import replace_file

OutOption = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Save them as CSV that Excel opens rightly.")
]


def is_csv(format: str, out: Path | None) -> bool:
    """`--out` alone asks for CSV too."""
    if out and (format not in ("table", "csv") or out.suffix.lower() != ".csv"):
        raise QueryError("--out saves CSV. End its name with .csv, and give no other --format.")
    return format == "csv" or out is not None


def put_csv(rows: Iterable[Iterable[Any]], out: Path | None) -> None:
    if out:
        save(out, marked_csv(rows))
        return
    writer, is_ascii = csv.writer(sys.stdout, lineterminator="\n"), True
    for row in map(list, rows):
        writer.writerow(row)
        is_ascii = is_ascii and all(str(cell).isascii() for cell in row)
    if not is_ascii and _goes_to_a_file():
        warn("Excel will misread this file's accents. For Excel, save it with --out FILE.", "note")


def save(out: Path, content: bytes) -> None:
    replace_file(out, content)
    print(f"Saved {out}.", file=sys.stderr)


def _goes_to_a_file() -> bool:
    try:
        return stat.S_ISREG(os.fstat(sys.stdout.fileno()).st_mode)
    except (OSError, ValueError):
        return False
