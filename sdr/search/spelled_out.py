"""A name of which a part was written letter by letter: "smart C R M", "J P Morgan"."""

import numpy as np

from sdr.index.corpus.overlay import Overlay
from sdr.repair.as_written import reads_as
from sdr.repair.target import Places, ScoredPlaces, Target
from sdr.transcripts.tokens import Tokens

_LETTERS = range(2, 6)
_SHORTEST_WORD = 3
_SCORE = 0.9  # set by reasoning: the letters are the query's, one for one


def with_spelled_out(target: Target, overlay: Overlay, scored: ScoredPlaces) -> ScoredPlaces:
    """Such places are too long for the search by sound, which would offer only a part of them."""
    for form in _partly_spelled(target):
        if not len(starts := target.corpus.find(form)):
            continue
        places = Places(starts, starts + len(form))
        whole = reads_as(overlay, places.starts, places.ends, form, [target.tokens, form])
        places = places.pick(whole & target.may_repair(places))
        others = scored.pick(~scored.places.overlap(places))
        scored = others.joined(ScoredPlaces(places, np.full(len(places), _SCORE)))
    return scored


def _partly_spelled(target: Target) -> list[Tokens]:
    tokens, corpus, forms = target.tokens, target.corpus, []
    for at, token in enumerate(tokens):
        for size in (n for n in _LETTERS if token.isalpha() and len(token) - n >= _SHORTEST_WORD):
            if token[:-size] in corpus.ids:
                forms.append((*tokens[:at], token[:-size], *token[-size:], *tokens[at + 1 :]))
            if token[size:] in corpus.ids:
                forms.append((*tokens[:at], *token[:size], token[size:], *tokens[at + 1 :]))
    return forms
