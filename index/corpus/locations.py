"""Between positions in a corpus, which change with its shards, and source words, which do not."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from sdr.cooccur.counts import PADDING
from sdr.helpers.arrays import Ints, expand, offsets
from sdr.helpers.packed_texts import numbers_of, texts_at
from sdr.index.corpus.corpus import Corpus
from sdr.index.shards.shard import Shard
from sdr.transcripts.spans import Span


@dataclass(frozen=True, eq=False)
class Recording:
    """One recording's stretch of a shard. Its source words count from 0."""

    name: str
    shard: Shard
    first_word: int  # in the shard
    size: int  # source words
    start: int  # the corpus position of its first token
    tokens: Ints  # the shard's word ids
    token_words: Ints  # per token, its source word in the shard

    def word(self, number: int) -> str:
        if not 0 <= number < self.size:
            return ""
        return self.text(number, number + 1)

    def text(self, first: int, end: int) -> str:
        first, end = max(first, 0), min(end, self.size)
        return self.shard.source_text(self.first_word + first, self.first_word + end)

    def word_of(self, position: int) -> int:
        return int(self.token_words.item(position - self.start)) - self.first_word

    def span(self, start: int, tokens: Sequence[str]) -> Span:
        """Of the tokens that stand from a position of the corpus on."""
        words, first = self.token_words.data, start - self.start
        word = words[first]
        is_inside = first > 0 and words[first - 1] == word
        skip = first - bisect_left(words, word, 0, first) if is_inside else 0
        if len(tokens) == 1:
            return Span(self.name, word - self.first_word, skip, ((tokens[0],),))
        parts: list[list[str]] = [[] for _ in range(word, words[first + len(tokens) - 1] + 1)]
        for row, token in enumerate(tokens, first):
            parts[words[row] - word].append(token)
        return Span(self.name, word - self.first_word, skip, tuple(map(tuple, parts)))

    def around(self, first: int, end: int, reach: int) -> tuple[str, str, str]:
        """`text` before, of and after some source words."""
        own, offset = self.first_word, self.shard.text_offsets.item
        low, high = first - reach if first > reach else 0, min(end + reach, self.size)
        cuts = offset(own + low), offset(own + first), offset(own + end), offset(own + high)
        text = self.shard.text.data
        return (
            str(text[cuts[0] : cuts[1]], "utf-8", "replace")[:-1],
            str(text[cuts[1] : cuts[2]], "utf-8", "replace")[:-1],
            str(text[cuts[2] : cuts[3]], "utf-8", "replace")[:-1],
        )

    def positions(self, words: Sequence[int]) -> Ints:
        """The first token of each source word, or the next token if it has none."""
        wanted = (np.array(words) + self.first_word).astype(self.token_words.dtype)
        positions: Ints = self.token_words.searchsorted(wanted) + self.start
        return positions

    def seconds(self, first: int, last: int) -> tuple[float | None, float | None]:
        start = self.shard.start_ms.item(self.first_word + first)
        end = self.shard.end_ms.item(self.first_word + last)
        return None if start < 0 else start / 1000, None if end < 0 else end / 1000

    def first_words(self) -> dict[str, int]:
        """Where each of its speakers begins."""
        own = self.shard.speakers[self.first_word : self.first_word + self.size]
        numbers, firsts = np.unique(own, return_index=True)
        names = map(self.shard.speaker_names.__getitem__, numbers.tolist())
        return {name: first for name, first in zip(names, firsts.tolist(), strict=True) if name}

    def speaker(self, word: int) -> str | None:
        number = self.shard.speakers.item(self.first_word + word)
        return (self.shard.speaker_names[number] or None) if number else None


class Locations:
    def __init__(self, corpus: Corpus) -> None:
        self.corpus = corpus
        self._firsts = offsets([len(shard.recordings) for shard in corpus.searched])
        self._opened: dict[int, Recording] = {}

    @cached_property
    def numbers(self) -> Mapping[str, int]:
        return numbers_of(self.corpus.recordings)

    def named(self, name: str) -> Recording:
        return self._recording(self.numbers[name])

    def at(self, position: int) -> Recording:
        return self._recording(bisect_right(self.corpus.recording_starts.data, position) - 1)

    def span(self, start: int, end: int) -> Span:
        recording = self.at(start)
        rows = range(start - recording.start, end - recording.start)
        tokens = [recording.shard.vocabulary[recording.tokens.item(row)] for row in rows]
        return recording.span(start, tokens)

    def spans(self, starts: Ints, ends: Ints) -> Iterator[tuple[Recording, Span]]:
        """`at` and `span` for many places."""
        corpus = self.corpus
        words = texts_at(corpus.vocabulary, corpus.tokens(expand(starts, ends)[0]))
        recordings = map(self._recording, corpus.recording_of(starts).tolist())
        bounds = pairwise(offsets(ends - starts).tolist())
        for recording, start, (low, high) in zip(recordings, starts.tolist(), bounds, strict=True):
            yield recording, recording.span(start, words[low:high])

    def positions(self, spans: Sequence[Span]) -> tuple[Ints, Ints]:
        """Where each span starts and ends in the corpus."""
        rows = defaultdict(list)
        for row, span in enumerate(spans):
            rows[span.recording].append(row)
        starts = np.array([span.skip for span in spans], np.int64)
        for name, own in rows.items():
            starts[own] += self.named(name).positions([spans[row].word for row in own])
        return starts, starts + np.array([sum(map(len, span.parts)) for span in spans], np.int64)

    def place(self, span: Span) -> tuple[int, int]:
        start = int(self.named(span.recording).positions([span.word])[0]) + span.skip
        return start, start + len(span.tokens)

    def holds(self, span: Span) -> bool:
        """Whether the span's tokens stand at its place in this corpus."""
        if span.recording not in self.numbers:
            return False
        recording, (start, end) = self.named(span.recording), self.place(span)
        return end <= recording.start + len(recording.token_words) and self.span(start, end) == span

    def _recording(self, number: int) -> Recording:
        if number not in self._opened:
            holder = int(self._firsts.searchsorted(number, "right")) - 1
            shard, own = self.corpus.searched[holder], number - self._firsts[holder]
            first, end = shard.recording_words[own : own + 2].tolist()
            low, high = shard.recording_tokens[own : own + 2].tolist()
            start = int(self.corpus.offsets[holder]) + low + PADDING
            columns = shard.tokens[low + PADDING : high], shard.source_words[low + PADDING : high]
            name = self.corpus.recordings[number]
            self._opened[number] = Recording(name, shard, first, end - first, start, *columns)
        return self._opened[number]
