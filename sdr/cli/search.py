"""`sdr search`."""

import re
import sys
from collections.abc import Iterable, Iterator
from dataclasses import replace
from enum import StrEnum
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import Annotated, Any

import typer
from typer.core import TyperCommand

from sdr.cli import hit_output
from sdr.cli.changes import print_outcome
from sdr.cli.csv_output import OutOption, is_csv, put_csv
from sdr.cli.options import (
    DEFAULT_ARCHIVE,
    ArchiveOption,
    MatchCaseOption,
    RowFormat,
    ScorerOption,
    ThresholdOption,
    entries_in,
    open_archive,
)
from sdr.cli.terminal import suggest, warn
from sdr.errors import QueryError
from sdr.repair.paper import PaperMethod
from sdr.repair.thresholds import WRITE_THRESHOLD
from sdr.results import Results
from sdr.search.periods import DATE_FORMS, bound
from sdr.search.query import SYNTAX

_TABLE_ROWS = 20
_PAPER = PaperMethod()
_EXCLUSION = re.compile(r'-(?:[^\W\d_]\D|["(]|[^\x00-\x7f])')  # not -w or -w14


class SearchCommand(TyperCommand):
    """Takes `-word` for a part of the query, where other commands see options."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        options = {name: each for each in self.get_params(ctx) for name in each.opts}

        def is_exclusion(before: str, word: str) -> bool:
            is_value = before[:1] == "-" and not getattr(options.get(before), "is_flag", True)
            return bool(_EXCLUSION.match(word)) and not is_value and f"-{word}" not in options

        pairs = pairwise(["", *args])
        return super().parse_args(ctx, [" " * is_exclusion(*pair) + pair[1] for pair in pairs])


class Method(StrEnum):
    default = "default"
    paper = "paper"


class Sort(StrEnum):
    relevance = "relevance"
    date = "date"


def _paper_option(text: str, *names: str) -> Any:
    return typer.Option(*names, help=f"With --method paper: {text}.")


def search(
    query: Annotated[
        list[str] | None,
        typer.Argument(metavar="QUERY", help=SYNTAX),
    ] = None,
    archive: ArchiveOption = DEFAULT_ARCHIVE,
    queries: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Search each line as one word or phrase.")
    ] = None,
    format: Annotated[RowFormat, typer.Option(help="How to print the hits.")] = RowFormat.table,
    out: OutOption = None,
    limit: Annotated[
        int | None,
        typer.Option(help=f"Hits per query; 0 is all [{_TABLE_ROWS} in a table, else 0]."),
    ] = None,
    exact: Annotated[bool, typer.Option("--exact", help="Only what the index says.")] = False,
    match_case: MatchCaseOption = False,
    threshold: ThresholdOption = None,
    apply: Annotated[
        bool,
        typer.Option("--apply", help=f"Write the repairs from --threshold up [{WRITE_THRESHOLD}]."),
    ] = False,
    possible: Annotated[
        bool, typer.Option("--possible", help="Also list less likely repairs, apart.")
    ] = False,
    explain: Annotated[
        bool, typer.Option("--explain", help="Say why each repair is proposed.")
    ] = False,
    figures: Annotated[
        bool, typer.Option("--figures", help="As --explain, with the sounds and statistics too.")
    ] = False,
    date_from: Annotated[
        str | None, typer.Option("--from", metavar="DATE", help=f"From {DATE_FORMS}.")
    ] = None,
    date_to: Annotated[
        str | None,
        typer.Option("--to", metavar="DATE", help="To the end of that year, month or day."),
    ] = None,
    sort: Annotated[Sort, typer.Option(help="Best passage, or oldest, first.")] = Sort.relevance,
    by_recording: Annotated[
        bool, typer.Option("--by-recording", help="Group the hits; --limit then counts recordings.")
    ] = False,
    scorer: ScorerOption = None,
    method: Annotated[Method, typer.Option(help="How repairs are decided.")] = Method.default,
    window: Annotated[int | None, _paper_option("w [the archive's]", "--window", "-w")] = None,
    min_context: Annotated[
        int | None, _paper_option(f"c [{_PAPER.min_context}]", "--min-context", "-c")
    ] = None,
    context_length: Annotated[
        int | None, _paper_option(f"words in the context list [{_PAPER.context_length}]")
    ] = None,
    min_divergence: Annotated[
        float | None, _paper_option(f"least KL divergence [{_PAPER.min_divergence}]")
    ] = None,
    max_distance: Annotated[
        float | None, _paper_option(f"most phonetic distance [{_PAPER.max_distance}]")
    ] = None,
) -> None:
    """Find a query, and the places where it was misheard."""
    settings: dict[str, Any] = {
        "window": window,
        "min_context": min_context,
        "context_length": context_length,
        "min_divergence": min_divergence,
        "max_distance": max_distance,
    }
    settings = {name: value for name, value in settings.items() if value is not None}
    if settings and method != Method.paper:
        raise QueryError(f"--{next(iter(settings)).replace('_', '-')} needs --method paper.")
    if query and queries:
        raise QueryError("There is both a query and --queries. Give one of them.")
    if apply and exact:
        raise QueryError("--exact finds no repairs for --apply to write. Leave out one of them.")
    if apply and method == Method.paper:
        raise QueryError(
            "--method paper gives no probability to write by. Leave it out, or use `sdr review`."
        )
    format = RowFormat.csv if is_csv(format, out) else format
    in_table = format == RowFormat.table
    limit = (_TABLE_ROWS if in_table else 0) if limit is None else limit
    opened = open_archive(archive, scorer)
    run = partial(
        opened.search,
        literal=queries is not None,
        exact=exact,
        method=PaperMethod(**settings) if method == Method.paper else "default",
        threshold=threshold,
        possible=possible,
        match_case=match_case,
        limit=0 if by_recording else limit,
        min_repairs=limit // 2 if in_table and sort == Sort.relevance else 0,
        date_from=bound(date_from, "--from", is_last=False),
        date_to=bound(date_to, "--to", is_last=True),
        sort="date" if sort == Sort.date else "relevance",
    )
    asked = entries_in(queries) if queries else [" ".join(word.strip() for word in query or [])]
    if not asked:
        raise QueryError(f"{queries} holds no query. Write one word or phrase a line.")
    found: Iterable[Results] = map(run, asked)
    if apply:  # before anything is printed, so that `| head` cannot stop it
        found = list(found)
        whole = (each if each.total == len(each) else run(each.query, limit=0) for each in found)
        report = opened.apply([hit for each in whole for hit in each], threshold=threshold)
    results = _with_notes(found)
    if by_recording and not in_table:
        results = (_regrouped(each, limit) for each in results)
    if in_table:
        recordings = limit if by_recording else None
        hit_output.print_tables(results, explain, figures, queries is not None, recordings)
    elif format == RowFormat.csv:
        put_csv(hit_output.csv_rows(results), out)
    else:
        hit_output.print_json_lines(results)
    if apply:
        sys.stdout.flush()
        print_outcome(
            replace(report, suggestions=[]),
            False,
            WRITE_THRESHOLD if threshold is None else threshold,
            sys.stderr,
            archive,
        )


def _regrouped(results: Results, limit: int) -> Results:
    groups = list(results.by_recording().values())[: limit or None]
    return replace(results, hits=[hit for hits in groups for hit in hits])


def _with_notes(every: Iterable[Results]) -> Iterator[Results]:
    said: set[str] = set()
    for results in every:
        suggest(results.suggestions)
        for note in (note for note in results.notes if note not in said):
            warn(note, "note")
        said.update(results.notes)
        yield results
