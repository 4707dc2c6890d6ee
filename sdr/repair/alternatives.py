"""Repairs that the recogniser itself had among its alternatives."""

import numpy as np

from sdr.index.corpus.network_search import find_in_networks
from sdr.repair.target import Places, ScoredPlaces, Target


def among_alternatives(target: Target) -> ScoredPlaces:
    """Each is scored with its posterior. Of two that overlap, the likelier stays."""
    if not any(shard.entry_words for shard in target.corpus.searched):
        return ScoredPlaces.none()
    found = (find_in_networks(target.corpus, form) for form in target.spellings)
    starts, ends, posteriors = map(np.concatenate, zip(*found, strict=True))
    repairs = ScoredPlaces(Places(starts, ends), np.minimum(posteriors, 1))
    repairs = repairs.pick(target.may_repair(repairs.places))
    return repairs.pick(repairs.places.without_overlaps(-repairs.scores))


def with_alternatives(guessed: ScoredPlaces, listed: ScoredPlaces) -> ScoredPlaces:
    """The recogniser heard the audio, so its posterior outweighs a guess from the text."""
    return guessed.pick(~guessed.places.overlap(listed.places)).joined(listed)
