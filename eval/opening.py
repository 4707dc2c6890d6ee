"""The report's opening sentences: what repair gained, what it cost, and which threshold suits."""

import pandas as pd

from sdr.eval.query_lists import ALL
from sdr.eval.sections import Tables
from sdr.helpers.plain_text import counted
from sdr.repair.thresholds import POSSIBLE_FROM

_RIGHT_TO_WRITE = 0.9
_ENOUGH = 20  # repairs; with fewer, a threshold is chosen by chance


def opening(tables: Tables, threshold: float) -> list[str]:
    sentences = []
    if not (totals := tables["totals"]).empty:
        sentences += _gain_and_cost(totals[totals["kind"] == ALL])
    if not tables["precision_recall"].empty:
        sentences += _thresholds(tables["precision_recall"], tables["totals"], threshold)
    if not (retrieval := tables["retrieval"]).empty:
        row = retrieval.iloc[0]
        sentences.append(
            f"Of {counted(int(row['questions']), 'question')}, repair ranked the answer higher for "
            f"{int(row['helped']):,} and lower for {int(row['harmed']):,}."
        )
    return sentences


def _gain_and_cost(totals: pd.DataFrame) -> list[str]:
    last = totals.iloc[-1]
    spoken, lost, right, false = (
        int(last[n]) for n in ("spoken", "lost", "right_repairs", "false_repairs")
    )
    sentences = [
        f"The references have {counted(spoken, 'mention')} of what was searched for, and the "
        f"recogniser wrote {lost:,} of them as something else."
    ]
    if last["method"] != "exact":
        who = "Repair" if last["method"] == "default" else f"The {last['method']} method"
        share = f" ({right / lost:.0%})" if lost else ""
        sentences += [
            f"{who} found {right:,} of those{share}, at the cost of {counted(false, 'false hit')}.",
            f"Searches helped: {int(last['helped']):,}. Searches harmed: {int(last['harmed']):,}.",
        ]
    return sentences


def _thresholds(curve: pd.DataFrame, totals: pd.DataFrame, threshold: float) -> list[str]:
    exact = totals[(totals["kind"] == ALL) & (totals["method"] == "exact")].iloc[0]
    curve = curve[curve["threshold"] >= min(POSSIBLE_FROM, threshold)]
    right = (curve["proposed"] * curve["repair_precision"]).round()
    found = exact["found_exactly"] + exact["right_repairs"]
    hits = found + exact["false_exact"] + exact["false_repairs"]
    search_f1 = 2 * (found + right) / (hits + curve["proposed"] + exact["spoken"])
    if curve.empty or not search_f1.max() > 2 * found / max(hits + exact["spoken"], 1):
        return ["No threshold does better here than searching with --exact."]
    best = curve[search_f1 == search_f1.max()].iloc[0]
    sentences = [
        f"For searching this archive, --threshold {best['threshold']:g} does best: it shows "
        f"{_outcome(best)}. This report used {threshold:g}."
    ]
    sure = curve[curve["repair_precision"] >= _RIGHT_TO_WRITE]
    if sure.empty:
        sentences.append("At no threshold are 9 in 10 repairs right, so review before you write.")
    else:
        lowest = sure.iloc[-1]
        sentences.append(
            f"For writing unseen, --threshold {lowest['threshold']:g} is the lowest at which 9 in "
            f"10 are right: {_outcome(lowest)}."
        )
    if best["proposed"] < _ENOUGH:
        sentences.append("So few repairs are a rough guide. More references would make it firmer.")
    return sentences


def _outcome(row: "pd.Series[float]") -> str:
    right = round(row["proposed"] * row["repair_precision"])
    return f"{counted(int(row['proposed']), 'repair')}, {right:,} of them right"
