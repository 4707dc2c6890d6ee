"""`sdr correct`."""

import sys
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from sdr.cli.changes import held_lines, print_diff
from sdr.cli.options import DEFAULT_ARCHIVE, ArchiveOption, open_archive
from sdr.cli.repair import DryRunOption
from sdr.cli.terminal import progress_bar, warn
from sdr.errors import QueryError
from sdr.helpers.plain_text import counted, printable
from sdr.reports import RepairReport

_CHANGES_SHOWN = 8

OthersOption = Annotated[
    list[Path] | None,
    typer.Option(
        "--with",
        metavar="PATH",
        help="For crf: another recogniser's transcripts of the same speech. May be repeated.",
    ),
]
InputFormatOption = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="The recogniser's format, such as nbest [by its content]."),
]


def correct(
    context: typer.Context,
    model: Annotated[Path, typer.Option("--model", metavar="MODEL", help="From `sdr train`.")],
    source: Annotated[
        Path | None,
        typer.Argument(metavar="[INPUT]", help="A file or a folder. Without one, the archive."),
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="PATH", help="Where INPUT's corrected copy goes.")
    ] = None,
    archive: ArchiveOption = DEFAULT_ARCHIVE,
    others: OthersOption = None,
    threshold: Annotated[
        float | None,
        typer.Option(metavar="P", help="Least probability of a change [chosen in training]."),
    ] = None,
    input_format: InputFormatOption = None,
    dry_run: DryRunOption = False,
) -> None:
    """Correct whole transcripts with a trained model: files, or the archive."""
    from sdr.edits.from_correctors import correct_files  # a search does not need it

    if source is None:
        if out or input_format:
            raise QueryError("There is no INPUT. Name one, or correct the archive and export it.")
        with progress_bar() as progress:
            report = open_archive(archive).correct(
                model,
                others=others or (),
                threshold=threshold,
                dry_run=dry_run,
                progress=progress,
            )
        _print_run(report, dry_run)
        return
    origin = context.get_parameter_source("archive")
    if dry_run or (origin and origin.name == "COMMANDLINE"):
        raise QueryError("--archive and --dry-run are for an archive. Leave them out, or INPUT.")
    if out is None:
        raise QueryError(f"{source} itself is never changed. Name its corrected copy with --out.")
    with warnings_shown() as warnings, progress_bar() as progress:
        files, rewordings = correct_files(
            source,
            model,
            out,
            warnings,
            others=others or (),
            threshold=threshold,
            input_format=input_format,
            progress=progress,
        )
    # The result is the file, which may itself be standard output.
    lines = _commonest([(" ".join(span.tokens), text) for span, text, _ in rewordings])
    where = f"{counted(len(files), 'file')} in {out}" if source.is_dir() else out
    lines.append(f"Wrote {where}, with {counted(len(rewordings), 'change')}.")
    print(*map(printable, lines), sep="\n", file=sys.stderr)


@contextmanager
def warnings_shown() -> Iterator[list[str]]:
    """A list to fill, which is printed even if the work then fails."""
    warnings: list[str] = []
    try:
        yield warnings
    finally:
        for warning in dict.fromkeys(warnings):
            warn(warning)


def _print_run(report: RepairReport, dry_run: bool) -> None:
    for note in report.notes:
        warn(note)
    if dry_run:
        print_diff(report.repairs)
    lines = _commonest([(change.heard.lower(), change.text) for change in report.repairs])
    recordings = counted(len({change.recording for change in report.repairs}), "recording")
    what = f"{counted(len(report.repairs), 'repair')} in {recordings}"
    if not report.repairs:
        lines.append("Nothing new to write. A lower --threshold changes more.")
    elif dry_run:
        lines.append(f"Would write {what}.")
    else:
        lines.append(
            f"Wrote {what}. `sdr review --run {report.run}` goes through them, "
            "and `sdr undo` takes them back."
        )
    lines += held_lines(report.held)
    print(*map(printable, lines), sep="\n")


def _commonest(changes: list[tuple[str, str]]) -> list[str]:
    return [
        f"{count:6,}  {heard} -> {text or '(nothing)'}"
        for (heard, text), count in Counter(changes).most_common(_CHANGES_SHOWN)
    ]
