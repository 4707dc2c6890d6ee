"""Fit `phones`: the posteriors, and which words belong to the domain."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from sdr.correctors.phones import PhoneCorrector
from sdr.eval.correctors.knowledge import Knowledge
from sdr.eval.correctors.pairs import Pair
from sdr.phonetics.confusions import PhonePosteriors
from sdr.transcripts.tokens import Tokens

_LONGEST_ERROR = 6  # words; a longer stretch is more often lost speech than misheard
_FREQUENT_PAIR = 5


def fit_phones(
    pairs: Sequence[Pair], knowledge: Knowledge, extended: bool = True
) -> PhoneCorrector:
    """`extended` adds frequent pairs of words to the lexicon, and doubts unreliable words."""
    sounds, language = knowledge.sounds, knowledge.language(pairs)
    sounds.prepare(word for pair in pairs for word in pair.said + pair.heard.tokens)
    stretches = [stretch for pair in pairs for stretch in pair.stretches()]
    right = [word for said, heard in stretches if said == heard for word in said]
    errors = [
        (sounds.of(said), sounds.of(heard))
        for said, heard in stretches
        if said != heard and said and heard and max(len(said), len(heard)) <= _LONGEST_ERROR
    ]
    posteriors = PhonePosteriors.learn(errors, map(sounds.__getitem__, right))
    lexicon: list[Tokens] = [*((word,) for word in language.own_words), *knowledge.domain.classes]
    unreliable: set[str] = set()
    if extended:
        said_pairs = Counter(both for pair in pairs for both in pairwise(pair.said))
        lexicon += [both for both, count in said_pairs.items() if count >= _FREQUENT_PAIR]
        heard, confirmed = Counter(w for pair in pairs for w in pair.heard.tokens), Counter(right)
        unreliable = {word for word in language.own_words if 2 * confirmed[word] < heard[word]}
    entries = list(dict.fromkeys(lexicon))
    return PhoneCorrector(
        language, knowledge.domain, posteriors, entries, frozenset(unreliable), sounds
    )
