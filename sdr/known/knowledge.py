"""All the known names that apply to one archive, and how its words stand in each table."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import pairwise
from typing import Literal

import numpy as np

from sdr.helpers.arrays import Floats, Ints, smallest
from sdr.helpers.packed_texts import places_of, texts_at
from sdr.index.corpus.corpus import Corpus
from sdr.known.table import NameTable
from sdr.phonetics.alignment import Batch

Origin = Literal["verdict", "list", "catalogue", "papers", "titles", "world"]
BY_TRUST: tuple[Origin, ...] = "verdict", "list", "catalogue", "papers", "world", "titles"
GIVEN: tuple[Origin, ...] = "verdict", "list"  # by a person
OWN_TEXT: tuple[Origin, ...] = "catalogue", "papers", "titles"  # may belong to a recording
_COMMON = 2  # uses in world news
_DATING_NAMES, _DATING_ROUNDS = 400, 20
_ANY_PERIOD = 0.1  # the weight that all years keep, since news also looks back


class Source:
    """One table, joined to the archive's words and recordings."""

    def __init__(self, table: NameTable, corpus: Corpus, stamp: str) -> None:
        """The `stamp` changes with the text that the table was learnt from."""
        self.table, self.corpus, self.stamp = table, corpus, stamp
        self._ids = np.full(len(corpus.vocabulary), -1, np.int32)

    def ids(self, words: Ints) -> Ints:
        """The table's ids of the archive's words. Each is looked up when it is first met."""
        if len(new := np.unique(words[self._ids[words] < 0])):
            texts = [text.removesuffix("'s") for text in texts_at(self.corpus.vocabulary, new)]
            self._ids[new] = places_of(self.table.ids, texts)
        return self._ids[words].astype(np.int64)

    @cached_property
    def homes(self) -> Ints:
        """Per recording, its place in the table's `homes`."""
        if len(self.table.homes) < 2:
            return np.zeros(len(self.corpus.recording_starts), np.int64)
        numbers = {home: number for number, home in enumerate(self.table.homes)}
        return np.array([numbers.get(name, 0) for name in self.corpus.recordings], np.int64)

    @cached_property
    def sounds(self) -> Batch:
        return Batch.cut(self.table.phones, self.table.sound_bounds.astype(np.int64))

    @cached_property
    def common_names(self) -> tuple[Ints, list[str]]:
        """Their ids and words. In the archive's own text, one use is enough."""
        least = _COMMON if len(self.table.months) else 1
        names = np.flatnonzero(self.table.counts[1 : self.table.name_end] >= least) + 1
        return names, texts_at(self.table.words, names)

    def timely_counts(self, words: Ints) -> Floats:
        """Each name's count, if all the text were from the years that the archive is from."""
        if not len(self.table.months):
            return 1.0 * self.table.counts[words]
        counts, years, rows = self.table.by_year(words)
        return 1.0 * np.bincount(rows, counts * self._periods[years], len(words))

    @cached_property
    def _periods(self) -> Floats:
        """A weight per year: the mixture of years that best explains the archive's own names.

        Recordings often have no date, and their names tell it as well.
        """
        corpus, table = self.corpus, self.table
        mentions = (
            corpus.searched_counts * (corpus.english < -9) * (abs(corpus.capital_share) > 0.5)
        )
        words = smallest(-1.0 * mentions, _DATING_NAMES)
        names = table.names_only(self.ids(words))
        held = np.flatnonzero(table.year_sizes)
        sizes = table.year_sizes[held] / table.year_sizes.sum()
        counts, years, rows = table.by_year(names)
        cells = np.bincount(
            rows * len(held) + held.searchsorted(years), counts, len(names) * len(held)
        )
        rates = (cells.reshape(len(names), -1) + 0.05) / sizes
        weights, mixture = np.sqrt(mentions[words]) * (names > 0), sizes
        for _ in range(_DATING_ROUNDS):
            mixture = mixture * ((weights / (rates @ mixture)) @ rates) + 20 * sizes
            mixture /= mixture.sum()
        weight = np.zeros(len(table.year_sizes))
        weight[held] = (1 - _ANY_PERIOD) * mixture / sizes + _ANY_PERIOD
        return weight


class Knowledge:
    def __init__(
        self, corpus: Corpus, sources: Mapping[Origin, Source], month: Callable[[int], int]
    ) -> None:
        """`month` dates a recording as a table does; 0 if it has no date."""
        self.corpus, self._month = corpus, month
        self.sources = {origin: sources[origin] for origin in BY_TRUST if origin in sources}

    def __iter__(self) -> Iterator[tuple[Origin, Source]]:
        return iter(self.sources.items())

    def with_table(self, origin: Origin, table: NameTable, stamp: str) -> "Knowledge":
        source = Source(table, self.corpus, stamp)
        return Knowledge(self.corpus, self.sources | {origin: source}, self._month)

    def months(self, recordings: Ints) -> Ints:
        used, rows = np.unique(recordings, return_inverse=True)
        return np.array([*map(self._month, used.tolist())], np.int64)[rows]

    def knows(self, token: str) -> bool:
        """Whether any source has it as a name."""
        return any(0 < s.table.ids.get(token, 0) < s.table.name_end for s in self.sources.values())

    def has_full_name(self, tokens: Sequence[str]) -> bool:
        """Whether written text has each word and the next as one name."""
        return all(any(s.table.joins(*pair) for _, s in self) for pair in pairwise(tokens))

    def name_shares(self, words: Ints, unknown: float = 0) -> Floats:
        """How often written text gives each of the archive's words a capital."""
        counts, lower = np.zeros((2, len(words)))
        for origin, source in self:
            if origin != "titles":
                counts += source.table.counts[source.ids(words)]
                lower += source.table.lower_counts[source.ids(words)]
        return np.where(counts > 0, 1 - lower / np.maximum(counts, 1), unknown)

    def is_at_home(self, origin: Origin, token: str, recording: int) -> bool:
        """Whether the recording's own text from that source holds the word."""
        if (source := self.sources.get(origin)) is None:
            return False
        word = np.array([source.table.ids.get(token, 0)])
        return bool(source.table.at_home(source.homes[[recording]], word)[0])

    def spelling(self, token: str, recording: int) -> tuple[str, Origin] | None:
        """From the most trusted source that has it as a name."""
        found: dict[Origin, str] = {
            origin: source.table.spelling(word)
            for origin, source in self
            if 0 < (word := source.table.ids.get(token, 0)) < source.table.name_end
        }
        if len(found) < 2:
            return next(((spelling, origin) for origin, spelling in found.items()), None)

        def distrust(origin: Origin) -> tuple[bool, bool]:
            """A heading may be in capitals, and another recording's text is a weak witness."""
            if origin not in ("catalogue", "papers"):
                return False, False
            is_uniform = found[origin].isupper() or found[origin].islower()
            return is_uniform and "world" in found, not self.is_at_home(origin, token, recording)

        best = min(found, key=distrust)
        return found[best], best
