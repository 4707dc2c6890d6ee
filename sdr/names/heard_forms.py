"""Where a heard form stands in the archive, and whether it is also an everyday phrase."""

import numpy as np

from sdr.helpers.arrays import Ints
from sdr.index.corpus.corpus import Corpus
from sdr.index.snapshot import Snapshot
from sdr.language import english
from sdr.transcripts.tokens import Tokens


def starts_of(corpus: Corpus, form: Tokens) -> Ints:
    """In the recognised text, with or without a possessive."""
    starts = np.union1d(corpus.find(form), corpus.find((*form[:-1], form[-1] + "'s")))
    return starts[starts < corpus.searched_end]


def is_everyday(snapshot: Snapshot, form: Tokens) -> bool:
    """All its words are known, and mostly in lower case or, where that is unknown, common."""

    def is_ordinary(word: str) -> bool:
        number = snapshot.corpus.ids.get(word)
        share = -1 if number is None else snapshot.corpus.capital_share[number]
        if share < 0:
            return english.log_probability(word) >= english.RARE
        return bool(share < 0.5) and (word.isdigit() or snapshot.lexicon.knows(word))

    return all(map(is_ordinary, form))
