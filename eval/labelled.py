"""An archive with references for some of its recordings: the source of training labels."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from pathlib import Path

import numpy as np

from sdr.arrays import Floats, Ints
from sdr.cooccur.counts import PADDING
from sdr.eval.alignment import AlignedRecording, TokenText
from sdr.eval.truth import TOLERANCE, truth_of
from sdr.index.snapshot import open_snapshot
from sdr.index.store import open_store
from sdr.index.writer import published_entries
from sdr.language import english
from sdr.repair.target import Places, Target
from sdr.transcripts.model import Transcript
from sdr.transcripts.tokens import Tokens

_LONGEST_ERROR = 4  # words


class LabelledArchive:
    def __init__(self, folder: Path, references: Mapping[str, Transcript]) -> None:
        snapshot = open_snapshot(folder)
        self.corpus, self.lexicon = snapshot.corpus, snapshot.lexicon
        numbers = {name: number for number, name in enumerate(self.corpus.recordings)}
        with open_store(folder) as store:
            self.aligned = {
                numbers[entry.name]: AlignedRecording(
                    TokenText(references[entry.name]), TokenText(store.transcript(entry.id))
                )
                for entry in published_entries(store)
                if entry.name in references and not entry.background
            }
        self.has_reference = np.isin(np.arange(len(numbers)), list(self.aligned))
        self._by_opening = defaultdict(set)
        for number, recording in self.aligned.items():
            for token in set(recording.said.tokens):
                self._by_opening[token[:2]].add(number)

    def target(self, query: Tokens) -> Target:
        return Target(query, self.corpus, self.lexicon)

    def mishearings(self) -> Iterator[tuple[list[str], list[str]]]:
        """Short stretches said and heard, where the speaker used more than the commonest words."""
        for recording in self.aligned.values():
            for said, heard in recording.errors():
                short = 0 < len(said) < _LONGEST_ERROR and 0 < len(heard) <= _LONGEST_ERROR
                if (
                    short
                    and "".join(said + heard).replace("'", "").isalpha()
                    and min(map(english.log_probability, said)) < english.RARE + 1.5
                ):
                    yield said, heard

    def truth(self, query: Tokens) -> tuple[Ints, Ints]:
        """The corpus positions where the query was lost, and those that count neither way."""
        lost: list[int] = []
        neutral: list[int] = []
        for number in self._by_opening[query[0][:2]]:
            truth = truth_of(query, self.aligned[number])
            first = int(self.corpus.recording_starts[number]) + PADDING
            lost += [first + position for position in truth.lost]
            neutral += [first + position for position in truth.neutral]
        return np.sort(np.array(lost, int)), np.sort(np.array(neutral, int))

    def labels(self, places: Places, lost: Ints, neutral: Ints) -> Floats:
        """1 where the query was lost, 0 where it was not said, NaN where there is no telling."""
        labels = np.zeros(len(places))
        labels[_near(places, lost, TOLERANCE - 1) | _near(places, neutral, 1)] = np.nan
        labels[_near(places, lost, 0)] = 1
        labels[~self.has_reference[self.corpus.recording_of(places.starts)]] = np.nan
        return labels


def _near(places: Places, positions: Ints, reach: int) -> np.ndarray:
    return places.overlap(Places(positions - reach, positions + reach + 1))
