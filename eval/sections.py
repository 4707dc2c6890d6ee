"""A report's tables as people read them, shared by the terminal and the page."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

import pandas as pd
from rich.cells import cell_len

from sdr.cooccur.counts import DEFAULT_WINDOW
from sdr.eval.query_lists import ALL
from sdr.helpers.plain_text import printable

Tables = Mapping[str, pd.DataFrame]
LABELS = ("query", "kind", "method", "measure", "change")  # the other columns hold figures
_REPAIR_COUNTS = {"proposed": "proposed", "right_repairs": "right", "false_repairs": "false"}
_REPAIR_RATES = {"repair_precision": "precision", "repair_recall": "recall", "repair_f1": "F1"}
_INTERVALS = "95% intervals in brackets"
_BEST_SETTINGS = 6


@dataclass(frozen=True, eq=False)
class Section:
    title: str
    note: str
    cells: pd.DataFrame  # of printable text


def query_section(tables: Tables) -> Iterator[Section]:
    queries = tables["queries"]
    if queries.empty:
        return
    method = queries["method"].iloc[-1]
    own = queries[queries["method"] == method].replace({"change": {"same": ""}})
    headings = {"query": "query", **_kind(own), "spoken": "spoken", "found_exactly": "exact"}
    headings |= {"lost": "lost", **_REPAIR_COUNTS, **_REPAIR_RATES}
    headings |= {"search_f1": "search F1", "change": "change"}
    note = "exact: found as written; precision, recall and F1 are those of the repairs"
    yield Section(f"Queries, {method} method", note, _cells(own, headings))


def summary_sections(tables: Tables) -> Iterator[Section]:
    if not tables["totals"].empty:
        yield from _totals(tables["totals"])
        yield _error_rates(tables["error_rates"])
    if not tables["sweep"].empty:
        yield from _sweep(tables["sweep"])
    if not tables["retrieval"].empty:
        yield _retrieval(tables["retrieval"])


def _totals(totals: pd.DataFrame) -> Iterator[Section]:
    if totals["kind"].nunique() == 2:  # one kind, which the totals only repeat
        totals = totals[totals["kind"] == ALL]
    about = {**_kind(totals), "method": "method"}
    repairing = totals[totals["method"] != "exact"]
    if not repairing.empty:
        headings = about | {"queries": "queries", "lost": "lost"} | _REPAIR_COUNTS | _REPAIR_RATES
        cells = _cells(repairing, headings, intervals=("repair_precision", "repair_recall"))
        yield Section("Repairs", f"of the occurrences that were lost; {_INTERVALS}", cells)
    headings = about | {"spoken": "spoken", "search_precision": "precision"}
    headings |= {"search_recall": "recall", "search_f1": "F1", "twv": "TWV"}
    headings |= {"helped": "helped", "harmed": "harmed"}
    note = "all hits; TWV is term-weighted value; queries helped and harmed against exact search"
    yield Section("Search", note, _cells(totals, headings, intervals=("search_f1", "twv")))


def _error_rates(rates: pd.DataFrame) -> Section:
    headings = {"method": "method", "word_error_rate": "words", "term_error_rate": "query terms"}
    note = "exact is before repair; the others are with their repairs written in"
    return Section("Error rates", note, _cells(rates, headings, form=".2%"))


def _sweep(sweep: pd.DataFrame) -> Iterator[Section]:
    grid = sweep.pivot(index="c", columns="w", values="candidates").add_prefix("w=").reset_index()
    cells = _cells(grid, {name: name for name in grid.columns}, form=",.0f")
    yield Section("Sweep 1: candidates", "words with c context words in a window of w", cells)
    rates = {"repair_recall": "recall", "repair_precision": "precision"}
    cells = _cells(sweep[sweep["w"] == DEFAULT_WINDOW], {"c": "c"} | _REPAIR_COUNTS | rates)
    note = f"the paper's method; {sweep['lost'].iloc[0]:,} lost"
    yield Section(f"Sweep 2: repairs at w={DEFAULT_WINDOW}", note, cells)
    best = sweep.sort_values("repair_f1", ascending=False, kind="stable").head(_BEST_SETTINGS)
    cells = _cells(best.sort_index(), {"w": "w", "c": "c"} | rates | {"repair_f1": "F1"})
    yield Section("Sweep 3: the best settings", "by repair F1", cells)


def _retrieval(retrieval: pd.DataFrame) -> Section:
    named = retrieval.replace({"measure": {"mrr": "MRR", "recall_at_10": "recall at 10"}})
    headings = {"measure": "measure", "repair_off": "repair off", "repair_on": "repair on"}
    headings |= {"gain": "gain", "helped": "helped", "harmed": "harmed"}
    note = f"questions: {retrieval['questions'].iloc[0]:,}; {_INTERVALS}"
    return Section("Retrieval", note, _cells(named, headings, intervals=("gain",), form=".4f"))


def _kind(table: pd.DataFrame) -> dict[str, str]:
    return {"kind": "kind"} if table["kind"].nunique() > 1 else {}


def _cells(
    table: pd.DataFrame, headings: dict[str, str], intervals: Iterable[str] = (), form: str = ".2f"
) -> pd.DataFrame:
    cells = table[list(headings)].map(cell, form=form)
    for name in intervals:
        low, high = (table[f"{name}_{end}"].map(lambda v: cell(v, form)) for end in ("low", "high"))
        cells[name] += (" [" + low + ", " + high + "]").where(table[name].notna(), "")
    return cells.rename(columns=headings)


def cell(value: object, form: str = ".2f") -> str:
    if isinstance(value, float):
        return "-" if math.isnan(value) else format(value, f"z{form}")
    return f"{value:,}" if isinstance(value, int) else printable(str(value))


def as_text(sections: Iterable[Section]) -> str:
    blocks = []
    for section in sections:
        columns = [_aligned(str(name), list(cells)) for name, cells in section.cells.items()]
        rows = ["  ".join(row).rstrip() for row in zip(*columns, strict=True)]
        blocks.append("\n".join([f"{section.title} ({section.note})", "", *rows]))
    return "\n\n\n".join(blocks)


def _aligned(heading: str, cells: list[str]) -> list[str]:
    width = max(map(cell_len, [heading, *cells]))
    padded = [(text, " " * (width - cell_len(text))) for text in (heading, *cells)]
    return [text + gap if heading in LABELS else gap + text for text, gap in padded]
