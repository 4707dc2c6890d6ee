"""A run of tokens in a recording, addressed by source words so that it outlives any index."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain

from sdr.transcripts.model import Transcript
from sdr.transcripts.tokens import Tokens, tokens_of

Cell = tuple[int, int]  # a source word, and a token's place within it


@dataclass(frozen=True, order=True)
class Span:
    recording: str
    word: int  # the first source word
    skip: int  # its tokens that come before the span: 1 for "war" in "anti-war"
    parts: tuple[Tokens, ...]  # the span's tokens in each source word; none in an "<unk>"

    @classmethod
    def of(cls, recording: str, cells: Sequence[Cell], tokens: Sequence[str]) -> "Span":
        first, skip = cells[0]
        parts: list[list[str]] = [[] for _ in range(first, cells[-1][0] + 1)]
        for (word, _), token in zip(cells, tokens, strict=True):
            parts[word - first].append(token)
        return cls(recording, first, skip, tuple(map(tuple, parts)))

    @property
    def tokens(self) -> Tokens:
        return tuple(chain.from_iterable(self.parts))

    @property
    def cells(self) -> list[Cell]:
        return [
            (self.word + step, place)
            for step, part in enumerate(self.parts)
            for place, _ in enumerate(part, 0 if step else self.skip)
        ]

    def stands_in(self, transcript: Transcript) -> bool:
        if not 0 <= self.word <= len(transcript.words) - len(self.parts):
            return False
        cells, tokens = spoken_tokens(transcript, range(self.word, self.word + len(self.parts)))
        inside = slice(self.skip, self.skip + len(self.tokens))
        return (cells[inside], tuple(tokens[inside])) == (self.cells, self.tokens)


def spoken_tokens(transcript: Transcript, words: range) -> tuple[list[Cell], list[str]]:
    """The tokens that are searched in some source words, and where each stands."""
    split = {word: tokens_of(transcript.words[word]) for word in words if transcript.speech[word]}
    cells = [(word, place) for word, tokens in split.items() for place in range(len(tokens))]
    return cells, list(chain.from_iterable(split.values()))
