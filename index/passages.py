"""The Whoosh index of passages, one per shard and per overlay, and BM25 scores over all of them."""

import math
import weakref
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from sdr.arrays import block_of
from sdr.index.safe_whoosh import analysis, fields, index, open_reader, reading, restricted, scoring
from sdr.index.shard import Shard

FOLDER = "whoosh"
_BM25 = scoring.BM25F()


class Passage(NamedTuple):
    tokens: list[str]
    recording: str
    word: int  # its first source word


def _schema() -> Any:
    """Phrases are matched in the token arrays, so Whoosh keeps no positions."""
    return fields.Schema(
        text=fields.TEXT(analyzer=analysis.RegexTokenizer(r"\S+"), phrase=False),
        recording=fields.ID(stored=True),
        word=fields.STORED(),
    )


def passages_of(shard: Shard) -> Iterator[Passage]:
    starts = shard.passage_tokens
    recordings = block_of(shard.recording_tokens, starts)
    first_words = shard.source_words[starts] - shard.recording_words[recordings]
    vocabulary = np.array(shard.vocabulary, object)
    passages = np.split(shard.tokens, starts)[1:]
    for tokens, recording, word in zip(passages, recordings, first_words, strict=True):
        yield Passage(
            vocabulary[tokens[tokens > 0]].tolist(), shard.recordings[recording], int(word)
        )


def write_passages(passages: Iterable[Passage], folder: Path) -> None:
    """Document n is the nth passage."""
    (folder / FOLDER).mkdir()
    with index.create_in(str(folder / FOLDER), _schema()).writer(limitmb=512) as writer:
        for tokens, recording, word in passages:
            writer.add_document(text=tokens, recording=recording, word=word)


class Passages:
    """Passages are numbered through the shards, as in `Corpus.passage_starts`.

    `overlays` gives for each overlay's documents the passages that they replace, or -1.
    """

    def __init__(self, shards: Sequence[Path], overlays: Mapping[Path, list[int]]) -> None:
        with restricted():
            readers = [open_reader(folder / FOLDER, _schema()) for folder in [*shards, *overlays]]
            self._reader = reading.MultiReader(readers)
            weakref.finalize(self, self._reader.close)
            recognised = readers[: len(shards)]
            self.count: int = sum(reader.doc_count_all() for reader in recognised)
            length = sum(reader.field_length("text") for reader in recognised)
        self._shards = len(shards)
        self._mean_length = length / max(self.count, 1)
        self._passage_of = dict(enumerate(chain(*overlays.values()), self.count))
        self.rewritten = {
            passage: document for document, passage in self._passage_of.items() if passage >= 0
        }
        self._passage_of |= dict.fromkeys(self.rewritten, -1)

    def frequencies(self, term: str) -> dict[int, float]:
        """How often the index holds a term in each passage, as the passage now reads."""
        with restricted():
            if ("text", term) not in self._reader:
                return {}
            postings = self._reader.postings("text", term).items_as("weight")
            found = {self._passage_of.get(document, document): n for document, n in postings}
        found.pop(-1, None)
        return found

    def rewritten_terms(self) -> dict[int, dict[str, float]]:
        """All that the overlays hold, by passage."""
        held: dict[int, dict[str, float]] = defaultdict(dict)
        with restricted():
            for reader, first in self._reader.leaf_readers()[self._shards :]:
                for term in reader.field_terms("text"):
                    for document, count in reader.postings("text", term).items_as("weight"):
                        held[self._passage_of[first + document]][term] = count
        held.pop(-1, None)
        return held

    def scores(self, terms: Iterable[str], weights: Mapping[int, float]) -> dict[int, float]:
        """BM25 for one query word, per passage.

        Its frequency is that of the indexed `terms` plus the `weights`, which count phrases as
        one and repairs by their probability.
        """
        frequencies: Counter[int] = Counter()
        frequencies.update(weights)
        for term in terms:
            frequencies.update(self.frequencies(term))
        holders = sum(min(frequency, 1) for frequency in frequencies.values())
        idf = math.log(max(self.count, 1) / (holders + 1)) + 1
        length, scores = self._reader.doc_field_length, {}
        with restricted():
            for passage, frequency in frequencies.items():
                size = length(self.rewritten.get(passage, passage), "text")
                scores[passage] = scoring.bm25(
                    idf, frequency, size, self._mean_length, _BM25.B, _BM25.K1
                )
        return scores
