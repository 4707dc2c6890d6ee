"""A word or phrase that is searched for, and where the recogniser wrote it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice, product

import numpy as np

from sdr.cooccur.counts import window_places
from sdr.helpers.arrays import Flags, Floats, Ints, end_to_end
from sdr.index.corpus.corpus import Corpus
from sdr.index.corpus.joined import count_up_to
from sdr.index.corpus.overlay import Overlay
from sdr.phonetics.foreign import with_foreign_reading
from sdr.phonetics.lexicon import Lexicon
from sdr.repair.as_written import may_differ, reads_as
from sdr.repair.forms import derived_words, exact_forms, inflections, signed_forms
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

    @classmethod
    def end_to_end(cls, parts: Sequence["Places"]) -> "Places":
        return cls(end_to_end(p.starts for p in parts), end_to_end(p.ends for p in parts))

    def joined(self, others: "Places") -> "Places":
        return Places(np.append(self.starts, others.starts), np.append(self.ends, others.ends))

    def pick(self, rows: Ints | Flags) -> "Places":
        return Places(self.starts[rows], self.ends[rows])

    def positions(self) -> Ints:
        """A row of token positions per place. A shorter place repeats its last one."""
        steps = np.arange((self.ends - self.starts).max(initial=1))
        return np.minimum(self.starts[:, None] + steps, self.ends[:, None] - 1)

    def words(self, corpus: Corpus) -> list[tuple[int, ...]]:
        rows, sizes = corpus.tokens(self.positions()).tolist(), (self.ends - self.starts).tolist()
        return [tuple(row[:size]) for row, size in zip(rows, sizes, strict=True)]

    def rarest_words(self, corpus: Corpus) -> Ints:
        """The word that stands for each place in counts of single words: "rock" for "a rock"."""
        words = corpus.tokens(self.positions())
        rarest: Ints = words[np.arange(len(words)), corpus.counts[words].argmin(axis=1)]
        return rarest

    def overlap(self, ordered: "Places") -> Flags:
        """Which of these touch any of some others, which are in order of position."""
        reach = np.append(-1, np.maximum.accumulate(ordered.ends))
        touching: Flags = reach[count_up_to(ordered.starts, self.ends - 1)] > self.starts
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
class ScoredPlaces:
    """Places, each with the probability that the target was said there."""

    places: Places
    scores: Floats

    @classmethod
    def none(cls) -> "ScoredPlaces":
        return cls(Places(np.zeros(0, int), np.zeros(0, int)), np.zeros(0))

    def joined(self, others: "ScoredPlaces") -> "ScoredPlaces":
        """In order of position."""
        both = ScoredPlaces(
            self.places.joined(others.places), np.append(self.scores, others.scores)
        )
        return both.pick(both.places.starts.argsort(kind="stable"))

    def pick(self, rows: Ints | Flags) -> "ScoredPlaces":
        return ScoredPlaces(self.places.pick(rows), self.scores[rows])


class Target:
    def __init__(
        self, tokens: Tokens, corpus: Corpus, lexicon: Lexicon, overlay: Overlay | None = None
    ) -> None:
        self.tokens, self.corpus, self.lexicon = tokens, corpus, lexicon
        self.text = " ".join(tokens)
        self.ids = np.array([corpus.ids.get(token, 0) for token in tokens])
        self.spellings = exact_forms(tokens)
        self.forms = [*filter(self._may_stand, self.spellings)]
        self.signed = signed_forms(self.spellings)  # "25" is "25 percent" where a "%" follows
        self._overlay = overlay if overlay and overlay.edits else None

    def _may_stand(self, form: Tokens) -> bool:
        if not all(token in self.corpus.ids for token in form):
            return False
        # Every letter is a word somewhere, so a spelled form counts only if it stands whole.
        is_spelled = len(form) > len(self.tokens) and any(
            len(t) == 1 and t.isalpha() for t in form[1:]
        )
        return not is_spelled or len(self.corpus.find(form)) > 0

    @cached_property
    def written(self) -> Places:
        """The evidence: every occurrence that was recognised or confirmed, background included."""
        heard, added = self._recognised[0], self._confirmed
        if not len(added):
            return heard
        both = heard.joined(added)
        return both.pick(np.argsort(both.starts))

    @property
    def exact(self) -> Places:
        """The exact hits: where the searched text reads so, with all its edits."""
        return self._exact[0]

    @property
    def exact_phrases(self) -> Places:
        """Those of them that now read as several tokens, or with a sign."""
        places, is_phrase = self._exact
        return places.pick(is_phrase)

    def neighbours(self, window: int) -> Ints:
        """c(target, y) for every word id y, around the places in `written`."""
        # The stored counts cannot tell C from C++, so such a target is counted at its places.
        is_sifted = self.signed or any(may_differ(form, self.tokens) for form in self.forms)
        corpus, added = self.corpus, self.written if is_sifted else self._confirmed
        stored = [] if is_sifted else self.forms
        around = corpus.tokens(window_places(added.starts, added.ends, window))
        together: Ints = np.bincount(around[around > 0], minlength=len(corpus.vocabulary))
        return sum((corpus.neighbours(form, window) for form in stored), together)

    @cached_property
    def _confirmed(self) -> Places:
        """The occurrences that only confirmed edits have made."""
        if not (self._overlay and self._overlay.confirmed.edits):
            return ScoredPlaces.none().places
        places = self._matches(self._overlay.confirmed)[0]
        return places.pick(~places.overlap(self._recognised[0]))

    @cached_property
    def _recognised(self) -> tuple[Places, Flags]:
        return self._matches(None)

    @cached_property
    def _exact(self) -> tuple[Places, Flags]:
        places, is_phrase = self._matches(self._overlay) if self._overlay else self._recognised
        searched = places.starts < self.corpus.searched_end
        return places.pick(searched), is_phrase[searched]

    def _matches(self, overlay: Overlay | None) -> tuple[Places, Flags]:
        """Where any of its forms stands, in order, and whether that form is more than one word."""
        forms = list(filter(overlay.holds, self.spellings)) if overlay else self.forms
        forms = [*forms, *filter(overlay.holds if overlay else self._may_stand, self.signed)]
        found = [self._starts_of(form, overlay) for form in forms]
        starts, counts = np.concatenate([np.zeros(0, int), *found]), [*map(len, found)]
        sizes = np.repeat([len(form) for form in forms], counts).astype(int)
        is_phrase = (sizes > 1) | np.repeat([form in self.signed for form in forms], counts).astype(
            bool
        )
        kept = Places(starts, starts + sizes).without_overlaps(-sizes)
        starts, ends = starts[kept], (starts + sizes)[kept]
        places = Places(*(overlay.heard_at(starts, ends) if overlay else (starts, ends)))
        return places, is_phrase[kept]

    def _starts_of(self, form: Tokens, overlay: Overlay | None) -> Ints:
        starts = (overlay or self.corpus).find(form)
        if not len(starts) or not (form in self.signed or may_differ(form, self.tokens)):
            return starts
        text = overlay or Overlay(self.corpus, ())
        heard = text.heard_at(starts, starts + len(form))
        return np.compress(reads_as(text, *heard, form, self.spellings), starts)

    @cached_property
    def relatives(self) -> set[tuple[int, ...]]:
        """The word ids of its forms and inflections, and of the words built on it or under it."""
        *head, last = self.tokens
        derived = {(*head, word) for word in derived_words(last)}
        forms = inflections(self.tokens).union(self.forms, self.signed, derived)
        return {tuple(self.corpus.ids.get(token, -1) for token in form) for form in forms}

    def may_repair(self, places: Places) -> Flags:
        """Repairs stay clear of exact hits, background text and other languages."""
        english = np.append(self.corpus.in_english, False)
        recordings = np.minimum(self.corpus.recording_of(places.starts), len(english) - 1)
        allowed: Flags = english[recordings] & ~places.overlap(self.written)
        if any(map(str.isdigit, self.text)):
            allowed &= ~self._has_other_digits(places)
        return allowed

    def _has_other_digits(self, places: Places) -> Flags:
        """A changed figure is a changed fact: "flight 15" is never repaired to "flight 50"."""
        vocabulary, own = self.corpus.vocabulary, re.findall(r"\d", self.text)
        texts = ("".join(vocabulary[word] for word in span) for span in places.words(self.corpus))
        return np.array([re.findall(r"\d", text) not in ([], own) for text in texts], bool)

    @cached_property
    def word_sounds(self) -> list[list[bytes]]:
        listed = self.lexicon.pronounce(self.tokens, _GUESSES)
        return [*map(with_foreign_reading, self.tokens, listed)]

    @cached_property
    def sounds(self) -> list[bytes]:
        """Its pronunciations, likeliest first. None if a word has no English sound."""
        choices = islice(product(*(range(len(sounds)) for sounds in self.word_sounds)), 100)
        joined = (
            b"".join(sounds[index] for sounds, index in zip(self.word_sounds, choice, strict=True))
            for choice in sorted(choices, key=sum)
        )
        return list(dict.fromkeys(joined))[:_MOST_SOUNDS]
