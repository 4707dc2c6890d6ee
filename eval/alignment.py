"""A human reference and a recogniser's transcript, aligned token by token."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from itertools import accumulate, groupby

from rapidfuzz.distance import Levenshtein

from sdr.transcripts.model import Transcript
from sdr.transcripts.tokens import Tokens, tokens_of

_SURROUNDINGS = 10  # tokens on each side, in which to look for the reference
_SPARSEST = 4  # tokens heard per token of the reference


class TokenText:
    """A transcript's tokens, numbered from 0 as the archive numbers those of a recording."""

    def __init__(self, transcript: Transcript) -> None:
        self.transcript = transcript
        split = {word: tokens_of(word) for word in set(transcript.words)}
        words = zip(transcript.words, transcript.speech.tolist(), strict=True)
        per_word = [split[word] if speech else () for word, speech in words]
        self.tokens = [token for tokens in per_word for token in tokens]
        self.first_token = [0, *accumulate(map(len, per_word))]  # per source word, and the end

    @cached_property
    def _postings(self) -> dict[str, list[int]]:
        postings = defaultdict(list)
        for position, token in enumerate(self.tokens):
            postings[token].append(position)
        return dict(postings)

    def holds(self, token: str) -> bool:
        return token in self._postings

    def find(self, phrase: Tokens) -> list[int]:
        wanted = list(phrase)
        starts = self._postings.get(phrase[0], [])
        return [start for start in starts if self.tokens[start : start + len(wanted)] == wanted]


class AlignedRecording:
    def __init__(self, said: TokenText, heard: TokenText) -> None:
        self.said, self.heard = said, heard
        self.blocks = Levenshtein.opcodes(said.tokens, heard.tokens)
        self.heard_position: list[int] = []  # per token said; spread evenly over a wrong stretch
        for block in self.blocks:
            said_size = block.src_end - block.src_start
            heard_size = block.dest_end - block.dest_start
            self.heard_position.extend(
                block.dest_start + step * heard_size // said_size for step in range(said_size)
            )

    def said_at(self, phrase: Tokens) -> list[int]:
        """The positions in the recogniser's text at which the reference says the phrase."""
        return [self.heard_position[start] for start in self.said.find(phrase)]

    def is_unreferenced(self, position: int) -> bool:
        """A reference may leave out advertisements, or cover only ten minutes of a recording."""
        low = max(position - _SURROUNDINGS, 0)
        high = min(position + _SURROUNDINGS + 1, len(self.heard.tokens))
        said = bisect_left(self.heard_position, high) - bisect_left(self.heard_position, low)
        return _SPARSEST * said < high - low

    @cached_property
    def left_out(self) -> frozenset[int]:
        """The positions of the stretches that the reference leaves out, each to its very ends."""
        added = (range(b.dest_start, b.dest_end) for b in self.blocks if b.tag == "insert")
        return frozenset().union(*(run for run in added if any(map(self.is_unreferenced, run))))

    def errors(self) -> Iterator[tuple[list[str], list[str]]]:
        """Each unbroken stretch of errors, as the tokens said and the tokens heard."""
        for equal, run in groupby(self.blocks, key=lambda block: block.tag == "equal"):
            if not equal:
                blocks = list(run)
                yield (
                    self.said.tokens[blocks[0].src_start : blocks[-1].src_end],
                    self.heard.tokens[blocks[0].dest_start : blocks[-1].dest_end],
                )
