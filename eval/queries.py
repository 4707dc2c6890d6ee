"""Queries drawn from references: their names, two-word names and ordinary content words."""

import random
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise

from sdr.eval.alignment import TokenText
from sdr.language import english
from sdr.phonetics.dictionary import dictionary_words
from sdr.transcripts.tokens import Tokens

_SHORTEST = 3  # letters
_CLOSING = "\"')]”’"


@dataclass(frozen=True)
class Vocabulary:
    """Each list is sorted."""

    names: list[Tokens]
    phrases: list[Tokens]
    terms: list[Tokens]
    spoken: frozenset[str]


def reference_vocabulary(references: Iterable[TokenText]) -> Vocabulary:
    """A name is mostly capitalised mid-sentence or, in text without capitals, rare in English."""
    capitalised: Counter[str] = Counter()
    lower: Counter[str] = Counter()
    pairs: set[tuple[str, str]] = set()
    spoken: set[str] = set()
    for text in references:
        spoken.update(text.tokens)
        words = text.transcript.words
        cased = 0.01 < sum(word[:1].isupper() for word in words) / max(len(words), 1) < 0.8
        last_name = None
        for index, (previous, word) in enumerate(pairwise([".", *words])):
            start, end = text.first_token[index : index + 2]
            token = text.tokens[start] if end - start == 1 else ""
            name = None
            if token.isalpha() and token.isascii() and len(token) >= _SHORTEST:
                if not (word[:1].isupper() if cased else _is_rare(token)):
                    lower[token] += 1
                elif not (cased and previous.rstrip(_CLOSING).endswith((".", "?", "!"))):
                    capitalised[token] += 1
                    name = token
            if name and last_name and previous[-1:].isalpha():
                pairs.add((last_name, name))
            last_name = name
    names = {token for token, count in capitalised.items() if count > 2 * lower[token]}
    terms = {token for token in lower if english.log_probability(token) < english.COMMON} - names
    return Vocabulary(
        sorted((name,) for name in names),
        sorted(pair for pair in pairs if names.intersection(pair)),
        sorted((term,) for term in terms),
        frozenset(spoken),
    )


def unspoken_words(vocabulary: Vocabulary, count: int, chance: random.Random) -> list[Tokens]:
    """Dictionary words that nobody said. Most of the dictionary's rare words are surnames."""
    words = [word for word in dictionary_words() if word.isalpha() and len(word) >= _SHORTEST]
    unspoken = [word for word in words if word not in vocabulary.spoken]
    return [(word,) for word in chance.sample(unspoken, count)]


def _is_rare(token: str) -> bool:
    return english.log_probability(token) < english.RARE - 2
