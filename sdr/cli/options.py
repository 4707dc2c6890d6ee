"""Options that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

DEFAULT_ARCHIVE = Path("archive.sdr")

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
