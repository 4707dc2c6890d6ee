"""`sdr export`."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from sdr.cli.options import DEFAULT_ARCHIVE, ArchiveOption, open_archive
from sdr.cli.terminal import warn
from sdr.helpers.plain_text import counted, printable


class Format(StrEnum):
    text = "text"
    srt = "srt"
    vtt = "vtt"
    ctm = "ctm"
    json = "json"
    bulk = "bulk"


def export(
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder to write to.")],
    archive: ArchiveOption = DEFAULT_ARCHIVE,
    format: Annotated[
        Format | None,
        typer.Option(help="One format for all [each transcript's own]; bulk is for Elasticsearch."),
    ] = None,
    changed: Annotated[
        bool, typer.Option("--changed", help="Only the files that have repairs.")
    ] = False,
) -> None:
    """Write the corrected transcripts. The source files stay as they are."""
    report = open_archive(archive).export(out, format=format and format.value, changed=changed)
    for warning in report.warnings:
        warn(warning)
    for failure in report.failures:
        warn(failure, "error")
    files, repairs = counted(len(report.files), "file"), counted(report.repairs, "repair")
    left_out = f", {len(report.failures):,} left out" if report.failures else ""
    print(printable(f"Exported {files} with {repairs} to {out}{left_out}."))
    if report.failures:
        raise typer.Exit(1)
