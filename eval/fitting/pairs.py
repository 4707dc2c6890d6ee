"""Fit the net that tells one name from two by their company, on pairs made from real names.

Some mentions of a name stand for the target. Its other mentions are then a form of the same
name, and as many mentions of another name in the same story are a form of a different one.
"""

import random
from collections.abc import Iterator, Sequence

import numpy as np

from sdr.eval.fitting.examples import Examples
from sdr.eval.fitting.neural_net import Schedule, fitted, untrained
from sdr.helpers.arrays import Flags, Ints
from sdr.index.corpus.corpus import Corpus
from sdr.repair.neural_net import Features, NeuralNet
from sdr.repair.pair_evidence import SAMPLED_FORM, pair_evidence
from sdr.repair.target import Places

_SCHEDULE = Schedule(epochs=30, rate=5e-3, decay=1.0, dropout=0.05)
_MEMBERS = 2
_PARTNERS = 3
_MOST_CONFUSED = 0.5
_MOST_MENTIONS = 1500


def fit_pair_net(corpora: Sequence[tuple[Corpus, int]], chance: random.Random) -> NeuralNet:
    """Each corpus comes with the number of names to draw. Both kinds are equally common."""
    made = [each for corpus, count in corpora for each in _made_pairs(corpus, count, chance)]
    examples = Examples.joined(
        Examples.of(each, 1.0 - np.arange(len(each["form_places"])) % 2) for each in made
    )
    return fitted(untrained(examples, _MEMBERS, prior=0), examples, _SCHEDULE)


def respelled(starts: Ints, recordings: Ints, chance: random.Random) -> Flags:
    """Either spelling may prevail, and a recogniser mostly keeps to one within a story."""
    share, habit = chance.betavariate(0.6, 0.6), 1 - 0.25 * chance.random() ** 2
    gaps = np.where(np.diff(recordings, prepend=-1), np.inf, np.diff(starts, prepend=0))
    flags, flag = [], False
    for kept in (habit ** ((gaps / 100) ** 0.7)).tolist():
        flag = flag if chance.random() < kept else chance.random() < share
        flags.append(flag)
    return np.array(flags)


def confused(mentions: int, chance: random.Random) -> Flags:
    """Of two names that sound alike, one is often written for the other, though not always."""
    share = chance.choice((0, chance.uniform(0, _MOST_CONFUSED)))
    return np.array([False] + [chance.random() < share for _ in range(mentions - 1)])


def _made_pairs(corpus: Corpus, count: int, chance: random.Random) -> Iterator[Features]:
    """Forms of the same name and of another, in turn."""
    is_name = (corpus.capital_share > 0.7) & (corpus.counts <= _MOST_MENTIONS)
    names = np.flatnonzero(is_name & (corpus.counts > 1))
    weights = np.minimum(corpus.counts[names], 60).tolist()
    for name in chance.choices(names.tolist(), weights, k=count):
        starts = corpus.find([corpus.vocabulary[name]])
        moved = respelled(starts, corpus.recording_of(starts), chance)
        own, rest, used = starts[~moved], starts[moved], [name]
        forms: list[Ints] = []
        for _ in range(_PARTNERS if len(own) and len(rest) else 0):
            reach = chance.choice((30, 200, 2000))
            near = corpus.tokens(
                (chance.choice(starts) + np.arange(-reach, reach)).clip(0, corpus.searched_end - 1)
            )
            if len(near := np.setdiff1d(near[is_name[near]], used)):
                used.append(chance.choice(near))
                other = corpus.find([corpus.vocabulary[used[-1]]])
                is_taken = confused(len(other), chance)
                is_taken &= is_taken.cumsum() <= len(own) // 4  # it stays one name's form
                own, other = np.union1d(own, other[is_taken]), other[~is_taken]
                size = min(len(rest), len(other), round(2 ** chance.uniform(0, 7)), SAMPLED_FORM)
                forms += [_some(each, size, chance) for each in (rest, other)]
        if forms:
            places = np.concatenate(forms)
            form = np.arange(len(forms)).repeat([*map(len, forms)])
            yield pair_evidence(corpus, Places(own, own + 1), Places(places, places + 1), form)


def _some(starts: Ints, size: int, chance: random.Random) -> Ints:
    """A rare form may be one speaker's, so half the time its places follow each other."""
    if chance.random() < 0.5:
        return np.sort(chance.sample(starts.tolist(), size))
    first = chance.randint(0, len(starts) - size)
    return starts[first : first + size]
