"""Fit the gate on edits that a method proposed for utterances it had not seen."""

import math
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import optimize, sparse, special

from sdr.correctors.edits import Edit, edited
from sdr.correctors.gate import Gate, Scored, winners
from sdr.eval.correctors.pairs import Pair, folds
from sdr.helpers.arrays import Floats
from sdr.transcripts.tokens import Tokens

EVEN_ODDS = 0.5
_THRESHOLDS = [step / 20 for step in range(6, 20)]
_PENALTY = 1.0  # on the square of each weight, in units of its evidence
_WASTE = 0.1  # what an edit costs that mends nothing, where a mended error is worth 1
_FOLDS = 5


class Trial(NamedTuple):
    pair: Pair
    edits: list[Edit]

    def gain(self, edit: Edit) -> int:
        return self.pair.errors() - self.pair.errors(edited(self.pair.heard.tokens, [edit]))


def fit_gate(trials: Sequence[Trial]) -> tuple[Gate, list[Tokens]]:
    """The gate, and each trial's tokens as corrected by a gate that was fitted without it."""
    scored: list[list[Scored]] = []
    for fold in folds([trial.pair for trial in trials], _FOLDS):
        gate = Gate(_weights([*trials[: fold.start], *trials[fold.stop :]]), EVEN_ODDS)
        scored += [[(edit, gate.probability(edit)) for edit in trials[at].edits] for at in fold]
    threshold = _threshold(
        [
            (probability, trial.gain(edit))
            for trial, own in zip(trials, scored, strict=True)
            for edit, probability in winners(own, 0)
        ]
    )
    corrected = [
        edited(trial.pair.heard.tokens, (edit for edit, _ in winners(own, threshold)))
        for trial, own in zip(trials, scored, strict=True)
    ]
    return Gate(_weights(trials), threshold), corrected


def _threshold(outcomes: list[tuple[float, int]]) -> float:
    """The one whose worth is highest by a margin of two standard errors.

    If none is surely worth anything, one above every edit that did harm.
    """

    def sure_worth(threshold: float) -> float:
        gains = (gain for probability, gain in outcomes if probability >= threshold)
        worths = [gain if gain > 0 else gain - _WASTE for gain in gains]
        return sum(worths) - 2 * math.hypot(*worths)

    best = max(_THRESHOLDS, key=lambda t: (sure_worth(t), -abs(t - EVEN_ODDS)))
    if sure_worth(best) > 0:
        return best
    harmful = (math.floor(100 * probability + 1) / 100 for probability, g in outcomes if g < 0)
    return min(max([EVEN_ODDS, *harmful]), 1.0)


def _weights(trials: Sequence[Trial]) -> dict[str, float]:
    edits = [edit for trial in trials for edit in trial.edits]
    uses = Counter(name for edit in edits for name, value in edit.evidence.items() if value)
    columns = {name: at for at, name in enumerate(name for name in uses if uses[name] > 1)}
    if not columns:
        return {}
    rows, places, values = np.array(
        [
            (row, columns[name], value)
            for row, edit in enumerate(edits)
            for name, value in edit.evidence.items()
            if name in columns
        ]
    ).T
    places = places.astype(int)
    scales = np.sqrt(np.bincount(places, values**2) / len(edits)).clip(1)
    table = sparse.csr_array(
        (values / scales[places], (rows.astype(int), places)), (len(edits), len(columns))
    )
    margins = np.array([edit.margin for edit in edits])
    helped = np.array([trial.gain(edit) > 0 for trial in trials for edit in trial.edits])

    def loss(weights: Floats) -> tuple[float, Floats]:
        odds = margins + table @ weights
        surprise = np.logaddexp(0, odds).sum() - odds[helped].sum()
        slope = table.T @ (special.expit(odds) - helped) + _PENALTY * weights
        return surprise + _PENALTY * (weights @ weights) / 2, slope

    fitted = optimize.minimize(loss, np.zeros(len(columns)), jac=True, method="L-BFGS-B").x
    return dict(zip(columns, (fitted / scales).round(5).tolist(), strict=True))
