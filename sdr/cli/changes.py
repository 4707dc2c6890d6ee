"""A run of repairs as a diff and as a summary."""

import sys
from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import TextIO

from sdr.cli.terminal import some_of, warn
from sdr.helpers.plain_text import counted, printable
from sdr.reports import Change, RepairReport
from sdr.results import clock


def print_diff(changes: Iterable[Change]) -> None:
    for change in changes:
        score = "" if change.score == 1 else f" ({min(change.score, 0.99):.2f})"
        print_change(change, f"{change.heard} -> {change.text}{score}")
        print()


def print_change(change: Change, remark: str) -> None:
    place = " ".join(filter(None, [change.recording, clock(change.start)]))
    for line in f"@@ {place}, word {change.word} @@ {remark}", f"- {change.old}", f"+ {change.new}":
        print(printable(line))


def print_outcome(
    report: RepairReport, dry_run: bool, threshold: float | None = None, file: TextIO | None = None
) -> None:
    """`threshold` is given for repairs that nobody has looked at."""
    for note in report.notes:
        warn(note, "note")
    heard: dict[str, Counter[str]] = defaultdict(Counter)
    for change in report.repairs:
        heard[change.term][change.heard.lower()] += 1
    lines = [
        f"{term}: {forms.total():,} heard as {some_of([form for form, _ in forms.most_common()])}"
        for term, forms in sorted(heard.items(), key=lambda item: -item[1].total())
    ]
    lines.append(_summary(report, dry_run, threshold))
    if report.held:
        terms = some_of(list(dict.fromkeys(change.term for change in report.held)))
        lines.append(
            f"Held back {counted(len(report.held), 'repair')} that could destroy a neighbouring "
            f"word or punctuation. Decide with `sdr review`: {terms}"
        )
    print(*map(printable, lines), sep="\n", file=file or sys.stdout)


def _summary(report: RepairReport, dry_run: bool, threshold: float | None) -> str:
    changes = report.repairs + report.rejections
    if not changes and threshold is not None:
        return (
            f"Nothing new to write with a probability of {threshold} or more. "
            "`sdr review TERM` offers less likely repairs."
        )
    if not changes:
        return "Nothing changed."
    parts = [(len(report.repairs), "repair"), (len(report.rejections), "rejection")]
    what = " and ".join(counted(*part) for part in parts if part[0])
    what += f" in {counted(len({change.recording for change in changes}), 'recording')}"
    if threshold is not None:
        what += f", each with a probability of {threshold} or more"
    if dry_run:
        return f"Would write {what}."
    return f"Wrote {what}. `sdr undo` takes back this run, number {report.run}."
