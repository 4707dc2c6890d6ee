"""The benchmark's outcomes as Markdown."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise

import numpy as np

from sdr.eval.benchmark.trials import AMONG_NEWS, BASELINES, Outcome
from sdr.eval.counts import Counts
from sdr.finding import DEFAULT_THRESHOLD
from sdr.proposing import WRITE_THRESHOLD

_KINDS = ("topic", "name", "phrase", "term")
_POOR = 0.35  # a word error rate
_BANDS = (0.05, 0.3, 0.5, 0.7, 0.9, 1.0)
Rows = Iterable[Sequence[object]]


def tables(outcomes: Mapping[str, Outcome]) -> str:
    calls = [each for each in outcomes.values() if each.lost_names]
    better = [each for each in calls if each.word_error_rate < _POOR]
    methods = ("verbatim", *BASELINES, "default", "unseen data set")
    held = sum(each.among_candidates for each in better) / sum(each.lost_names for each in better)
    return "\n\n".join(
        [
            f"Pooled over {len(better)} recognisers: repair precision / recall, search F1",
            _table(["method", *_KINDS, "absent"], (_method_row(m, m, better) for m in methods)),
            f"Lost names among the candidates: {held:.3f}",
            _table(["threshold", *_KINDS, "absent", "all"], _threshold_rows(better)),
            "Search F1: verbatim, default, unseen data set",
            _table(["recogniser", "word errors", *_KINDS, "absent"], _recogniser_rows(outcomes)),
            "Share of repairs that are right (and their number)",
            _table(
                ["score", "calls", AMONG_NEWS], _calibration_rows(better, [outcomes[AMONG_NEWS]])
            ),
            _table(
                ["archive", *_KINDS, "absent"],
                (_method_row(n, "default", [o]) for n, o in outcomes.items()),
            ),
            _table(["repair", "MRR", "recall at 10"], _retrieval_rows(outcomes.values())),
        ]
    )


def _table(heading: Sequence[str], rows: Rows) -> str:
    lines = [heading, ["---"] * len(heading), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def _short(share: float, digits: int = 3) -> str:
    return f"{share:.{digits}f}".removeprefix("0")


def _pooled(outcomes: Sequence[Outcome], method: str, kind: str) -> Counts:
    return sum((each.counts.get((method, kind), Counts()) for each in outcomes), Counts())


def _method_row(label: str, method: str, outcomes: Sequence[Outcome]) -> list[str]:
    cells = [
        f"{_short(c.repair_precision)} / {_short(c.repair_recall)}, {_short(c.search_f1)}"
        for c in (_pooled(outcomes, method, kind) for kind in _KINDS)
    ]
    return [label, *cells, f"{_pooled(outcomes, method, 'absent').false / len(outcomes):,.1f}"]


def _rights(outcomes: Sequence[Outcome], low: float, high: float, kind: str = "") -> list[bool]:
    scored = (row for each in outcomes for row in each.scored)
    return [right for own, score, right in scored if low <= score < high and kind in ("", own)]


def _threshold_rows(outcomes: Sequence[Outcome]) -> Iterator[list[object]]:
    for threshold in sorted(
        {0.2, 0.3, 0.4, 0.5, 0.7, 0.8, 0.9, DEFAULT_THRESHOLD, WRITE_THRESHOLD}
    ):
        cells = []
        for kind in _KINDS:
            rights, lost = (
                _rights(outcomes, threshold, 1, kind),
                _pooled(outcomes, "default", kind).lost,
            )
            cells.append(
                f"{_short(sum(rights) / max(len(rights), 1))} / {_short(sum(rights) / lost)}"
            )
        absent = len(_rights(outcomes, threshold, 1, "absent")) / len(outcomes)
        yield [
            threshold,
            *cells,
            f"{absent:.1f}",
            _short(float(np.mean(_rights(outcomes, threshold, 1)))),
        ]


def _recogniser_rows(outcomes: Mapping[str, Outcome]) -> Iterator[list[object]]:
    for name, outcome in outcomes.items():
        methods = [
            m for m in ("verbatim", "default", "unseen data set") if (m, "name") in outcome.counts
        ]
        if name != AMONG_NEWS:
            cells = (
                ", ".join(_short(outcome.counts[m, kind].search_f1) for m in methods)
                for kind in _KINDS
            )
            absent = ", ".join(str(outcome.counts[method, "absent"].false) for method in methods)
            yield [name, f"{outcome.word_error_rate:.0%}", *cells, absent]


def _calibration_rows(*groups: Sequence[Outcome]) -> Iterator[list[object]]:
    for low, high in pairwise(_BANDS):
        rights = (_rights(outcomes, low, high) for outcomes in groups)
        yield [
            f"{low} to {high}",
            *(f"{_short(sum(r) / max(len(r), 1), 2)} ({len(r):,})" for r in rights),
        ]


def _retrieval_rows(outcomes: Iterable[Outcome]) -> Iterator[list[object]]:
    ranks = np.array([pair for each in outcomes for pair in each.ranks])
    for label, column in zip(("off", "on"), ranks.T, strict=True):
        yield [label, _short(np.mean(1 / column), 4), _short(np.mean(column <= 10), 4)]
