"""Options that several commands share."""

import os
from pathlib import Path
from typing import Annotated

import typer

from sdr.cli.terminal import warn
from sdr.transcripts.lists import read_list
from sdr.transcripts.tokens import tokens_of

DEFAULT_ARCHIVE = Path("archive.sdr")
_MOST_WORKERS = 8  # each holds a shard of a million words in memory

ArchiveOption = Annotated[
    Path,
    typer.Option(
        "--archive", metavar="DIR", envvar="SDR_ARCHIVE", help="The folder that holds the index."
    ),
]
ScorerOption = Annotated[
    Path | None,
    typer.Option(
        "--scorer", metavar="FILE", envvar="SDR_SCORER", help="A scorer from `sdr train scorer`."
    ),
]
WorkersOption = Annotated[
    int | None, typer.Option(min=1, help="Processes that build the index [one per core].")
]


def every_core() -> int:
    return min(os.cpu_count() or 1, _MOST_WORKERS)


def listed(path: Path) -> list[str]:
    """The queries or terms in a file."""
    notes: list[str] = []
    entries = list(dict.fromkeys(read_list(path, notes)))
    notes += [
        f"{path}: {e!r} has no letters or digits: skipped." for e in entries if not tokens_of(e)
    ]
    for note in notes:
        warn(note)
    return [entry for entry in entries if tokens_of(entry)]
