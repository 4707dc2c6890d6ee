"""The ways in which the archive accents one run of tokens."""

from functools import cache

import numpy as np

from sdr.helpers.arrays import Flags, Ints, block_of, expand
from sdr.index.corpus.corpus import Corpus
from sdr.index.corpus.overlay import Overlay
from sdr.transcripts.accents import accented_tokens
from sdr.transcripts.spans import Span
from sdr.transcripts.tokens import Tokens

_FIRST_LETTER_BYTE, _PUNCTUATION_BYTE = 0xC3, 0xE2  # that begin a character in UTF-8


class Accents:
    """A variant is in lower case and has no possessive, as `variant_of` gives it."""

    def __init__(self, overlay: Overlay) -> None:
        self.corpus, self.locations = overlay.corpus, overlay.locations
        self.variants = cache(self._variants)

    def at(self, span: Span) -> str:
        words = self.locations.named(span.recording).word
        tokens = [
            token
            for step, part in enumerate(span.parts)
            for token in accented_tokens(words(span.word + step))[0 if step else span.skip :][
                : len(part)
            ]
        ]
        return " ".join(tokens).removesuffix("'s")

    def _variants(self, tokens: Tokens) -> frozenset[str]:
        corpus, size = self.corpus, len(tokens)
        starts = np.concatenate([*map(corpus.find, (tokens, (*tokens[:-1], tokens[-1] + "'s")))])
        starts = starts[starts < corpus.searched_end]
        accented = may_have_accents(corpus, starts, starts + size)
        found = {self.at(self.locations.span(at, at + size)) for at in starts[accented].tolist()}
        return frozenset(found if accented.all() else found | {" ".join(tokens)})


def variant_of(text: str) -> str:
    return " ".join(accented_tokens(text)).removesuffix("'s")


def told_apart(variants: frozenset[str]) -> str:
    return (
        f"The archive has {' and '.join(map(repr, sorted(variants)))}, which may not be the same."
    )


def may_have_accents(corpus: Corpus, starts: Ints, ends: Ints) -> Flags:
    """A sieve on the shards' bytes, since a word can stand at a million places."""
    found, holders = np.zeros(len(starts), bool), block_of(corpus.offsets, starts)
    for number in np.unique(holders).tolist():
        shard, rows = corpus.shards[number], np.flatnonzero(holders == number)
        edges = np.array([starts[rows], ends[rows] - 1]) - corpus.offsets[number]
        first, last = shard.source_words[edges]
        low, high = (shard.text_offsets[at].astype(np.int64) for at in (first, last + 1))
        places, owners = expand(low, high)
        data = shard.text[places]
        found[rows[owners[(data >= _FIRST_LETTER_BYTE) & (data != _PUNCTUATION_BYTE)]]] = True
    return found
