"""The report as one HTML page, with no script and nothing to load."""

import math
from collections.abc import Iterator, Mapping
from html import escape
from typing import Any

import pandas as pd

from sdr.eval.plots import calibration_plot, precision_recall_plot
from sdr.eval.sections import LABELS, Section, Tables, query_section, summary_sections
from sdr.helpers.plain_text import printable

_HEAD = """<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>sdr evaluation</title>
<style>
:root { color-scheme: light dark; --faint: #8883; }
body { font: 15px/1.45 system-ui, sans-serif; max-width: 68rem; margin: 2rem auto; padding: 0 1rem }
h2 { font-size: 1.15rem; margin: 2rem 0 0 }
nav a { margin-right: 1em }
section { overflow-x: auto }
.note, figcaption, small { opacity: .75 }
.note { margin: .1rem 0 .6rem }
.warning { border-left: 4px solid #d97706; padding-left: .7rem }
table { border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: .25rem .6rem; border-bottom: 1px solid var(--faint); vertical-align: top }
th, td { text-align: right; white-space: nowrap }
.text { text-align: left; white-space: normal }
small { display: inline-block; width: 3.8em }
mark { background: #facc1566; color: inherit; padding: 0 .15em }
figure { display: inline-block; vertical-align: top; width: min(27rem, 100%); margin: 0 1rem 0 0 }
svg { font-size: 12px; fill: currentColor }
polyline { fill: none }
.grid { stroke: var(--faint) }
.ideal { stroke: #888; stroke-dasharray: 4 4 }
.curve { stroke: #3b82f6; stroke-width: 2 }
.default { fill: #3b82f6 } .paper { fill: #d97706 } .fuzzy { fill: #059669 }
.metaphone { fill: #c026d3 }
</style>
<h1>sdr evaluation</h1>"""


def html_page(tables: Tables, threshold: float, warnings: list[str], summary: str) -> str:
    parts = [
        *map(_table_part, summary_sections(tables)),
        *_plots(tables, threshold),
        *map(_table_part, query_section(tables)),
        *_mistakes(tables["mistakes"]),
    ]
    links = [f'<a href="#part-{n}">{title}</a>' for n, (title, _) in enumerate(parts)]
    return "\n".join(
        [
            _HEAD,
            f"<p>{_text(summary)}</p>",
            f"<nav>{' '.join(links)}</nav>",
            *(f'<p class="warning">{_text(warning)}</p>' for warning in warnings),
            *(
                f'<section id="part-{n}"><h2>{title}</h2>\n{body}</section>'
                for n, (title, body) in enumerate(parts)
            ),
            "</html>",
        ]
    )


def _text(text: str) -> str:
    return escape(printable(text))


def _table_part(section: Section) -> tuple[str, str]:
    note = f'<p class="note">{_text(section.note[0].upper() + section.note[1:])}.</p>'
    return _text(section.title), note + _table(section.cells.map(_text))


def _table(markup: pd.DataFrame) -> str:
    """The cells are HTML already."""
    styles = [' class="text"' * (name in (*LABELS, "where", "context")) for name in markup.columns]

    def row(tag: str, cells: Any) -> str:
        pairs = zip(styles, cells, strict=True)
        return "<tr>" + "".join(f"<{tag}{style}>{cell}</{tag}>" for style, cell in pairs) + "</tr>"

    rows = [row("td", cells) for cells in markup.to_numpy()]
    return "\n".join(["<table>", row("th", markup.columns), *rows, "</table>"])


def _plots(tables: Tables, threshold: float) -> Iterator[tuple[str, str]]:
    if tables["totals"].empty:
        return
    caption = "Repairs over all queries."
    if not tables["precision_recall"].empty:
        caption += f" The line is the default method by threshold; its point is at {threshold:g}."
    figures = {caption: precision_recall_plot(tables["precision_recall"], tables["totals"])}
    if not tables["calibration"].empty:
        caption = "Calibrated scores lie on the dashed line. Larger points hold more repairs."
        figures[caption] = calibration_plot(tables["calibration"])
    drawn = (f"<figure>{svg}<figcaption>{c}</figcaption></figure>" for c, svg in figures.items())
    yield "Precision, recall and calibration", "\n".join(drawn)


def _mistakes(mistakes: pd.DataFrame) -> Iterator[tuple[str, str]]:
    for mistake, title in {"false repair": "False repairs", "miss": "Misses"}.items():
        rows = [row for row in mistakes.to_dict("records") if row["mistake"] == mistake]
        if rows:
            markup = pd.DataFrame(map(_mistake_cells, rows)).dropna(axis=1, how="all")
            note = f'<p class="note">{len(rows):,} by the {rows[0]["method"]} method.</p>'
            yield title, note + _table(markup)


def _mistake_cells(row: Mapping[Any, Any]) -> dict[str, str | None]:
    place = f"word {row['word']}"
    if not math.isnan(row["start"]):
        minutes, seconds = divmod(int(row["start"]), 60)
        place = f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    excerpts = (
        f"<small>{side}</small>{_text(row[f'{side}_before'])} "
        f"<mark>{_text(row[side]) or '&empty;'}</mark> {_text(row[f'{side}_after'])}"
        for side in ("heard", "said")
    )
    return {
        "query": _text(row["query"]),
        "where": f"{_text(row['recording'])}<br>{place}",
        "score": None if math.isnan(row["score"]) else f"{row['score']:.2f}",
        "context": "<br>".join(excerpts),
    }
