"""The precision-recall and calibration plots, as inline SVG."""

import math
from collections.abc import Iterable

import pandas as pd

from sdr.eval.query_lists import ALL

_SIDE, _LEFT, _TOP = 300, 52, 14  # the unit square, in pixels
_TICKS = (0, 0.2, 0.4, 0.6, 0.8, 1)
_LINE_HEIGHT = 14


def precision_recall_plot(curve: pd.DataFrame, totals: pd.DataFrame) -> str:
    """A line for the default method over its thresholds, and a point for each method."""
    marks = []
    if not curve.empty:
        curve = curve.dropna()
        marks.append(_line(curve["repair_recall"], curve["repair_precision"], "curve"))
    methods = totals[(totals["kind"] == ALL) & (totals["method"] != "exact")]
    points = methods[["method", "repair_recall", "repair_precision"]].dropna()
    ceiling = _y(0) + _LINE_HEIGHT - 6
    for method, recall, precision in points.sort_values("repair_precision").to_numpy():
        tip = f"{method}: precision {precision:.2f}, recall {recall:.2f}"
        ceiling = min(_y(precision) - 6, ceiling - _LINE_HEIGHT)  # weak methods crowd one corner
        label = f'x="{_x(recall) + 8}" y="{max(ceiling, _TOP)}"'
        marks += [
            _dot(recall, precision, 4, tip, method),
            f'<text class="{method}" {label}>{method}</text>',
        ]
    return _plot(
        "Precision and recall of repairs", "recall of lost occurrences", "precision", marks
    )


def calibration_plot(bands: pd.DataFrame) -> str:
    """A point per band of scores, its area by the number of repairs."""
    marks = [
        _line((0, 1), (0, 1), "ideal"),
        _line(bands["mean_score"], bands["share_right"], "curve"),
    ]
    for score, right, repairs in bands[["mean_score", "share_right", "repairs"]].to_numpy():
        tip = f"{repairs:,.0f} scored about {score:.2f}: {right:.0%} right"
        radius = 2.5 + 6 * math.sqrt(repairs / bands["repairs"].max())
        marks.append(_dot(score, right, radius, tip, "default"))
    return _plot("Calibration of scores", "score", "share of repairs that are right", marks)


def _x(value: float) -> float:
    return round(_LEFT + value * _SIDE, 1)


def _y(value: float) -> float:
    return round(_TOP + (1 - value) * _SIDE, 1)


def _line(xs: Iterable[float], ys: Iterable[float], style: str) -> str:
    points = " ".join(f"{_x(x)},{_y(y)}" for x, y in zip(xs, ys, strict=True))
    return f'<polyline class="{style}" points="{points}"/>'


def _dot(x: float, y: float, radius: float, tip: str, style: str) -> str:
    place = f'cx="{_x(x)}" cy="{_y(y)}" r="{radius:.1f}"'
    return f'<circle class="{style}" {place}><title>{tip}</title></circle>'


def _plot(title: str, across: str, up: str, marks: list[str]) -> str:
    frame = []
    for tick in _TICKS:
        frame += [
            _line((0, 1), (tick, tick), "grid"),
            _line((tick, tick), (0, 1), "grid"),
            f'<text x="{_x(tick)}" y="{_y(0) + 18}" text-anchor="middle">{tick}</text>',
            f'<text x="{_LEFT - 8}" y="{_y(tick) + 4}" text-anchor="end">{tick}</text>',
        ]
    frame += [
        f'<text x="{_x(0.5)}" y="{_y(0) + 38}" text-anchor="middle">{across}</text>',
        f'<text transform="translate(14 {_y(0.5)}) rotate(-90)" text-anchor="middle">{up}</text>',
    ]
    box = f"0 0 {_LEFT + _SIDE + 80} {_TOP + _SIDE + 46}"
    return f'<svg viewBox="{box}" role="img" aria-label="{title}">{"".join(frame + marks)}</svg>'
