"""Search for names' other spellings, and remember the answers while the archive grows."""

from collections import Counter
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from sdr.helpers.arrays import Ints
from sdr.index.corpus.overlay import Overlay
from sdr.index.snapshot import Snapshot
from sdr.names import kept_files
from sdr.names.seeds import Seed
from sdr.names.word_evidence import places_of
from sdr.repair.model import Scorer
from sdr.repair.target import Places, ScoredPlaces
from sdr.search.query import literal_term
from sdr.search.term_matches import Judge, find

LEAST_SCORE = 0.04
_FILE = "searches"
_MOST_GROWTH = 1.25  # beyond it, the archive's company has changed too much
_MOST_RENEWED = 60  # searches that are made again for what a new recording holds


class SeedSearches:
    """They see the recognised text alone, so no edit outdates them.

    An answer is kept with the state of the archive that gave it: each recording's size and
    checksum.
    """

    def __init__(self, archive: Path, snapshot: Snapshot, scorer: Scorer, stamp: str) -> None:
        self.archive, self.stamp, self.corpus = archive, stamp, snapshot.corpus
        self.snapshot = replace(snapshot, overlay=Overlay(self.corpus, ()))
        self.judge = Judge(threshold=LEAST_SCORE, scorer=scorer)
        self.names = [*self.corpus.recordings]
        texts = zip(self.corpus.recording_sizes.tolist(), self.corpus.checksums, strict=False)
        self.state = dict(zip(self.names, map(list, texts), strict=False))
        kept = kept_files.load(archive, _FILE, stamp)
        self.states: list[dict[str, list[int]]] = kept[0]["states"] if kept else []
        self.answers: dict[str, Any] = kept[0]["answers"] if kept else {}
        if self.state not in self.states:
            self.states.append(self.state)
        self._now = self.states.index(self.state)
        self._unchanged = [
            np.array([state.get(name) == text for name, text in self.state.items()], bool)
            for state in self.states
        ]
        self._sizes = [sum(size for size, _ in state.values()) for state in self.states]
        self._renewed = 0

    def repairs(self, seed: Seed) -> ScoredPlaces:
        text = " ".join(seed.tokens)
        recorded = [*map(self.names.__getitem__, self.snapshot.catalogue.mentions(seed.tokens))]
        answer = self.answers.get(text)
        if not (answer and answer["recorded"] == recorded and self._holds(answer["state"], seed)):
            answer = self.answers[text] = self._search(text) | {"recorded": recorded}
        return self._recalled(answer)

    def save(self) -> None:
        used = sorted({answer["state"] for answer in self.answers.values()})
        answers = {k: a | {"state": used.index(a["state"])} for k, a in self.answers.items()}
        values = {"states": [self.states[number] for number in used], "answers": answers}
        kept_files.save(self.archive, _FILE, self.stamp, values, {})

    def _holds(self, state: int, seed: Seed) -> bool:
        unchanged = self._unchanged[state]
        if unchanged.all() and len(self.states[state]) == len(self.state):
            return True
        same = self.corpus.recording_sizes[: len(unchanged)][unchanged].sum()
        if max(self._sizes[state], self._sizes[self._now]) > _MOST_GROWTH * same:
            return False
        if self._renewed < _MOST_RENEWED and self._has_new_word(seed.kin, unchanged):
            self._renewed += 1
            return False
        return True

    def _has_new_word(self, words: Ints, unchanged: Any) -> bool:
        if not len(words):
            return False
        places, word = places_of(self.corpus, words, at_most=5)
        return not np.bincount(word, unchanged[self.corpus.recording_of(places.starts)]).all()

    def _search(self, text: str) -> dict[str, Any]:
        corpus, found = self.corpus, find(self.snapshot, literal_term(text), self.judge).repairs
        recordings = corpus.recording_of(found.places.starts)
        offsets = found.places.starts - corpus.recording_starts[recordings]
        forms: dict[str, list[Any]] = {}
        columns = recordings.tolist(), offsets.tolist(), found.scores.round(3).tolist()
        for span, recording, *place in zip(found.places.words(corpus), *columns, strict=True):
            form = " ".join(corpus.vocabulary[word] for word in span)
            forms.setdefault(form, []).append([self.names[recording], *place])
        return {"state": self._now, "forms": forms}

    def _recalled(self, answer: dict[str, Any]) -> ScoredPlaces:
        """In a recording that the search never saw, a form is as likely as it was on average."""
        corpus, unchanged = self.corpus, self._unchanged[answer["state"]]
        rows = []
        for form, found in answer["forms"].items():
            starts = corpus.find(form.split())
            starts = starts[starts < corpus.searched_end]
            recordings = corpus.recording_of(starts)
            scores = Counter({(name, offset): score for name, offset, score in found})
            usual = scores.total() / max(unchanged[recordings].sum(), len(found))
            offsets = starts - corpus.recording_starts[recordings]
            for start, number, offset in zip(
                *(c.tolist() for c in (starts, recordings, offsets)), strict=True
            ):
                score = scores[self.names[number], offset] if unchanged[number] else usual
                if score >= LEAST_SCORE:
                    rows.append((start, start + len(form.split()), score))
        starts, ends, chances = np.array(sorted(rows)).reshape(-1, 3).T
        return ScoredPlaces(Places(starts.astype(int), ends.astype(int)), chances)
