"""The long-distance context of an utterance: the content words of its conversation nearby."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np

from sdr.cooccur.lsa import LatentSpace
from sdr.transcripts.tokens import Tokens

_REACH = 12  # content words on each side


class Fit(NamedTuple):
    """Of a content word to its context."""

    score: float  # the normalised similarity SS(w)
    before: int  # times that the word itself stands there
    after: int


SemanticScore = Callable[[str, int], Fit | None]  # of a word in a slot; None for no content word


@dataclass(frozen=True, eq=False)
class Semantics:
    numbers: dict[str, int]  # the content words
    space: LatentSpace

    def scorers(
        self, conversations: Sequence[str], paths: Sequence[Tokens]
    ) -> Iterator[SemanticScore]:
        """One for each path, which holds a word or "" for every slot of its utterance."""
        for _, turns in groupby(zip(conversations, paths, strict=True), key=lambda turn: turn[0]):
            content: list[int] = []
            for places in [self._extend(content, path) for _, path in turns]:
                yield partial(self._score, content, places)

    def to_json(self) -> dict[str, Any]:
        return {
            "words": list(self.numbers),
            "vectors": self.space.words.round(5).tolist(),
            "strengths": self.space.strengths.tolist(),
            "idf": self.space.idf.round(4).tolist(),
        }

    @classmethod
    def from_json(cls, data: Any) -> "Semantics":
        numbers = {str(word): number for number, word in enumerate(data["words"])}
        vectors, strengths, idf = (
            np.array(data[k], float) for k in ("vectors", "strengths", "idf")
        )
        vectors = vectors.reshape(len(numbers), len(strengths))
        return cls(numbers, LatentSpace(vectors, strengths, idf.reshape(len(numbers))))

    def _extend(self, content: list[int], path: Tokens) -> list[int]:
        """Add the path's content words, and tell how many come before each slot and the end."""
        places = [len(content)]
        for word in path:
            if word in self.numbers:
                content.append(self.numbers[word])
            places.append(len(content))
        return places

    def _score(self, content: list[int], places: list[int], word: str, slot: int) -> Fit | None:
        if word not in self.numbers:
            return None
        number, start, end = self.numbers[word], places[slot], places[slot + 1]
        before, after = content[max(start - _REACH, 0) : start], content[end : end + _REACH]
        score = self.space.semantic_score(number, before + after)
        return Fit(score, before.count(number), after.count(number))
