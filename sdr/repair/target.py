"""A word or phrase that is searched for, and where the recogniser wrote it."""

from dataclasses import dataclass
from functools import cached_property
from itertools import islice, product

import numpy as np

from sdr.arrays import Flags, Floats, Ints
from sdr.index.corpus import Corpus
from sdr.phonetics.lexicon import Lexicon
from sdr.repair.forms import exact_forms, inflections
from sdr.transcripts.tokens import Tokens

_GUESSES = 3  # readings of a word that no lexicon holds
_MOST_SOUNDS = 4


@dataclass(frozen=True, eq=False)
class Places:
    """Runs of tokens [start, end) in a corpus."""

    starts: Ints
    ends: Ints

    def __len__(self) -> int:
        return len(self.starts)

    def pick(self, rows: Ints | Flags) -> "Places":
        return Places(self.starts[rows], self.ends[rows])

    def positions(self) -> Ints:
        """A row of token positions per place. A shorter place repeats its last one."""
        steps = np.arange((self.ends - self.starts).max(initial=1))
        return np.minimum(self.starts[:, None] + steps, self.ends[:, None] - 1)

    def words(self, corpus: Corpus) -> list[tuple[int, ...]]:
        rows, sizes = corpus.tokens(self.positions()).tolist(), (self.ends - self.starts).tolist()
        return [tuple(row[:size]) for row, size in zip(rows, sizes, strict=True)]

    def overlap(self, ordered: "Places") -> Flags:
        """Which of these touch any of some others, which are in order of position."""
        reach = np.append(-1, np.maximum.accumulate(ordered.ends))
        touching: Flags = reach[np.searchsorted(ordered.starts, self.ends)] > self.starts
        return touching

    def without_overlaps(self, costs: Floats | Ints) -> Ints:
        """The rows that remain, in order of position, when the cheaper of two overlapping wins."""
        order = np.lexsort((self.ends, self.starts))
        starts, ends = self.starts[order], self.ends[order]
        clear_before = starts >= np.append(-1, np.maximum.accumulate(ends))[:-1]
        keep = clear_before & np.append(clear_before[1:], True)[: len(order)]
        crowded = np.flatnonzero(~keep)
        taken: set[int] = set()
        for row in crowded[np.argsort(costs[order[crowded]], kind="stable")].tolist():
            positions = range(starts[row], ends[row])
            if taken.isdisjoint(positions):
                taken.update(positions)
                keep[row] = True
        return np.compress(keep, order)


@dataclass(frozen=True, eq=False)
class Repairs:
    """Places where the target was probably said and something else was written."""

    places: Places
    scores: Floats

    @classmethod
    def none(cls) -> "Repairs":
        return cls(Places(np.zeros(0, int), np.zeros(0, int)), np.zeros(0))

    def pick(self, rows: Ints | Flags) -> "Repairs":
        return Repairs(self.places.pick(rows), self.scores[rows])


class Target:
    def __init__(self, tokens: Tokens, corpus: Corpus, lexicon: Lexicon) -> None:
        self.tokens, self.corpus, self.lexicon = tokens, corpus, lexicon
        self.text = " ".join(tokens)
        self.ids = np.array([corpus.ids.get(token, 0) for token in tokens])
        self.forms = [form for form in exact_forms(tokens) if set(form) <= corpus.ids.keys()]

    @cached_property
    def written(self) -> Places:
        """Every exact occurrence, background text included, in order."""
        found = [self.corpus.find(form) for form in self.forms]
        starts = np.concatenate([np.zeros(0, int), *found])
        sizes = np.repeat([len(form) for form in self.forms], [len(each) for each in found])
        places = Places(starts, starts + sizes.astype(int))
        return places.pick(places.without_overlaps(-sizes))

    @cached_property
    def exact(self) -> Places:
        return self.written.pick(self.written.starts < self.corpus.searched_end)

    @cached_property
    def relatives(self) -> set[tuple[int, ...]]:
        """The word ids of its forms and inflections."""
        forms = inflections(self.tokens).union(self.forms)
        return {tuple(self.corpus.ids.get(token, -1) for token in form) for form in forms}

    def may_repair(self, places: Places) -> Flags:
        """Repairs stay clear of exact hits, background text and other languages."""
        english = np.append(self.corpus.in_english, False)
        recordings = np.minimum(self.corpus.recording_of(places.starts), len(english) - 1)
        allowed: Flags = english[recordings] & ~places.overlap(self.written)
        return allowed

    @cached_property
    def word_sounds(self) -> list[list[bytes]]:
        return self.lexicon.pronounce(self.tokens, _GUESSES)

    @cached_property
    def sounds(self) -> list[bytes]:
        """Its pronunciations, likeliest first. None if a word has no English sound."""
        choices = islice(product(*(range(len(sounds)) for sounds in self.word_sounds)), 100)
        joined = (
            b"".join(sounds[index] for sounds, index in zip(self.word_sounds, choice, strict=True))
            for choice in sorted(choices, key=sum)
        )
        return list(dict.fromkeys(joined))[:_MOST_SOUNDS]
