"""Which names to search for other spellings. There is time only for the most promising."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from itertools import combinations
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import Indel

from sdr.helpers.arrays import Flags, Floats, Ints
from sdr.index.corpus.corpus import Corpus
from sdr.index.snapshot import Snapshot
from sdr.names.doubt import Doubter
from sdr.names.word_evidence import Kin, Words, places_of, word_evidence
from sdr.transcripts.tokens import Tokens

IS_NAME = 0.5  # the chance from which a word is listed as a name
_UNKNOWN_DOUBT = 0.1  # at least, of a word that no dictionary holds
_OUTSIDE_PROMISE = 6  # a spelling that is known to be right, or a full name, finds more
_ALIKE = 0.7  # indel similarity
_FREQUENT = 5  # places
_LEAST_FULL_NAMES = 2
_LEAST_FUSED = 0.1  # expected places


class Seed(NamedTuple):
    tokens: Tokens
    promise: float  # errors that a search for it may bring together
    kin: Ints  # the ids of words that sound like it


class Survey:
    """The archive's words that may be names, each with its chances."""

    def __init__(self, corpus: Corpus, doubter: Doubter) -> None:
        self.corpus, self.words = corpus, Words.of(corpus)
        self.rows = {text: row for row, text in enumerate(self.words.texts)}
        self.counts = corpus.searched_counts[self.words.ids]
        self.kin = Kin.of(self.words.texts, self.words.sounds, self.words)
        self.is_name: Floats = np.zeros(0)
        self.is_wrong: Floats = np.zeros(0)
        if self.rows:
            self.evidence = word_evidence(corpus, self.words, self.kin)
            self.is_name, self.is_wrong = doubter.chances(self.evidence)

    def seeds(self, snapshot: Snapshot, vouched: Iterable[Tokens]) -> list[Seed]:
        """Most promising first. `vouched` are spellings from outside the transcripts."""
        is_unknown = self.corpus.in_dictionary[self.words.ids] == 0
        errors = np.maximum(self.is_wrong, _UNKNOWN_DOUBT * is_unknown) * self.counts
        # Of two forms of one name, the commoner has the better company to search with.
        own = (
            errors + self.kin.total(errors, len(errors)) * np.log(self.counts + 1.5) * self.is_name
        )
        full_names = self._full_names()
        own += self._frequent_pairs(is_unknown) + self._with_one_first_name(full_names)
        seeds = _seeds([(text,) for text in self.words.texts], own, self.kin, self.words)
        outside = [*dict.fromkeys([*vouched, *full_names])]
        outside = [each for each in outside if len(each) > 1 or each[0] not in self.rows]
        sounds = [b"".join(s[0] for s in snapshot.lexicon.pronounce(each) if s) for each in outside]
        kin = Kin.of(["".join(each) for each in outside], sounds, self.words)
        # A full name is searched only for a word in which its parts may have run together.
        parts = np.array([max(map(len, each)) + 2 if len(each) > 1 else 0 for each in outside], int)
        is_long = np.array([*map(len, self.words.texts)], int)[kin.words] >= parts[kin.rows]
        kin = Kin(kin.rows[is_long], kin.words[is_long], kin.likeness[is_long])
        promises = _OUTSIDE_PROMISE * kin.total(errors, len(outside))
        more = _seeds(outside, promises, kin, self.words)
        seeds += [seed for seed in more if len(seed.tokens) == 1 or seed.promise > _LEAST_FUSED]
        return sorted(seeds, key=lambda seed: -seed.promise)

    def _frequent_pairs(self, is_unknown: Flags) -> Floats:
        """If two frequent names are one, at least the rarer is wrong, however right each looks."""
        rows, others = self.kin.rows, self.kin.words
        lesser = np.minimum(self.counts[rows], self.counts[others])
        both = self.is_name[rows] * self.is_name[others] * is_unknown[rows] * (lesser >= _FREQUENT)
        promises = both * lesser * np.sqrt(self.kin.likeness)
        return np.bincount(rows, promises, len(self.counts)).astype(float)

    def _with_one_first_name(self, full_names: list[Tokens]) -> Floats:
        """Two surnames that look alike and follow one first name are worth a search."""
        surnames, promises = defaultdict(list), np.zeros(len(self.counts))
        for first, second in full_names:
            surnames[first].append(second)
        for pair in (pair for own in surnames.values() for pair in combinations(own, 2)):
            if Indel.normalized_similarity(*pair) >= _ALIKE:
                rows = [self.rows[text] for text in pair]
                promises[rows] = np.maximum(promises[rows], np.sqrt(self.counts[rows].prod()))
        return promises

    def _full_names(self) -> list[Tokens]:
        ids = self.words.ids[self.is_name > IS_NAME]
        places, word = places_of(self.corpus, ids, at_most=60)
        following = self.corpus.tokens(places.ends)
        kept = np.isin(following, ids)
        pairs = Counter(zip(ids[word[kept]].tolist(), following[kept].tolist(), strict=True))
        vocabulary = self.corpus.vocabulary
        return [
            (vocabulary[a], vocabulary[b]) for (a, b), n in pairs.items() if n >= _LEAST_FULL_NAMES
        ]


def _seeds(tokens: list[Tokens], promises: Floats, kin: Kin, words: Words) -> list[Seed]:
    bounds = kin.rows.searchsorted(np.arange(len(tokens) + 1))
    near = np.split(words.ids[kin.words], bounds[1:-1])
    return [*map(Seed, tokens, promises.tolist(), near)]
