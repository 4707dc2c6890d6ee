"""The standing edits laid over a corpus: the text as it now reads, with no array rewritten.

A "reading position" counts the tokens of the edited text. All others are the corpus's own.
"""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from itertools import chain

import numpy as np

from sdr.helpers.arrays import Flags, Ints, expand, offsets
from sdr.helpers.packed_texts import texts_at
from sdr.index.corpus.corpus import Corpus
from sdr.index.corpus.locations import Locations
from sdr.index.corpus.placed_decisions import ByTerm, PlacedDecisions
from sdr.index.store.decision_log import Decision
from sdr.transcripts.tokens import Tokens

_NEVER = np.iinfo(np.int64).max


class Overlay:
    def __init__(self, corpus: Corpus, decisions: Iterable[Decision]) -> None:
        self.corpus, self.locations = corpus, Locations(corpus)
        if not isinstance(decisions, PlacedDecisions):
            decisions = PlacedDecisions.of(list(decisions), self.locations)
        self.placed = decisions
        edits = decisions.pick(~decisions.are("rejected"))
        self.edits = edits = edits.pick(np.argsort(edits.starts))
        self.starts, self.ends = edits.starts, edits.ends

        used, rows = np.unique(edits.texts, return_inverse=True)
        texts = [edits.phrases[text] for text in used.tolist()]
        words = sorted(set(chain.from_iterable(texts)))
        self._new_ids = {
            word: corpus.ids.get(word, len(corpus.vocabulary) + n) for n, word in enumerate(words)
        }
        self._new_words = [w for w in words if self._new_ids[w] >= len(corpus.vocabulary)]
        ids = np.array([self._new_ids[word] for word in chain(*texts)], np.int64)
        bounds = offsets([len(text) for text in texts])
        self._tokens, sizes = ids[expand(bounds[rows], bounds[rows + 1])[0]], np.diff(bounds)[rows]
        self._first_tokens = offsets(sizes)
        self._shifts = offsets(sizes - (self.ends - self.starts))
        self._reading_starts = self.starts + self._shifts[:-1]
        self._reading_ends = self._reading_starts + sizes
        self._token_places = expand(self._reading_starts, self._reading_ends)[0]
        self._deletions = self._reading_starts[sizes == 0]

    @cached_property
    def decisions(self) -> list[Decision]:
        """All of them, oldest first. A search has no time to read them all."""
        return list(self.placed)

    @cached_property
    def confirmed(self) -> "Overlay":
        """The same with only the edits that a person stated or accepted."""
        return Overlay(self.corpus, self.edits.pick(self.edits.are("confirmed")))

    @cached_property
    def reviewed(self) -> Mapping[Tokens, list[Decision]]:
        """What a person confirmed or rejected, by term."""
        return ByTerm(self.placed.pick(~self.placed.are("unreviewed")))

    def touching(self, start: int, end: int) -> list[Decision]:
        """The edits that replace any of the tokens [start, end)."""
        return [self.edits[row] for row in self._rows(start, end)] if self.edits else []

    def holds(self, tokens: Tokens) -> bool:
        return all(token in self._new_ids or token in self.corpus.ids for token in tokens)

    def has_word_beginning(self, letters: str) -> bool:
        return next(self.words_beginning(letters), None) is not None

    def words_beginning(self, letters: str) -> Iterator[str]:
        """Those of the vocabulary, then those that only edits hold."""
        known, new = self.corpus.vocabulary, self._new_words
        for words in known, new:
            for place in range(bisect_left(words, letters), len(words)):
                if not (word := words[place]).startswith(letters):
                    break
                yield word

    def find(self, tokens: Tokens) -> Ints:
        """The reading positions at which the tokens stand in a row, in order."""
        heard = self.corpus.find(tokens)
        before = self.ends.searchsorted(heard, "right")
        untouched = np.append(self.starts, _NEVER)[before] >= heard + len(tokens)

        ids = [self._new_ids.get(token) or self.corpus.ids.get(token, -1) for token in tokens]
        # Every other match holds a new token, or closes the gap that a deletion left.
        anchors = [self._token_places[self._tokens == word] - at for at, word in enumerate(ids)]
        anchors += [self._deletions - at for at in range(1, len(ids))]
        found = np.unique(np.concatenate(anchors))
        found = found[found >= 0]
        for at, word in enumerate(ids):
            found = found[self._read(found + at) == word] if len(found) else found
        return np.union1d(found, (heard + self._shifts[before])[untouched])

    def heard_at(self, starts: Ints, ends: Ints) -> tuple[Ints, Ints]:
        """The recognised tokens behind runs of reading positions. An edit counts as a whole."""
        before, inside = self._place(starts)
        first = np.where(inside, np.append(self.starts, 0)[before], starts - self._shifts[before])
        before, inside = self._place(ends - 1)
        return first, np.where(inside, np.append(self.ends, 0)[before], ends - self._shifts[before])

    def rewritten_passages(self) -> Ints:
        return np.unique(self.corpus.passage_of(expand(self.starts, self.ends)[0]))

    def passage_tokens(self, passage: int) -> list[str]:
        """A passage as it now reads. An edit that crosses into the next belongs to the first."""
        corpus = self.corpus
        low, high = corpus.passage_bounds(np.array([passage]))[:, 0].tolist()
        words = texts_at(corpus.vocabulary, corpus.tokens(np.arange(low, high)))
        for row in reversed(self._rows(low, high)):
            start, end = self.starts[row] - low, self.ends[row] - low
            text = self.edits.phrases[self.edits.texts[row]]
            words[max(start, 0) : end] = text if start >= 0 else ()
        return [word for word in words if word]

    def _rows(self, start: int, end: int) -> range:
        return range(self.ends.searchsorted(start, "right"), self.starts.searchsorted(end))

    def _place(self, positions: Ints) -> tuple[Ints, Flags]:
        """How many edits end before each reading position, and whether it is in the next."""
        before = self._reading_ends.searchsorted(positions, "right")
        return before, np.append(self._reading_starts, _NEVER)[before] <= positions

    def _read(self, positions: Ints) -> Ints:
        before, inside = self._place(positions)
        ids = np.zeros(len(positions), np.int64)
        ids[~inside] = self.corpus.tokens((positions - self._shifts[before])[~inside])
        rows = before[inside]
        steps = positions[inside] - self._reading_starts[rows]
        ids[inside] = self._tokens[self._first_tokens[rows] + steps]
        return ids
