"""`sdr train`."""

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from sdr.cli.correct import InputFormatOption, OthersOption, warnings_shown
from sdr.cli.terminal import progress_bar, warn
from sdr.errors import QueryError
from sdr.helpers.plain_text import counted, printable

if TYPE_CHECKING:
    from sdr.eval.correctors.scores import Score


class Method(StrEnum):
    ngram = "ngram"
    phones = "phones"
    channel = "channel"
    crf = "crf"
    scorer = "scorer"


def train(
    method: Annotated[
        Method,
        typer.Argument(
            metavar="METHOD",
            help="A corrector: ngram, phones, channel or crf. Or scorer, for searching.",
        ),
    ],
    out: Annotated[Path, typer.Option(metavar="MODEL", help="The file to write.")],
    hyp: Annotated[
        Path | None,
        typer.Option(metavar="PATH", help="What the recogniser wrote: a file or a folder."),
    ] = None,
    ref: Annotated[
        Path | None,
        typer.Option(metavar="PATH", help="Corrected transcripts, named like the originals."),
    ] = None,
    domain: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A class, a tab and a phrase on each line.")
    ] = None,
    counts: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="More language: text, n-gram counts or an ARPA model."),
    ] = None,
    others: OthersOption = None,
    input_format: InputFormatOption = None,
) -> None:
    """Fit a corrector for `sdr correct`, or adapt the scorer, from corrected transcripts."""
    if method is Method.scorer:
        if domain or counts or others or input_format or not (hyp and ref):
            raise QueryError("The scorer takes --hyp, --ref and --out. Give just those three.")
        _train_scorer(hyp, ref, out)
        return
    from sdr.eval.correctors.from_files import Material, train_corrector  # slow to import

    material = Material(hyp, ref, domain, counts, others or (), input_format)
    with warnings_shown() as warnings, progress_bar() as progress:
        model, score = train_corrector(method.value, material, out, warnings, progress)
    if score.words:
        _print_score(score, model.gate.threshold)
    else:
        warn("With no --hyp and --ref to check against, only glaring errors are changed.", "note")
    print(printable(f"Wrote {out}. Apply it with `sdr correct INPUT --model {out} --out FILE`."))


def _print_score(score: "Score", threshold: float) -> None:
    print(f"Cross-validated on {counted(score.words, 'word')}, at a threshold of {threshold}:")
    for name, (before, after) in ("word", score.word_rates()), ("term", score.term_rates()):
        print(f"  {name} errors  {before:.1%} before, {after:.1%} after")
    print(f"  {counted(score.fixed, 'word')} fixed, {score.broken:,} broken")
    if score.errors_after >= score.errors_before:
        warn("It mended nothing on balance. Train on more transcripts, or try another method.")


def _train_scorer(hyp: Path, ref: Path, out: Path) -> None:
    from sdr.eval.fitting.adapt import train_scorer  # a search does not need it

    with warnings_shown() as warnings:
        recordings, lost = train_scorer(hyp, ref, out, warnings)
    learned = f"{counted(lost, 'misheard word')} in {counted(recordings, 'recording')}"
    print(printable(f"Learned from {learned}. Search with --scorer {out}."))
