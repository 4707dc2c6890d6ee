"""`sdr review`."""

import sys
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Annotated

import typer

from sdr.archive import Archive
from sdr.cli.changes import print_change, print_outcome
from sdr.cli.options import (
    DEFAULT_ARCHIVE,
    ArchiveOption,
    ScorerOption,
    ThresholdOption,
    open_archive,
)
from sdr.cli.terminal import suggest, warn
from sdr.errors import ArchiveError, QueryError
from sdr.helpers.plain_text import counted, printable
from sdr.results import Hit
from sdr.search.heard_forms import form_of, unseen

_KEYS = (
    "y accept, n reject, a accept all of this heard form, r reject all of it,\n"
    "e write something else, s skip, q save and quit. Ctrl-C quits without saving."
)
_ANSWERS = {key: key for key in "ynaresq"} | {"yes": "y", "no": "n", "skip": "s", "quit": "q"}


@dataclass
class _Verdicts:
    accept: list[Hit] = field(default_factory=list)
    reject: list[Hit] = field(default_factory=list)
    reword: list[tuple[Hit, str]] = field(default_factory=list)


def review(
    term: Annotated[
        list[str] | None, typer.Argument(metavar="TERM", help="A word or a phrase.")
    ] = None,
    archive: ArchiveOption = DEFAULT_ARCHIVE,
    threshold: ThresholdOption = None,
    confirmed: Annotated[
        bool, typer.Option("--confirmed", help="Also ask again about confirmed repairs.")
    ] = False,
    scorer: ScorerOption = None,
    run: Annotated[
        int | None, typer.Option(metavar="N", help="In place of a term: all that this run wrote.")
    ] = None,
) -> None:
    """Accept or reject a term's repairs, proposed or already written, or those of a run."""
    opened, text = open_archive(archive, scorer), " ".join(term or [])
    if run is not None and not term and threshold is None and not confirmed:
        from sdr.edits.from_correctors import (
            unreviewed_repairs,  # a search does not need the correctors
        )

        hits, text, hint = unreviewed_repairs(archive, run), f"Run {run}", ""
    elif term and run is None:
        found = opened.search(text, literal=True, threshold=threshold, sort="date")
        suggest(found.suggestions)
        hits, hint = found.hits, " A lower --threshold may find some."
    else:
        raise QueryError("Give a TERM to review, or --run N alone. `sdr history` lists the runs.")
    forms = defaultdict(list)
    for hit in hits:
        if hit.kind == "repair" or hit.repaired == "unreviewed" or (confirmed and hit.repaired):
            forms[hit.term, form_of(hit.heard)].append(hit)
    if not forms:
        print(printable(f"{text} has no repair to review.{hint}"))
        return
    groups = sorted(forms.values(), key=len, reverse=True)
    print(
        printable(f"{text}: {counted(sum(map(len, groups)), 'repair')} to review."), _KEYS, sep="\n"
    )
    verdicts = _Verdicts()
    for hits in groups:
        if not _ask_about(opened, hits, verdicts):
            break
    print()
    _save(opened, verdicts)


def _ask_about(archive: Archive, hits: list[Hit], verdicts: _Verdicts) -> bool:
    """Go through the hits of one heard form. False if the user has had enough."""
    for number, hit in enumerate(hits):
        state = "written" if hit.repaired else f"proposed, {min(hit.score, 0.99):.2f}"
        changes = archive.review(reject=[hit], dry_run=True).rejections
        for change in changes:
            print()
            new = change.text or "(nothing)"
            remark = f"{change.heard} -> {new} ({state}), {number + 1} of {len(hits)}"
            print_change(change, remark)
        while not (answer := _ANSWERS.get(_answer("[y/n/a/r/e/s/q] ", "q").lower())):
            print(_KEYS)
        if answer in "ar":
            (verdicts.accept if answer == "a" else verdicts.reject).extend(
                [hit, *unseen(hits[number:])[1:]]
            )
        if answer in "arq":
            return answer != "q"
        if answer in "yn":
            (verdicts.accept if answer == "y" else verdicts.reject).append(hit)
        elif answer == "e" and (text := _rewording(archive, hit)):
            verdicts.reword.append((hit, text))
    return True


def _rewording(archive: Archive, hit: Hit) -> str:
    while text := _answer("What was said there (nothing skips): ", ""):
        try:
            for change in archive.review(reword=[(hit, text)], dry_run=True).repairs:
                print(printable(f"+ {change.new}"))
            break
        except QueryError as error:
            warn(str(error))
    return text


def _save(archive: Archive, verdicts: _Verdicts) -> None:
    """Another writer must not cost a person the answers that they have typed."""
    while True:
        try:
            print_outcome(archive.review(**vars(verdicts)), dry_run=False, archive=archive.path)
            return
        except ArchiveError as error:
            if not sys.stdin.isatty():
                raise
            warn(str(error), "error")
            if _answer("Your answers are not saved. Try again? [Y/n] ", "n").lower()[:1] == "n":
                raise typer.Exit(1) from error


def _answer(prompt: str, at_end_of_input: str) -> str:
    try:
        return input(prompt).strip()
    except EOFError:
        return at_end_of_input
