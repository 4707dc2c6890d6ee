"""`sdr context`."""

from typing import Annotated

import typer

from sdr.cli.options import DEFAULT_ARCHIVE, ArchiveOption, ScorerOption, open_archive
from sdr.cli.terminal import plain_table, show
from sdr.helpers.plain_text import printable


def context(
    word: Annotated[list[str], typer.Argument(metavar="WORD", help="A word or a phrase.")],
    archive: ArchiveOption = DEFAULT_ARCHIVE,
    limit: Annotated[int, typer.Option(help="Context words to show; 0 is all.")] = 20,
    scorer: ScorerOption = None,
) -> None:
    """Show the company that a word keeps, and what it was heard as."""
    result = open_archive(archive, scorer).context(" ".join(word), limit=limit)
    print(printable(f"{result.found.term}: {result.found}"), end="\n\n")
    if not result.context:
        print(
            "It has no context list. `sdr index --background PATH` adds text that can supply one."
        )
        return
    table = plain_table()
    table.add_column(f"context (window {result.window})")
    for name in "PMI", "together", "in all":
        table.add_column(name, justify="right")
    for row in result.context:
        table.add_row(printable(row.word), f"{row.pmi:.2f}", f"{row.together:,}", f"{row.count:,}")
    show(table)
