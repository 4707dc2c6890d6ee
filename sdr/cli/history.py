"""`sdr history` and `sdr undo`."""

from typing import Annotated

import typer

from sdr.cli.options import DEFAULT_ARCHIVE, ArchiveOption, open_archive
from sdr.cli.terminal import plain_table, show, some_of
from sdr.helpers.plain_text import counted, printable


def history(archive: ArchiveOption = DEFAULT_ARCHIVE) -> None:
    """List the runs of repairs, oldest first."""
    if not (runs := open_archive(archive).history()):
        print("Nothing has been repaired yet. `sdr repair TERM` begins.")
        return
    table = plain_table()
    for name in "run", "time", "action", "repairs", "rejections", "terms":
        is_number = name in ("run", "repairs", "rejections")
        table.add_column(name, justify="right" if is_number else "left", no_wrap=name != "terms")
    for run in runs:
        table.add_row(
            str(run.number),
            f"{run.time.astimezone():%Y-%m-%d %H:%M}",
            printable(run.action) + (" (undone)" if run.undone else ""),
            f"{run.repairs:,}",
            f"{run.rejections:,}",
            printable(some_of(run.terms)),
        )
    show(table)


def undo(
    run: Annotated[
        int | None, typer.Argument(metavar="[RUN]", help="A number from `sdr history` [the last].")
    ] = None,
    archive: ArchiveOption = DEFAULT_ARCHIVE,
) -> None:
    """Take back a run of repairs."""
    if not (undone := open_archive(archive).undo(run)):
        print("There is no run to take back.")
        return
    parts = [(undone.repairs, "repair"), (undone.rejections, "rejection")]
    what = " and ".join(counted(*part) for part in parts if part[0])
    print(printable(f"Took back run {undone.number}: {what} for {some_of(undone.terms)}."))
