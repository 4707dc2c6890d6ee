"""Hits as a table, as JSON Lines or as CSV."""

import csv
import sys
from collections.abc import Iterable

from sdr.cli.terminal import plain_table, show
from sdr.helpers.plain_text import json_line, printable
from sdr.results import HIT_COLUMNS, Evidence, Hit, Results, clock, csv_row


def print_json_lines(every: Iterable[Results]) -> None:
    for results in every:
        for hit in results.hits + results.possible:
            print(json_line(hit.to_dict()))


def print_csv(every: Iterable[Results]) -> None:
    writer = csv.writer(sys.stdout, lineterminator="\n")
    for number, results in enumerate(every):
        if number == 0:
            writer.writerow(HIT_COLUMNS)
        writer.writerows(map(csv_row, results.hits + results.possible))


def print_tables(every: Iterable[Results], explain: bool, titled: bool) -> None:
    for results in every:
        if titled:
            print(printable(results.query), end=": ")
        print(*map(printable, results.summary.split("\n")), sep="\n")
        if results.hits:
            print()
            _print_table(results.hits, explain)
        if results.total > len(results):
            print(f"\nShowing {len(results):,} of {results.total:,} hits. --limit 0 shows all.")
        if results.possible:
            print("\nPossible, but less likely:\n")
            _print_table(results.possible, explain)
        if titled:
            print()


def _print_table(hits: list[Hit], explain: bool) -> None:
    from rich.text import Text

    columns = {
        "recording": [hit.recording for hit in hits],
        "date": [str(h.date) if h.date and str(h.date) not in h.recording else "" for h in hits],
        "time": [clock(hit.start) for hit in hits],
        "heard": [hit.heard for hit in hits],
        "score": [*map(_standing, hits)],
    }
    columns = {name: cells for name, cells in columns.items() if any(cells)}
    table = plain_table()
    for name in columns:
        longest = max(map(len, [name, *columns[name]]))
        narrow = 22 if sys.stdout.isatty() else 100  # leave a terminal room for the snippet
        table.add_column(name, min_width=min(longest, narrow), max_width=narrow, overflow="fold")
    table.add_column("snippet", overflow="fold")
    for row, hit in enumerate(hits):
        style = "bold green" if hit.kind == "exact" else "bold yellow"
        parts = printable(hit.before), (f"[{printable(hit.match)}]", style), printable(hit.after)
        snippet = Text.assemble(*parts)
        if explain and hit.evidence:
            snippet.append(
                "".join(f"\n  {printable(line)}" for line in _lines(hit.evidence)), "dim"
            )
        table.add_row(*(Text(printable(cells[row])) for cells in columns.values()), snippet)
    show(table)


def _standing(hit: Hit) -> str:
    if hit.repaired:
        return "confirmed" if hit.repaired == "confirmed" else "repaired"
    return "exact" if hit.kind == "exact" else f"{min(hit.score, 0.99):.2f}"


def _lines(evidence: Evidence) -> list[str]:
    query, heard = (
        " ".join(f"{phone:2}" for phone in phones.split())
        for phones in (evidence.query_phones, evidence.heard_phones)
    )
    context = "none of the query's context words"
    if evidence.context_words:
        context = (
            f"{', '.join(evidence.context_words)} "
            f"(PMI sum {evidence.pmi_sum:.1f}, KL {evidence.kl_divergence:.2f})"
        )
    listed = ["listed   among the recogniser's alternatives; the score is its posterior"]
    return [
        *(listed if evidence.among_alternatives else []),
        f"query    {query}",
        f"heard    {heard}  (distance {evidence.phonetic_distance:.2f})",
        f"context  {context}",
        f"counts   query in this recording: {evidence.query_in_recording}, "
        f"heard form in the archive: {evidence.heard_in_archive}",
    ]
