"""`sdr train`."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from sdr.cli.terminal import counted, warn
from sdr.plain_text import printable


class Method(StrEnum):
    scorer = "scorer"


def train(
    method: Annotated[Method, typer.Argument(metavar="METHOD", help="What to fit: scorer.")],
    hyp: Annotated[
        Path, typer.Option(metavar="PATH", help="What the recogniser wrote: a file or a folder.")
    ],
    ref: Annotated[
        Path, typer.Option(metavar="PATH", help="Corrected transcripts, named like the originals.")
    ],
    out: Annotated[Path, typer.Option(metavar="MODEL", help="The file to write.")],
) -> None:
    """Adapt the scorer to your recogniser, from a few corrected transcripts."""
    from sdr.eval.fitting.adapt import train_scorer  # a search does not need it

    warnings: list[str] = []
    try:
        recordings, lost = train_scorer(hyp, ref, out, warnings)
    finally:
        for warning in warnings:
            warn(warning)
    learned = f"{counted(lost, 'misheard word')} in {counted(recordings, 'recording')}"
    print(printable(f"Learned from {learned}. Search with --scorer {out}."))
