"""The benchmark's outcomes as Markdown."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise

import numpy as np

from sdr.eval.benchmark.trials import ADAPTED, AMONG_NEWS, BASELINES, BEFORE, UNSEEN, Outcome
from sdr.eval.counts import Counts
from sdr.repair.thresholds import DEFAULT_THRESHOLD, POSSIBLE_FROM, WRITE_THRESHOLD

POOR = 0.35  # a word error rate
_KINDS = ("topic", "name", "phrase", "term")
_HEADINGS = (*_KINDS, "absent")
_THRESHOLDS = sorted({DEFAULT_THRESHOLD, 0.2, 0.5, 0.7, WRITE_THRESHOLD})
_BANDS = (POSSIBLE_FROM, DEFAULT_THRESHOLD, 0.5, 0.7, 0.9, 1.0)
Rows = Iterable[Sequence[object]]


def tables(outcomes: Mapping[str, Outcome]) -> str:
    better = [each for each in outcomes.values() if each.lost_names and each.word_error_rate < POOR]
    adapted = [each for each in outcomes.values() if ADAPTED in each.scored]
    large = [outcomes[AMONG_NEWS]]
    held = sum(each.among_candidates for each in better) / sum(each.lost_names for each in better)
    methods = (*BASELINES, "default", UNSEEN)
    return "\n\n".join(
        [
            _table(["method", *_HEADINGS], ([m, *_cells(better, m)] for m in methods)),
            f"Lost names among the candidates: {held:.3f}",
            _table(
                ["threshold", *_HEADINGS], ([t, *_cells(better, "default", t)] for t in _THRESHOLDS)
            ),
            _table(["threshold", "written", "right"], _writing_rows(better)),
            _table(["recogniser", "word errors", *_HEADINGS], _recogniser_rows(outcomes)),
            _table(
                ["archive", *_HEADINGS], ([n, *_cells([o], "default")] for n, o in outcomes.items())
            ),
            _table(["score", "calls", AMONG_NEWS], _calibration_rows(better, large)),
            _table(["scorer", *_HEADINGS], ([m, *_cells(adapted, m)] for m in (BEFORE, ADAPTED))),
            _table(["repair", "MRR", "recall at 10"], _retrieval_rows(outcomes.values())),
        ]
    )


def _table(heading: Sequence[str], rows: Rows) -> str:
    lines = [heading, ["---"] * len(heading), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def _short(share: float, digits: int = 3) -> str:
    return f"{share:.{digits}f}".removeprefix("0")


def _share(rights: list[bool]) -> str:
    return _short(sum(rights) / max(len(rights), 1), 2)


def _cells(
    outcomes: Sequence[Outcome], method: str, threshold: float = DEFAULT_THRESHOLD
) -> list[str]:
    """Repair precision / recall and search F1 per kind, then false repairs for absent queries."""
    *spoken, absent = (
        sum((each.counts(method, kind, threshold) for each in outcomes), Counts())
        for kind in _HEADINGS
    )
    cells = [
        f"{_short(c.repair_precision)} / {_short(c.repair_recall)}, {_short(c.search_f1)}"
        for c in spoken
    ]
    return [*cells, f"{absent.false_repair / len(outcomes):,.1f}"]


def _writing_rows(outcomes: Sequence[Outcome]) -> Iterator[list[object]]:
    writable = [each for outcome in outcomes for each in outcome.scored["default"] if each.writable]
    for threshold in sorted({0.5, 0.7, 0.9, WRITE_THRESHOLD}):
        rights = [each.right for each in writable if each.score >= threshold]
        yield [threshold, f"{len(rights):,}", _share(rights)]


def _recogniser_rows(outcomes: Mapping[str, Outcome]) -> Iterator[list[object]]:
    """Search F1 of verbatim search, the default, and the default fitted without the calls."""
    for name, outcome in outcomes.items():
        if name != AMONG_NEWS:
            methods = ["verbatim", *(m for m in ("default", UNSEEN) if m in outcome.scored)]
            cells = (
                ", ".join(_short(outcome.counts(m, kind).search_f1) for m in methods)
                for kind in _KINDS
            )
            absent = ", ".join(str(outcome.counts(m, "absent").false_repair) for m in methods)
            yield [name, f"{outcome.word_error_rate:.0%}", *cells, absent]


def _calibration_rows(*groups: Sequence[Outcome]) -> Iterator[list[object]]:
    scored = [[each for outcome in group for each in outcome.scored["default"]] for group in groups]
    for low, high in pairwise(_BANDS):
        bands = ([each.right for each in group if low <= each.score < high] for group in scored)
        yield [f"{low} to {high}", *(f"{_share(rights)} of {len(rights):,}" for rights in bands)]


def _retrieval_rows(outcomes: Iterable[Outcome]) -> Iterator[list[object]]:
    ranks = np.array([pair for each in outcomes for pair in each.ranks])
    for label, column in zip(("off", "on"), ranks.T, strict=True):
        yield [label, _short(np.mean(1 / column)), _short(np.mean(column <= 10))]
