"""Adapt the scorer to one recogniser, from a few of its transcripts that people corrected."""

import random
from pathlib import Path
from tempfile import TemporaryDirectory

from sdr.archive import Archive
from sdr.errors import InputError
from sdr.eval.fitting.channel import fit_channel
from sdr.eval.fitting.lessons import referenced_lesson
from sdr.eval.fitting.scorer import adapted
from sdr.eval.references import align_archive, read_references
from sdr.repair.model import Scorer, bundled_scorer

_MOST_NAMES = 1000
_LEAST_LOST = 30


def train_scorer(
    hyp: Path, ref: Path, out: Path, warnings: list[str], start: Scorer | None = None
) -> tuple[int, int]:
    """Write the adapted scorer. Returns how many recordings and misheard words it learned from."""
    if out.exists() and not _is_scorer(out):
        raise InputError(f"{out} exists and is not a scorer. Name another file with --out.")
    start = start or bundled_scorer()
    references = read_references([ref], warnings)
    with TemporaryDirectory() as folder:
        report = Archive(Path(folder) / "hyp").add(hyp)
        if report.failures:
            raise InputError(report.failures[0])
        warnings += report.warnings
        aligned = [*align_archive(Path(folder) / "hyp", references, warnings, str(hyp)).values()]
    lesson = referenced_lesson(aligned, random.Random(0), _MOST_NAMES)
    lost = sum(len(question.lost) for question in lesson.questions)
    if lost < _LEAST_LOST:
        raise InputError(
            f"{ref} corrects only {lost} names and content words in {hyp}, and adapting needs "
            f"{_LEAST_LOST}. Correct more transcripts."
        )
    channel = fit_channel(aligned, start.channel)
    adapted(start, lesson, channel).save(out)
    return len(aligned), lost


def _is_scorer(path: Path) -> bool:
    try:
        Scorer.load(path)
    except InputError:
        return False
    return True
