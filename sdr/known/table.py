"""The known names of one source of text, as arrays that are mapped from a file."""

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from pathlib import Path

import numpy as np

from sdr.helpers.arrays import Floats, Ints, expand
from sdr.helpers.packed_texts import numbers_of
from sdr.index.shards.array_file import load_arrays, save_arrays
from sdr.kernels import loops

FORMAT_VERSION = 1
FIRST_YEAR = 1900
PARTNERS = 3  # kept on each side of a name
USUAL_SHARE = 0.15  # of a name's uses, which a usual full name of it has
PMI_STEPS, SHARE_STEPS = 20, 255  # per nat and per whole, to fit a byte


def month_of(year: int, month: int) -> int:
    return (year - FIRST_YEAR) * 12 + month - 1


@dataclass(frozen=True, eq=False)
class NameTable:
    """Words are tokens without a possessive. Id 0 is any word that the text lacks.

    The names come first, so an array "per name" is indexed by word id too.
    """

    words: Sequence[str]

    # Per word.
    counts: Ints
    lower_counts: Ints  # written in lower case

    # Per name.
    spelling_bounds: Ints  # into `spelling_bytes`; none is kept for a plain capital
    spelling_bytes: Ints
    sound_bounds: Ints
    phones: Ints
    partners: Ints  # [name, before or after, rank]: the other words of its full names

    # Per name, a range of the months in which it was written, with a running total over all names.
    # Months count from January 1900. Text without dates has none.
    month_bounds: Ints
    months: Ints
    month_totals: Ints
    year_sizes: Ints  # the uses of all names in each year

    # Per word, a range of the words that directly follow it, where either is a name.
    pair_bounds: Ints
    pair_words: Ints
    pair_counts: Ints
    pair_joins: Ints  # both had capitals, as in a full name

    # Per name, a range of its context list.
    company_bounds: Ints
    company_words: Ints
    company_pmi: Ints
    company_shares: Ints  # of the name's passages that hold the word

    # Per recording that has text of its own, a range of the words in it.
    homes: Sequence[str]
    home_bounds: Ints
    home_words: Ints
    home_counts: Ints

    def save(self, folder: Path) -> None:
        arrays = {each.name: getattr(self, each.name) for each in fields(self)}
        save_arrays(folder, arrays | {"version": np.array([FORMAT_VERSION])})

    @classmethod
    def load(cls, folder: Path) -> "NameTable":
        arrays = load_arrays(folder)
        if arrays.pop("version")[0] != FORMAT_VERSION:
            raise ValueError(f"{folder} has another format")
        return cls(**arrays)

    @cached_property
    def ids(self) -> Mapping[str, int]:
        return numbers_of(self.words)

    @cached_property
    def size(self) -> int:
        """Of its text, in words."""
        return int(self.counts.sum())

    @property
    def name_end(self) -> int:
        return len(self.partners)

    def names_only(self, words: Ints) -> Ints:
        """Any other word becomes 0."""
        return np.where(words < self.name_end, words, 0)

    def spelling(self, word: int) -> str:
        if word >= self.name_end:
            return self.words[word]
        low, high = self.spelling_bounds[word : word + 2]
        return self.spelling_bytes[low:high].tobytes().decode() or self.words[word].capitalize()

    def sound(self, name: int) -> bytes:
        return self.phones[self.sound_bounds[name] : self.sound_bounds[name + 1]].tobytes()

    def sounds(self) -> list[bytes]:
        """Per name."""
        phones, bounds = self.phones.tobytes(), self.sound_bounds.tolist()
        return [*map(phones.__getitem__, map(slice, bounds, bounds[1:]))]

    def pairs(self, first: Ints, second: Ints) -> tuple[Ints, Ints]:
        """How often each first word is followed by its second, and how often as one name."""
        cells = _cells(self.pair_bounds, self.pair_words, first, second)
        return _at(self.pair_counts, cells), _at(self.pair_joins, cells)

    def joins(self, first: str, second: str) -> int:
        """The second of `pairs`, for one pair of words."""
        word, following = self.ids.get(first, 0), self.ids.get(second, 0)
        low, high = self.pair_bounds.item(word), self.pair_bounds.item(word + 1)
        cell = bisect_left(self.pair_words.data, following, low, high)
        return (
            self.pair_joins.item(cell) if cell < high and self.pair_words[cell] == following else 0
        )

    def company(self, names: Ints, words: Ints) -> tuple[Floats, Floats]:
        """The PMI and the share of each word in its name's context list; 0 if it is not there."""
        cells = _cells(self.company_bounds, self.company_words, self.names_only(names), words)
        pmi, shares = _at(self.company_pmi, cells), _at(self.company_shares, cells)
        return pmi / PMI_STEPS, shares / SHARE_STEPS

    def between(self, names: Ints, first: Ints, last: Ints) -> Ints:
        """How often each name was written from one month to another."""
        names = self.names_only(names)
        low, high = self.month_bounds[names], self.month_bounds[names + 1]

        def up_to(months: Ints) -> Ints:
            cells = np.empty(len(names), np.int64)
            loops.locate(
                loops.join([self.months]), np.array((low, high, months), np.int64), cells, False
            )
            return self.month_totals[np.maximum(cells + 1, low)].astype(np.int64)

        return up_to(last) - up_to(first - 1)

    def by_year(self, names: Ints) -> tuple[Ints, Ints, Ints]:
        """Counts, each with its year and the row of its name."""
        names = self.names_only(names)
        cells, rows = expand(self.month_bounds[names], self.month_bounds[names + 1])
        return (
            self.month_totals[cells + 1] - self.month_totals[cells],
            self.months[cells] // 12,
            rows,
        )

    def at_home(self, homes: Ints, words: Ints) -> Ints:
        """How often a recording's own text holds each word. Home 0 is a recording without any."""
        return _at(self.home_counts, _cells(self.home_bounds, self.home_words, homes, words))


def _cells(bounds: Ints, values: Ints, rows: Ints, wanted: Ints) -> Ints:
    """Where each row's rising range holds the value that is wanted of it; else -1."""
    cells = np.empty(len(rows), np.int64)
    asked = np.array((bounds[rows], bounds[rows + 1], wanted), np.int64)
    loops.locate(loops.join([values]), asked, cells, True)
    return cells


def _at(values: Ints, cells: Ints) -> Ints:
    return values[cells] * (cells >= 0).astype(np.int64) if len(values) else 0 * cells
