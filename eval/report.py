"""The result of an evaluation: plain tables, and their four forms."""

import json
import textwrap
from dataclasses import dataclass, field

import pandas as pd

from sdr.eval.opening import opening
from sdr.eval.page import html_page
from sdr.eval.sections import as_text, query_section, summary_sections
from sdr.helpers.plain_text import csv_cell, json_line

_DECIMALS = 6
_WIDTH = 80


@dataclass(frozen=True, kw_only=True, eq=False)
class Report:
    """A table that was not asked for, or has nothing to show, is empty."""

    threshold: float
    warnings: list[str]
    queries: pd.DataFrame = field(default_factory=pd.DataFrame)  # per method and query
    totals: pd.DataFrame = field(default_factory=pd.DataFrame)  # per kind and method
    error_rates: pd.DataFrame = field(default_factory=pd.DataFrame)  # per method
    precision_recall: pd.DataFrame = field(default_factory=pd.DataFrame)  # per threshold
    calibration: pd.DataFrame = field(default_factory=pd.DataFrame)  # per band of scores
    mistakes: pd.DataFrame = field(default_factory=pd.DataFrame)  # false repairs and misses
    sweep: pd.DataFrame = field(default_factory=pd.DataFrame)  # per w and c
    retrieval: pd.DataFrame = field(default_factory=pd.DataFrame)  # per measure

    @property
    def summary(self) -> str:
        """What repair gained and cost, and which threshold suits, in plain sentences."""
        return " ".join(opening(self._tables(), self.threshold))

    def __str__(self) -> str:
        tables = self._tables()
        sections = as_text([*query_section(tables), *summary_sections(tables)])
        return "\n\n\n".join(
            filter(None, [textwrap.fill(self.summary, _WIDTH, break_on_hyphens=False), sections])
        )

    def to_csv(self) -> str:
        """CSV holds one table: the sweep, or else retrieval, or else the queries."""
        table = next(each for each in (self.sweep, self.retrieval, self.queries) if not each.empty)
        return table.round(_DECIMALS).map(csv_cell).to_csv(index=False, lineterminator="\n")

    def to_json(self) -> str:
        tables = {
            name: json.loads(table.to_json(orient="records", double_precision=_DECIMALS))
            for name, table in self._tables().items()
        }
        about = {"summary": self.summary, "threshold": self.threshold, "warnings": self.warnings}
        return json_line(about | tables)

    def to_html(self) -> str:
        """One page that loads nothing."""
        return html_page(self._tables(), self.threshold, self.warnings, self.summary)

    def _tables(self) -> dict[str, pd.DataFrame]:
        return {name: each for name, each in vars(self).items() if isinstance(each, pd.DataFrame)}
