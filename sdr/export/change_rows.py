"""A run's changes as rows, for a spreadsheet or a program."""

from typing import Any

from sdr.reports import Change
from sdr.results import clock

CHANGE_COLUMNS = (
    *("run", "recording", "time", "start", "word", "words", "before", "after"),
    *("context_before", "context_after", "term", "verdict", "score"),
)


def change_row(run: int, change: Change) -> dict[str, Any]:
    """For a rejection, `after` is what was refused."""
    place = change.recording, clock(change.start), change.start, change.word, change.words
    texts = change.heard, change.text, change.old, change.new, change.term
    values = run, *place, *texts, change.verdict, round(change.score, 4)
    return dict(zip(CHANGE_COLUMNS, values, strict=True))
