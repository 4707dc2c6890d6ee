"""Every name that the linker may propose, indexed by sound and by spelling."""

from typing import NamedTuple

import numpy as np

from sdr.helpers.arrays import Flags, Floats, Ints, offsets, ranks_within
from sdr.helpers.packed_texts import texts_at
from sdr.index.corpus.corpus import Corpus
from sdr.known.knowledge import GIVEN, Knowledge, Origin, Source
from sdr.known.table import SHARE_STEPS
from sdr.language import english
from sdr.linking.phrases import Phrases, bare, sounds_of
from sdr.linking.skeletons import OF_LETTERS, OF_PHONES, SkeletonIndex, skeletons
from sdr.phonetics.alignment import Batch
from sdr.phonetics.costs import letters_of_each
from sdr.transcripts.tokens import Tokens

_FREQUENT = 8  # uses, from which a name is looked for further afield
_OWN_WEIGHT = 5  # a use in the archive's own papers, against one in world news
_PARTNERS, _COMPANIONS = 24, 40  # that are listed for a name
_OFTEN = 0.2  # the share of a name's passages that hold its companion
_EVERYDAY = 0.35  # the share of capitals


class Lists(NamedTuple):
    """For each name of a table, a range of names of the pool."""

    bounds: Ints
    names: Ints


class Pool:
    """Known words, known full names, and the archive's own."""

    def __init__(self, known: Knowledge) -> None:
        self.known = known
        self.numbers: dict[Tokens, int] = {}
        self.sounds: list[bytes] = []
        self._weights: list[tuple[Ints, Floats]] = []
        self._add([("",)], [b""], np.zeros(1))
        self.of_table = {origin: self._add_table(origin, source) for origin, source in known}
        self.of_archive = self._add_archive(known.corpus)
        self.tokens = [*self.numbers]
        self.weights = np.zeros(len(self.tokens))
        for numbers, weights in self._weights:
            np.add.at(self.weights, numbers, weights)
        self.is_open = self._are_open(known)
        self.partners = {origin: self._partners(origin) for origin, _ in known}
        self.companions = {origin: self._companions(origin) for origin, _ in known}
        self.phones = Batch.of(self.sounds)
        self.letters = Batch.of(letters_of_each([*map("".join, self.tokens)]))
        is_word = np.array([len(tokens) == 1 for tokens in self.tokens], bool)
        is_frequent = self.weights >= _FREQUENT
        drops, sounds = 1 + (is_frequent & is_word), skeletons(self.phones, OF_PHONES)
        self.by_phones = SkeletonIndex(sounds, drops)
        self.frequent_by_phones = SkeletonIndex(sounds, np.where(is_frequent, 1, -1))
        self.by_letters = SkeletonIndex(skeletons(self.letters, OF_LETTERS), drops - 1)

    def _partners(self, origin: Origin) -> list[Lists]:
        """The other words of each name's full names: those before it, and those after."""
        table = self.known.sources[origin].table
        cells = np.flatnonzero(table.pair_joins)
        first, second = table.pair_bounds.searchsorted(cells, "right") - 1, table.pair_words[cells]
        weights = 1.0 * table.pair_joins[cells]
        sides = (second, first), (first, second)
        return [self._lists(origin, own, other, weights, _PARTNERS) for own, other in sides]

    def _companions(self, origin: Origin) -> Lists:
        """The names that are often spoken of with each name."""
        table = self.known.sources[origin].table
        cells = np.flatnonzero(
            (table.company_shares > _OFTEN * SHARE_STEPS) & (table.company_words < table.name_end)
        )
        names = table.company_bounds.searchsorted(cells, "right") - 1
        weights = self.weights[self.of_table[origin][names]] * table.company_shares[cells]
        return self._lists(origin, table.company_words[cells], names, weights, _COMPANIONS)

    def _lists(
        self, origin: Origin, owners: Ints, names: Ints, weights: Floats, most: int
    ) -> Lists:
        numbers = self.of_table[origin]
        rows = np.flatnonzero(ranks_within(owners, -weights) < most)
        rows = rows[owners[rows].argsort(kind="stable")]
        return Lists(
            offsets(np.bincount(owners[rows], minlength=len(numbers))), numbers[names[rows]]
        )

    def _are_open(self, known: Knowledge) -> Flags:
        """A heading gives everyday words a capital, and the archive knows better."""
        corpus, is_open = known.corpus, np.ones(len(self.tokens), bool)
        is_everyday = (corpus.capital_share >= 0) & (corpus.capital_share < _EVERYDAY)
        words = texts_at(
            corpus.vocabulary, np.flatnonzero(is_everyday & (corpus.english > english.RARE))
        )
        given = {word for origin, source in known if origin in GIVEN for word in source.table.words}
        is_open[[0, *(self.numbers.get((word,), 0) for word in words if word not in given)]] = False
        return is_open

    def _add(self, names: list[Tokens], sounds: list[bytes], weights: Floats) -> Ints:
        """The names differ from each other, and may be in the pool already."""
        numbers = [self.numbers.setdefault(name, len(self.numbers)) for name in names]
        first = len(self.sounds)
        self.sounds += [s for number, s in zip(numbers, sounds, strict=True) if number >= first]
        self._weights.append((np.array(numbers, np.int64), weights))
        return self._weights[-1][0]

    def _add_table(self, origin: Origin, source: Source) -> Ints:
        """Returns the pool's number for each of its names."""
        table, weight = source.table, 1 if origin == "world" else _OWN_WEIGHT
        names = np.arange(table.name_end)
        words, sounds = texts_at(table.words, names), table.sounds()
        counts = weight * (0.2 * table.counts[names] + 0.8 * source.timely_counts(names))
        numbers = self._add([(word,) for word in words], sounds, counts)
        full = np.flatnonzero(weight * table.pair_joins.astype(int) >= _OWN_WEIGHT)
        first, second = table.pair_bounds.searchsorted(full, "right") - 1, table.pair_words[full]
        pairs = [*zip(first.tolist(), second.tolist(), strict=True)]
        self._add(
            [(words[a], words[b]) for a, b in pairs],
            [sounds[a] + sounds[b] for a, b in pairs],
            0.2 * weight * table.pair_joins[full],
        )
        return numbers

    def _add_archive(self, corpus: Corpus) -> Ints:
        """A word of its own is no known name, but its spellings belong together.

        Returns the pool's number for each of the archive's words, or 0.
        """
        is_name = (corpus.capital_share > 0.5) & (corpus.english < english.COMMON)
        is_name |= corpus.english <= english.UNKNOWN
        words = np.flatnonzero(
            is_name & (corpus.searched_counts > 0) & (corpus.sounds.variants > 0)
        )
        texts = texts_at(corpus.vocabulary, words)
        words = words[np.array([text[0].isalpha() and text == bare(text) for text in texts], bool)]
        numbers = np.zeros(len(corpus.vocabulary), np.int64)
        numbers[words] = self._add(
            [(text,) for text in texts_at(corpus.vocabulary, words)],
            sounds_of(corpus, words),
            np.sqrt(corpus.searched_counts[words]),
        )
        return numbers

    def phrases(self, names: Ints) -> Phrases:
        rows = names.tolist()
        return Phrases([self.tokens[n] for n in rows], [self.sounds[n] for n in rows], self.known)

    def spelled_in_two(self, positions: Ints) -> Ints:
        """The positions at which a word and the next spell one name."""
        corpus = self.known.corpus
        words = corpus.tokens(positions)
        keys, rows = np.unique(words[:-1] * len(corpus.vocabulary) + words[1:], return_inverse=True)
        first, second = np.divmod(keys, len(corpus.vocabulary))
        is_telling = np.minimum(corpus.english[first], corpus.english[second]) < english.COMMON
        used = np.unique(words)
        text = dict(zip(used.tolist(), texts_at(corpus.vocabulary, used), strict=True))
        names = {tokens[0] for tokens in self.tokens if len(tokens) == 1}
        pairs = zip(first[is_telling].tolist(), second[is_telling].tolist(), strict=True)
        is_telling[is_telling] = [text[a] + text[b] in names for a, b in pairs]
        return positions[:-1][is_telling[rows]]
