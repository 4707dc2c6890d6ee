"""Measures over many queries: term-weighted value, intervals, curves and calibration."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import astuple, fields

import numpy as np

from sdr.eval.counts import Counts
from sdr.eval.judging import Verdict
from sdr.helpers.arrays import Floats
from sdr.results import Hit

FALSE_ALARM_WEIGHT = 999.9  # beta in NIST's spoken term detection
TOKENS_PER_SECOND = 2.6  # references need not have times
_RESAMPLES = 1000
_CALIBRATION_BINS = 10

Row = dict[str, object]


def rates(counts: Counts) -> dict[str, float]:
    """A rate with nothing to divide by is NaN, so that a report does not show it as a failure."""
    hits = counts.right + counts.false
    divided = {
        "repair_precision": (counts.repair_precision, counts.proposed),
        "repair_recall": (counts.repair_recall, counts.lost),
        "repair_f1": (counts.repair_f1, counts.proposed + counts.lost),
        "search_precision": (counts.search_precision, hits),
        "search_recall": (counts.search_recall, counts.spoken),
        "search_f1": (counts.search_f1, hits + counts.spoken),
    }
    return {name: rate if whole else math.nan for name, (rate, whole) in divided.items()}


def term_value(counts: Counts, seconds: float) -> float:
    """1 - P(miss) - beta P(false alarm), with a trial a second; NaN for a query nobody said."""
    if not counts.spoken:
        return math.nan
    false_alarm = counts.false / max(seconds - counts.spoken, 1)
    return counts.search_recall - FALSE_ALARM_WEIGHT * false_alarm


def change_from_exact(counts: Counts, exact: Counts) -> int:
    """1 if the query was helped, -1 if harmed. While F1 stays 0, false hits decide."""
    now, before = ((c.search_f1, 0 if c.right else -c.false) for c in (counts, exact))
    return (now > before) - (now < before)


def resampled_sums(table: Floats) -> Floats:
    """The column sums of each bootstrap resample of the rows. The same rows give the same sums."""
    chance, size = np.random.default_rng(0), len(table)
    return np.array([table[chance.integers(size, size=size)].sum(0) for _ in range(_RESAMPLES)])


def interval(name: str, estimates: Iterable[float]) -> dict[str, float]:
    """The middle 95% of the bootstrap estimates that are defined."""
    defined = [estimate for estimate in estimates if not math.isnan(estimate)]
    low, high = np.percentile(defined, [2.5, 97.5]).tolist() if defined else (math.nan, math.nan)
    return {f"{name}_low": low, f"{name}_high": high}


def pooled_rates(queries: Sequence[Counts], seconds: float) -> dict[str, float]:
    """Each rate and the term-weighted value, with intervals from resampling the queries."""
    values = np.nan_to_num([term_value(counts, seconds) for counts in queries])
    spoken = [counts.spoken > 0 for counts in queries]
    table = np.column_stack([[astuple(counts) for counts in queries], values, spoken])
    names = [field.name for field in fields(Counts)]

    def measured(sums: Floats) -> dict[str, float]:
        *tallies, value, terms = sums.tolist()
        counts = Counts(**dict(zip(names, map(int, tallies), strict=True)))
        return rates(counts) | {"twv": value / terms if terms else math.nan}

    resamples = [measured(sums) for sums in resampled_sums(table)]
    pooled: dict[str, float] = {}
    for name, value in measured(table.sum(0)).items():
        pooled |= {name: value} | interval(name, (resample[name] for resample in resamples))
    return pooled


def precision_recall(verdicts: Iterable[tuple[Hit, Verdict]], lost: int) -> list[Row]:
    """Repair precision and recall at each threshold, in steps of 0.01, that admits a new hit."""
    steps, right = _steps_and_outcomes(verdicts, 100)
    rows: list[Row] = []
    for step in np.unique(steps)[::-1].tolist():
        admitted = right[steps >= step]
        rows.append(
            {
                "threshold": step / 100,
                "proposed": len(admitted),
                "repair_precision": admitted.mean(),
                "repair_recall": admitted.sum() / lost if lost else math.nan,
            }
        )
    return rows


def calibration(verdicts: Iterable[tuple[Hit, Verdict]]) -> list[Row]:
    """Per band of scores, how many repairs were right. Exact hits claim no probability."""
    scored = [pair for pair in verdicts if pair[0].kind != "exact" and _is_repair(pair[1])]
    scores = np.array([hit.score for hit, _ in scored])
    bands, right = _steps_and_outcomes(scored, _CALIBRATION_BINS)
    bands = np.minimum(bands, _CALIBRATION_BINS - 1)
    return [
        {
            "score_from": band / _CALIBRATION_BINS,
            "score_to": (band + 1) / _CALIBRATION_BINS,
            "repairs": np.count_nonzero(bands == band),
            "mean_score": scores[bands == band].mean(),
            "share_right": right[bands == band].mean(),
        }
        for band in np.unique(bands).tolist()
    ]


def _is_repair(verdict: Verdict) -> bool:
    return verdict in ("repair", "false_repair")


def _steps_and_outcomes(
    verdicts: Iterable[tuple[Hit, Verdict]], steps: int
) -> tuple[Floats, Floats]:
    repairs = [(hit.score, verdict == "repair") for hit, verdict in verdicts if _is_repair(verdict)]
    scores, right = np.array(repairs, float).reshape(-1, 2).T
    return np.floor((scores * steps).round(6)), right  # 0.29 * 100 falls just short of 29
