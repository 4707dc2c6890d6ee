"""`sdr names`."""

import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from sdr.cli.changes import print_diff, print_outcome
from sdr.cli.csv_output import put_csv, save
from sdr.cli.options import (
    DEFAULT_ARCHIVE,
    ArchiveOption,
    ScorerOption,
    listed,
    open_archive,
)
from sdr.cli.repair import DryRunOption
from sdr.cli.terminal import print_wrapped, progress_bar, warn
from sdr.errors import QueryError
from sdr.export.tables import workbook
from sdr.helpers.plain_text import counted, json_line, printable
from sdr.name_results import Name

_SHOWN = 25
_FORMS_SHOWN = 8
_SOURCES = {"verdict": "your verdict", "list": "your list"}


class Format(StrEnum):
    table = "table"
    jsonl = "jsonl"
    csv = "csv"
    xlsx = "xlsx"


def names(
    archive: ArchiveOption = DEFAULT_ARCHIVE,
    doubtful: Annotated[
        bool, typer.Option("--doubtful", help="First the names where one decision fixes most.")
    ] = False,
    terms: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Right spellings, one name a line.")
    ] = None,
    limit: Annotated[
        int | None,
        typer.Option(min=0, metavar="N", help=f"0 is all [{_SHOWN} in a table, else all]."),
    ] = None,
    format: Annotated[Format, typer.Option(help="How to print them.")] = Format.table,
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Save them for a spreadsheet, as .xlsx or .csv."),
    ] = None,
    apply: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the spellings of an edited list.")
    ] = None,
    dry_run: DryRunOption = False,
    scorer: ScorerOption = None,
) -> None:
    """List the archive's names with their spellings, or fix those of an edited list."""
    opened, known = open_archive(archive, scorer), listed(terms) if terms else ()
    if apply and out:
        raise QueryError("--out saves a list, and --apply reads one. Give one of them.")
    if apply:
        with progress_bar() as progress:
            report = opened.respell(apply, terms=known, dry_run=dry_run, progress=progress)
        if dry_run:
            print_diff(report.repairs)
        print_outcome(report, dry_run, archive=archive)
        return
    if dry_run:
        raise QueryError("--dry-run goes with --apply FILE. Listing the names writes nothing.")
    format = _format_for(out, format)
    limit = (_SHOWN if format == Format.table else 0) if limit is None else limit
    with progress_bar() as progress:
        found = opened.names(doubtful=doubtful, terms=known, limit=limit, progress=progress)
    for note in found.notes:
        warn(note, "note")
    if format == Format.jsonl:
        sys.stdout.writelines(json_line(name.to_dict()) + "\n" for name in found)
    elif format in (Format.csv, Format.xlsx):
        from sdr.names.sheet import COLUMNS, sheet_row

        rows = [[*COLUMNS], *map(sheet_row, found)]
        if format == Format.csv:
            put_csv(rows, out)
        elif out:
            save(out, workbook(rows))
        else:
            sys.stdout.buffer.write(workbook(rows))
    else:
        for name in found:
            _print_name(name)
        print_wrapped(_summary(len(found), found.total, doubtful))


def _format_for(out: Path | None, asked: Format) -> Format:
    if out is None:
        if asked == Format.xlsx and sys.stdout.isatty():
            raise QueryError("A workbook cannot be shown here. Save it with --out names.xlsx.")
        return asked
    kind = out.suffix.lower()[1:]
    if kind not in (Format.csv, Format.xlsx) or asked not in (Format.table, kind):
        raise QueryError(
            "--out saves a spreadsheet. End its name with .xlsx or .csv, with no other --format."
        )
    return Format(kind)


def _print_name(name: Name) -> None:
    source = _SOURCES.get(name.source, f"the {name.source}")
    wrong = f", about {name.expected_errors:,.0f} wrong" if name.expected_errors >= 0.5 else ""
    counts = f"{counted(name.mentions, 'mention')} in {counted(name.recordings, 'recording')}"
    print_wrapped(printable(f"{name.name} (from {source}): {counts}{wrong}"))
    forms = [f"{form.heard} {form.count:,}" for form in name.forms]
    more = f" and {len(forms) - _FORMS_SHOWN:,} more" if forms[_FORMS_SHOWN:] else ""
    if [form.heard for form in name.forms] != [name.name]:
        print_wrapped(printable(f"    {', '.join(forms[:_FORMS_SHOWN])}{more}"))


def _summary(shown: int, total: int, doubtful: bool) -> str:
    if not total:
        return "No name is in doubt." if doubtful else "No names were found."
    what = counted(total, "doubtful name" if doubtful else "name")
    count = f"{shown:,} of {what}; --limit 0 lists all." if shown < total else f"{what}."
    if not doubtful:
        return f"{count} --doubtful shows which need fixing."
    return f"{count} Fix them under Names in `sdr serve`, or edit --out names.xlsx and --apply it."
