"""`sdr eval`."""

import csv
import io
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from sdr.cli.csv_output import OutOption, is_csv, put_csv
from sdr.cli.options import (
    DEFAULT_ARCHIVE,
    ArchiveOption,
    ScorerOption,
    ThresholdOption,
    open_archive,
)
from sdr.cli.terminal import progress_bar, warn


class Format(StrEnum):
    table = "table"
    csv = "csv"
    json = "json"
    html = "html"


def evaluate(
    archive: ArchiveOption = DEFAULT_ARCHIVE,
    reference: Annotated[
        list[Path] | None,
        typer.Option(metavar="PATH", help="What was really said: a transcript, or a folder."),
    ] = None,
    queries: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="A list, or a table of query and kind [the references' names]."
        ),
    ] = None,
    method: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME",
            help="Compare with exact search: default, paper, fuzzy, metaphone or all. Repeatable.",
        ),
    ] = None,
    sweep: Annotated[
        bool, typer.Option("--sweep", help="Add the paper's three tables over w and c.")
    ] = False,
    questions: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="Measure retrieval with a table of recording, line and question."
        ),
    ] = None,
    format: Annotated[Format, typer.Option(help="How to print the report.")] = Format.table,
    out: OutOption = None,
    threshold: ThresholdOption = None,
    scorer: ScorerOption = None,
) -> None:
    """Measure search and repair against human references."""
    from sdr.eval import evaluation  # it needs pandas, and a search does not

    as_csv = is_csv(format, out)
    with progress_bar() as progress:
        report = evaluation.evaluate(
            open_archive(archive, scorer),
            reference or [],
            queries=queries,
            questions=questions,
            methods=method or ["default"],
            threshold=threshold,
            sweep=sweep,
            progress=progress,
        )
    forms = {"json": report.to_json, "html": report.to_html}
    if as_csv:
        put_csv(csv.reader(io.StringIO(report.to_csv())), out)
    else:
        print((forms[format]() if format in forms else str(report)).rstrip("\n"))
    for warning in report.warnings:  # last, or a long table would push them out of view
        warn(warning)
