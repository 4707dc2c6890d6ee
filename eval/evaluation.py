"""`evaluate`: what `sdr eval` does."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path

import pandas as pd

from sdr.archive import Archive, PathLike
from sdr.errors import QueryError
from sdr.eval.alignment import AlignedRecording
from sdr.eval.comparison import Comparison
from sdr.eval.measures import Row
from sdr.eval.methods import METHODS, check_method, hits_of
from sdr.eval.query_lists import ALL, Kinds, distinct_queries, names_in, read_queries
from sdr.eval.questions import read_questions
from sdr.eval.references import align_archive, read_references
from sdr.eval.report import Report
from sdr.eval.retrieval import Lines, retrieval
from sdr.eval.sweep import Sweep
from sdr.reports import Progress
from sdr.search.term_matches import Judge


def evaluate(
    archive: Archive,
    reference: PathLike | Iterable[PathLike] = (),
    *,
    queries: PathLike | Iterable[str] | None = None,
    questions: PathLike | None = None,
    methods: Iterable[str] = ("default",),
    threshold: float | None = None,
    sweep: bool = False,
    progress: Progress | None = None,
) -> Report:
    """Measure an archive's search against references, or with questions. Nothing is written.

    `queries` is a file or a list; without it, the references' names are taken. `methods` are
    compared with exact search: any of fuzzy, metaphone, paper and default, or all.
    """
    paths = (
        [Path(reference)] if isinstance(reference, str | os.PathLike) else [*map(Path, reference)]
    )
    if not paths and (questions is None or queries is not None or sweep):
        raise QueryError("There is nothing to measure against. Give --reference PATH.")
    chosen = _in_order(methods)
    judge = Judge(threshold=threshold, scorer=archive._scorer)
    snapshot = archive._snapshot()
    progress = progress or (lambda step, done, total: None)
    warnings: list[str] = []
    if snapshot.overlay.edits:
        warnings.append(
            f"Repairs are written into this archive ({len(snapshot.overlay.edits):,}), and exact "
            "search finds them. To measure from the recogniser's own text, index it afresh."
        )
    tables: dict[str, list[Row]] = {}

    if questions is not None:  # read first, so that a fault in it does not end a long run
        lines = Lines(archive.path, snapshot)
        asked = read_questions(Path(questions), lines.counts, warnings)
    if paths:
        lists = [Path(path) for path in (queries, questions) if isinstance(path, str | os.PathLike)]
        aligned = align_archive(archive.path, read_references(paths, warnings, lists), warnings)
        kinds = _kinds(queries, aligned, warnings)
        comparison = Comparison(archive, aligned, chosen, threshold)
        grid = Sweep(snapshot, aligned)
        for done, (query, kind) in enumerate(kinds.items(), 1):
            comparison.add(query, kind)
            if sweep:
                grid.add(query, hits_of(archive, query, "exact"))
            progress("Queries", done, len(kinds))
        tables = comparison.tables() | {"sweep": grid.rows()}
    if questions is not None:
        tables["retrieval"] = retrieval(asked, snapshot, lines, judge, progress)
    return Report(
        threshold=judge.least_score,
        warnings=warnings,
        **{name: pd.DataFrame(rows) for name, rows in tables.items()},
    )


def _in_order(methods: Iterable[str]) -> list[str]:
    asked = [methods] if isinstance(methods, str) else list(methods)
    for method in asked:
        if method != "all":
            check_method(method)
    return [method for method in METHODS if method in ("exact", *asked) or "all" in asked]


def _kinds(
    queries: PathLike | Iterable[str] | None,
    aligned: Mapping[str, AlignedRecording],
    warnings: list[str],
) -> Kinds:
    if queries is None:
        return names_in(aligned)
    if isinstance(queries, str | os.PathLike):
        return read_queries(Path(queries), warnings)
    return distinct_queries([(query, ALL) for query in queries], "The list", warnings)
