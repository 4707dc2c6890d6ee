"""The Kullback-Leibler divergence that prunes candidates (Sarma and Palmer, 2.2)."""

import numpy as np

from sdr.helpers.arrays import Flags, Floats, Ints


def kl_divergence(p: Floats, q: Floats, observed: Flags) -> Floats:
    """D(p || q) = sum of p(x) log p(x) / q(x) over the observed context words of each row.

    p(x) is the chance of meeting x near the query, and q(x) near the word that was heard.
    As in the paper, neither is renormalised over the observed words.
    """
    ratio = np.divide(p, q, out=np.ones(observed.shape), where=observed)
    divergence: Floats = (p * np.log(ratio)).sum(axis=-1)
    return divergence


def near_probability(together: Ints, target_count: Ints | int) -> Floats:
    """p(x | target) = c(target, x) / c(target)."""
    probability: Floats = together / np.maximum(target_count, 1)
    return probability
