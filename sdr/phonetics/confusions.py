"""Count which symbols a recogniser hears for which, from pairs of said and heard strings."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from sdr.helpers.arrays import Floats
from sdr.phonetics.alignment import align
from sdr.phonetics.costs import EditCosts, articulatory_costs, learned_costs

_PRIOR_COUNT = 20.0  # made-up observations per symbol, spread by the starting costs
_PRIOR_SHARPNESS = 5.0
_UNRELATED = 0.6  # starting cost per symbol above which a pair is no mishearing
_ROUNDS = 2


def prior_confusions(costs: EditCosts) -> Floats:
    table = np.block([[costs.substitution, costs.deletion[:, None]], [costs.insertion, np.inf]])
    weights = np.exp(-_PRIOR_SHARPNESS * table)
    prior: Floats = _PRIOR_COUNT * weights / weights.sum(axis=1, keepdims=True)
    return prior


def count_confusions(
    pairs: Sequence[tuple[bytes, bytes]], start: EditCosts, prior: Floats | None = None
) -> Floats:
    """Counts [said, heard] on top of a prior; the last row and column stand for no symbol.

    The pairs are aligned by the starting costs, then again by the costs so learned.
    """
    prior = prior_confusions(start) if prior is None else prior
    alignments = [align(said, heard, start) for said, heard in pairs]
    alike = [
        (pair, alignment)
        for pair, alignment in zip(pairs, alignments, strict=True)
        if alignment.cost <= _UNRELATED * len(pair[0])
    ]
    counts = prior
    for round_ in range(_ROUNDS):
        costs, counts = learned_costs(counts), prior.copy()
        for pair, first in alike:
            for said, heard in (align(*pair, costs) if round_ else first).pairs:
                counts[-1 if said is None else said, -1 if heard is None else heard] += 1
    return counts


@dataclass(frozen=True, eq=False)
class PhonePosteriors:
    """A recogniser's substitutions, insertions and deletions (Kopparapu and Anantaram, 2.1)."""

    counts: Floats  # 40 by 40, as `count_confusions` gives them

    @classmethod
    def learn(
        cls,
        pairs: Sequence[tuple[bytes, bytes]],
        right: Iterable[bytes] = (),
        prior: Floats | None = None,
    ) -> "PhonePosteriors":
        """From the phones said and heard in errors, and those of words that were heard right."""
        counts = count_confusions(pairs, articulatory_costs(), prior)
        phones = np.frombuffer(b"".join(right), np.uint8)
        return cls(counts + np.diag(np.bincount(phones, minlength=len(counts))))

    @property
    def table(self) -> Floats:
        """P(said | heard) as [heard, said]. The last row inserts, the last column deletes."""
        counts = self.counts.T.copy()
        counts[-1, -1] = counts[:-1].sum()  # the gap beside each heard phone, where none was lost
        posteriors: Floats = counts / counts.sum(axis=1, keepdims=True)
        return posteriors
