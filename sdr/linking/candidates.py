"""The names that a mention could be: by its sound, by its neighbour, or by its recording's text."""

from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from sdr.helpers.arrays import Ints, changes, end_to_end, expand, matching, numbered, ranks_within
from sdr.known.surroundings import telling_words
from sdr.language import english
from sdr.linking.mentions import Mentions
from sdr.linking.pool import Lists, Pool
from sdr.linking.skeletons import OF_LETTERS, OF_PHONES, skeletons
from sdr.phonetics.alignment import pair_costs
from sdr.repair.model import Channel

_FORMS_AT_ONCE = 2000
_BY_SOUND, _BY_PLACE = 8, 3  # names that are kept for a form, and more for one of its places
_UNFAMILIAR = -12.5  # log probability in English
_MOST_COST, _MOST_BESIDE_PARTNER = 2.6, 3.0  # per phone


class Proposed(NamedTuple):
    rows: Ints  # of forms or of mentions
    names: Ints  # of the pool

    @classmethod
    def joined(cls, parts: Iterable["Proposed"]) -> "Proposed":
        held = [*parts]
        return cls(end_to_end(p.rows for p in held), end_to_end(p.names for p in held))

    def pick(self, kept: Ints) -> "Proposed":
        return Proposed(self.rows[kept], self.names[kept])


class Proposer:
    def __init__(self, pool: Pool, mentions: Mentions, channel: Channel) -> None:
        self.pool, self.mentions, self.forms, self.channel = pool, mentions, mentions.forms, channel
        self._selves = np.array([pool.numbers.get(form, -1) for form in self.forms.tokens], int)
        self._sizes = np.diff(pool.phones.strings[:2], axis=0)[0]

    def by_sound(self) -> Proposed:
        """For each form, the names that it is likeliest to be a mishearing of."""
        pool, forms, found = self.pool, self.forms, []
        sounds, letters = skeletons(forms.phones, OF_PHONES), skeletons(forms.letters, OF_LETTERS)
        # Ordinary words and pairs of words are many, and seldom stand for a rare name.
        capitals = forms.known.corpus.capital_share[forms.ids[forms.key]]
        is_ordinary = (abs(capitals) < 0.3) & (forms.english[forms.key] > english.UNKNOWN)
        is_single = forms.sizes == 1
        for first in range(0, len(forms), _FORMS_AT_ONCE):
            own = slice(first, first + _FORMS_AT_ONCE)
            drops, is_odd = 1 * is_single[own], ~is_ordinary[own]
            matches = (
                pool.by_phones.matches(sounds[own], np.where(is_odd, drops, -1)),
                pool.frequent_by_phones.matches(sounds[own], np.where(is_odd, -1, drops)),
                pool.by_letters.matches(letters[own], drops * is_odd),
            )
            keys = np.sort(end_to_end((first + r) * len(pool.tokens) + n for r, n in matches))
            pairs = Proposed(*np.divmod(keys[changes(keys)], len(pool.tokens)))
            found.append(pairs.pick(self._best(pairs.rows, pairs, _BY_SOUND)))
        return Proposed.joined(found)

    def by_place(self) -> Proposed:
        """For each mention, more names that its neighbours or its recording speak for."""
        here = Proposed.joined([*self._completing(), *self._in_company()])
        return Proposed.joined([self._spread(here), *self._at_home(), *self._in_recording()])

    def _completing(self) -> Iterator[Proposed]:
        corpus, places = self.pool.known.corpus, self.mentions.places
        for origin, source in self.pool.known:
            for side, beside in (1, places.starts - 1), (0, places.ends):
                words = source.table.names_only(source.ids(corpus.tokens(beside)))
                partners = self.pool.partners[origin][side]
                yield self._among(np.arange(len(words)), words, partners, _MOST_BESIDE_PARTNER)

    def _in_company(self) -> Iterator[Proposed]:
        """A word that no text has may be any name that goes with the names around it."""
        known, forms, mentions = self.pool.known, self.forms, self.mentions
        written = sum(forms.written(origin) for origin, _ in known) + np.zeros(len(forms))
        is_strange = (written == 0) & (forms.english[forms.key] < _UNFAMILIAR)
        rows = np.flatnonzero((is_strange & (forms.sizes == 1))[mentions.form])
        places = mentions.places.pick(rows)
        words, _, owners = telling_words(known.corpus, places.starts, places.ends)
        for origin, source in known:
            around = source.table.names_only(source.ids(words))
            yield self._among(rows[owners], around, self.pool.companions[origin], _MOST_COST)

    def _among(self, rows: Ints, words: Ints, listed: Lists, most_cost: float) -> Proposed:
        """For some mentions, the best of the names that are listed for a word of each."""
        form, size = self.mentions.form[rows], len(listed.bounds)
        keys, key = np.unique(form * size + words, return_inverse=True)
        cells, owners = expand(*(listed.bounds[keys % size + end] for end in (0, 1)))
        pairs = Proposed(keys[owners] // size, listed.names[cells])
        kept = self._best(owners, pairs, _BY_PLACE, most_cost)
        cells, own = matching(owners[kept], key)
        return Proposed(rows[own], pairs.names[kept[cells]])

    def _spread(self, proposed: Proposed) -> Proposed:
        """What is proposed at one place of a form is proposed at all in its recording."""
        mentions, size = self.mentions, len(self.pool.tokens)
        group = numbered(self.pool.known.corpus.recording_of(mentions.places.starts), mentions.form)
        groups, names = np.divmod(np.unique(group[proposed.rows] * size + proposed.names), size)
        cells, rows = matching(groups, group)
        return Proposed(rows, names[cells])

    def _at_home(self) -> Iterator[Proposed]:
        recordings = self.pool.known.corpus.recording_of(self.mentions.places.starts)
        for origin, source in self.pool.known:
            table = source.table
            for low, high in pairwise([*changes(recordings), len(recordings)]):
                home = source.homes[recordings[low]]
                words = table.home_words[table.home_bounds[home] : table.home_bounds[home + 1]]
                if len(names := self.pool.of_table[origin][words[words < table.name_end]]):
                    yield self._closest(np.arange(low, high), names, _BY_PLACE)

    def _in_recording(self) -> Iterator[Proposed]:
        """A name that the recogniser does not know comes out in many ways within one recording."""
        pool, forms, mentions = self.pool, self.forms, self.mentions
        recordings = pool.known.corpus.recording_of(mentions.places.starts)
        own = pool.of_archive[forms.ids[forms.key]] * (forms.sizes == 1)
        own *= (forms.english[forms.key] < _UNFAMILIAR) & (forms.lengths > 3)
        for low, high in pairwise([*changes(recordings), len(recordings)]):
            names, counts = np.unique(own[mentions.form[low:high]], return_counts=True)
            if len(names := names[(names > 0) & (counts > 1)]):
                yield self._closest(np.arange(low, high), names, 1)

    def _closest(self, rows: Ints, names: Ints, most: int) -> Proposed:
        """Each form is aligned once, however often the recording has it."""
        own = self.mentions.form[rows]
        forms = np.unique(own)
        pairs = Proposed(forms.repeat(len(names)), np.tile(names, len(forms)))
        pairs = pairs.pick(self._best(pairs.rows, pairs, most))
        cells, owners = matching(pairs.rows, own)
        return Proposed(rows[owners], pairs.names[cells])

    def _best(
        self, groups: Ints, pairs: Proposed, most: int, most_cost: float = _MOST_COST
    ) -> Ints:
        """The rows, in order, of the best few pairs of a form and a name in each group."""
        pool, forms, (form, names) = self.pool, self.forms, pairs
        costs = pair_costs(pool.phones, forms.phones, (names, form), self.channel.phone_costs)
        sizes = self._sizes[names]
        is_other = (names != self._selves[form]) & pool.is_open[names]
        rows = np.flatnonzero((costs < (most_cost + 1) * sizes) & is_other)
        names, costs, sizes = names[rows], costs[rows], sizes[rows]
        letter_costs = self.channel.letter_costs
        spelled = pair_costs(pool.letters, forms.letters, (names, form[rows]), letter_costs)
        costs = 0.7 * np.minimum(costs, spelled) + 0.3 * np.maximum(costs, spelled)
        close = np.flatnonzero(costs < most_cost * sizes)
        doubt = costs[close] - np.log(pool.weights[names[close]] + 0.3) - 0.7 * sizes[close]
        return rows[close[ranks_within(groups[rows[close]], doubt) < most]]
