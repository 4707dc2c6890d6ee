import math
from types import SimpleNamespace

import pytest
from scipy.stats import binom

from sdr.eval.counts import Counts
from sdr.eval.measures import calibration, change_from_exact, pooled_rates, precision_recall


def verdicts(*pairs):
    return [
        (SimpleNamespace(score=score, kind="exact" if score == 1 else "repair"), verdict)
        for score, verdict in pairs
    ]


def test_term_weighted_value_averages_over_the_queries_that_were_said():
    queries = [
        Counts(exact=3, missed_repair=1, false_repair=1),
        Counts(exact=1),
        Counts(false_repair=9),
    ]
    assert pooled_rates(queries, 10_003)["twv"] == pytest.approx((0.75 - 0.1 + 1) / 2)


def test_the_bootstrap_interval_is_the_binomial_one_for_single_occurrences():
    queries = [Counts(repair=1)] * 60 + [Counts(missed_repair=1)] * 140
    rates = pooled_rates(queries, 1000)
    found = rates["repair_recall_low"], rates["repair_recall_high"]
    assert found == pytest.approx([end / 200 for end in binom.interval(0.95, 200, 0.3)], abs=0.01)
    assert rates == pooled_rates(queries, 1000)


def test_a_rate_of_nothing_is_undefined():
    rates = pooled_rates([Counts(exact=2)], 100)
    assert math.isnan(rates["repair_precision"]) and math.isnan(rates["repair_precision_low"])
    assert rates["search_f1"] == rates["search_f1_low"] == 1


@pytest.mark.parametrize(
    ("now", "exact", "change"),
    [
        (Counts(exact=1, repair=1), Counts(exact=1, missed_repair=1), 1),
        (Counts(exact=1, repair=1, false_repair=3), Counts(exact=1, missed_repair=1), -1),
        (Counts(false_repair=1), Counts(), -1),
        (Counts(exact=4), Counts(exact=4), 0),
    ],
)
def test_helped_and_harmed(now, exact, change):
    assert change_from_exact(now, exact) == change


def test_the_curve_has_a_point_per_threshold_that_matters():
    scored = verdicts((0.9, "repair"), (0.7, "neutral"), (0.29, "false_repair"), (0.295, "repair"))
    assert [tuple(row.values()) for row in precision_recall(scored, lost=4)] == [
        (0.9, 1, 1, 0.25),
        (0.29, 3, 2 / 3, 0.5),
    ]


def test_calibration_leaves_out_exact_and_neutral_hits():
    scored = verdicts(
        (0.82, "repair"),
        (0.88, "false_repair"),
        (0.85, "neutral"),
        (1, "false_repair"),
        (0.3, "repair"),
    )
    assert [tuple(row.values()) for row in calibration(scored)] == [
        (0.3, 0.4, 1, 0.3, 1),
        (0.8, 0.9, 2, pytest.approx(0.85), 0.5),
    ]
