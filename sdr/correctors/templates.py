"""Lexico-semantic patterns: semantic recovery, then lexical recovery."""

import math
from collections.abc import Callable, Iterator, Mapping
from functools import lru_cache

from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

from sdr.correctors.domain import Domain
from sdr.correctors.noisy_channel import ONE_TO_ONE, Chunk, NoisyChannel, Units, cheapest_chunks
from sdr.transcripts.tokens import Tokens

LONGEST_PATTERN = 16  # elements; a longer sentence hardly ever recurs
_SHORTLIST = 30
_MOST_EDITS = 3

Closest = Callable[[list[Tokens], Tokens], Tokens]  # of some phrases, the one heard as these words


def pattern_of(tokens: Tokens, dictionary: Domain) -> tuple[Units, list[Tokens]]:
    """The elements, such as ("a", "%pricerange", "place"), and the words behind each."""
    elements, phrases = list(tokens), [(token,) for token in tokens]
    parts: list[Tokens] = list(phrases)
    for start, end, name in reversed(list(dictionary.find(tokens))):
        elements[start:end], parts[start:end] = [name], [tokens[start:end]]
    return tuple(elements), parts


class Templates:
    """`counts` is the template database, and `confusions` the semantic confusion table."""

    def __init__(
        self, counts: Mapping[Units, int], confusions: NoisyChannel, dictionary: Domain
    ) -> None:
        self.counts, self.confusions, self.dictionary = counts, confusions, dictionary
        self._templates = sorted(counts, key=lambda template: -counts[template])
        self._letters = {
            e: chr(n) for n, e in enumerate({e: 0 for t in counts for e in t}, 1) if n < 0xD800
        }
        self._spelled = [self._spell(template) for template in self._templates]
        self._nearest = lru_cache(2**14)(self._find_nearest)

    def support(self, tokens: Tokens) -> float:
        """Grows with how often the references held this pattern; 0 if never."""
        return math.log1p(self.counts.get(pattern_of(tokens, self.dictionary)[0], 0))

    def recover(self, tokens: Tokens, closest: Closest) -> Tokens:
        """The words that the nearest template calls for."""
        pattern, parts = pattern_of(tokens, self.dictionary)
        chunks = self._nearest(pattern) if len(pattern) <= LONGEST_PATTERN else None
        return tuple(self._words(chunks, iter(parts), closest)) if chunks else tokens

    def _find_nearest(self, pattern: Units) -> list[Chunk] | None:
        """Plain edit distance makes a shortlist, and the weighted distance chooses from it."""
        near = process.extract(
            self._spell(pattern),
            self._spelled,
            scorer=Levenshtein.distance,
            limit=_SHORTLIST,
            score_cutoff=min(_MOST_EDITS, (len(pattern) + 1) // 2),
        )
        best, least = None, math.inf
        for template in (self._templates[at] for _, _, at in near):
            cost, chunks = cheapest_chunks(template, pattern, ONE_TO_ONE, self.confusions.cost)
            if (cost := cost - math.log(self.counts[template])) < least:
                best, least = chunks, cost
        return best

    def _words(
        self, chunks: list[Chunk], parts: Iterator[Tokens], closest: Closest
    ) -> Iterator[str]:
        wanted: Units = ()
        heard: Tokens = ()
        for said, old in [*chunks, ((), ())]:
            words = next(parts) if old else ()
            if said != old:
                wanted, heard = wanted + said, heard + words
                continue
            for element in wanted:
                if element not in self.dictionary.members:
                    yield element
                elif heard:  # with no sound to go by, any member would be a guess
                    yield from closest(self.dictionary.members[element], heard)
            yield from words
            wanted = heard = ()

    def _spell(self, pattern: Units) -> str:
        return "".join(self._letters.get(element, "\0") for element in pattern)
