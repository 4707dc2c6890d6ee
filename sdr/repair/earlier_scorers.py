"""The rules that scorers of formats 2 and 3 were released with, in place of evidence they lack."""

import numpy as np

from sdr.helpers.arrays import Flags, Floats
from sdr.language.english import COMMON, RARE
from sdr.repair.model import Scorer
from sdr.repair.neural_net import Features, probability
from sdr.repair.shortlist import Shortlist
from sdr.repair.target import Target

_CAUTION = 0.6  # log odds


def as_released(target: Target, scorer: Scorer, short: Shortlist, log_odds: Floats) -> Floats:
    """The probability of each place, outside the recordings whose record names the target."""
    if scorer.pair_net is None:
        return _as_format_2(log_odds, short.features)
    cautious = log_odds - _CAUTION * _is_bare_guess(short.features)
    return probability(_as_their_names(target, short, cautious))


def _is_bare_guess(about: Features) -> Flags:
    """Nothing shows that the target was ever said, and it would replace one everyday word."""
    is_everyday = (about["english"] > RARE) & (about["capitals"] <= 0.5)
    one_word_each = (about["target_words"] == 1) & (about["extra_words"] == 0)
    is_guess: Flags = about["target_unwritten"] & is_everyday & one_word_each
    return is_guess


def _as_their_names(target: Target, short: Shortlist, log_odds: Floats) -> Floats:
    """A frequent name's possessive follows it, and a small word after it makes it no likelier."""
    corpus, is_frequent = target.corpus, short.features["frequent_names"] > 0
    if len(target.tokens) > 1 or not is_frequent.any():
        return log_odds
    firsts, sizes = corpus.tokens(short.places.starts), short.places.ends - short.places.starts
    has_small_word = (sizes == 2) & (corpus.english[corpus.tokens(short.places.ends - 1)] > COMMON)
    for word in np.unique(firsts[is_frequent]).tolist():
        usual = np.median(log_odds[is_frequent & (firsts == word)])
        possessive = corpus.ids.get(f"{corpus.vocabulary[word]}'s", -1)
        log_odds[(firsts == possessive) & (sizes == 1)] = usual
        np.minimum(log_odds, usual, out=log_odds, where=(firsts == word) & has_small_word)
    return log_odds


def _as_format_2(log_odds: Floats, about: Features) -> Floats:
    """Such a scorer cannot tell one name from two, and was released with two rules in its stead.

    It is wary of a target that is never written, and never shows a frequent, known homophone.
    """
    one_word_each = (about["target_words"] == 1) & (about["extra_words"] == 0)
    is_homophone = one_word_each & about["known"] & (about["count"] >= 5) & (about["cost"] < 1)
    scores = probability(log_odds - _CAUTION * about["target_unwritten"])
    capped: Floats = np.minimum(scores, np.where(is_homophone, 0.25, 1))
    return capped
