"""The Whoosh index of passages, one per shard and per overlay, and BM25 scores over all of them."""

import math
import weakref
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import chain, product
from pathlib import Path
from typing import Any

import numpy as np

from sdr.helpers.arrays import Floats, Ints, offsets
from sdr.index.whoosh.safe_whoosh import (
    analysis,
    fields,
    open_reader,
    reading,
    restricted,
    scoring,
    whoosh3,
)

FOLDER = "whoosh"
_BM25 = scoring.BM25F()


def schema() -> Any:
    """Phrases are matched in the token arrays, so Whoosh keeps no positions."""
    return fields.Schema(
        text=fields.TEXT(analyzer=analysis.RegexTokenizer(r"\S+"), phrase=False),
        recording=fields.ID(stored=True),
        word=fields.STORED(),
    )


class Passages:
    """Passages are numbered through the shards, as in `Corpus.passage_starts`.

    `overlays` gives for each overlay's documents the passages that they replace, or -1.
    """

    def __init__(self, shards: Sequence[Path], overlays: Mapping[Path, list[int]]) -> None:
        with restricted():
            self._readers = [open_reader(each / FOLDER, schema()) for each in [*shards, *overlays]]
            for reader in self._readers:
                weakref.finalize(self, reader.close)
            self._firsts = offsets([reader.doc_count_all() for reader in self._readers]).tolist()
            length = sum(reader.field_length("text") for reader in self._readers[: len(shards)])
        self._shards = len(shards)
        self.count: int = self._firsts[len(shards)]
        self._mean_length = length / max(self.count, 1)
        replaced = np.array([*chain(*overlays.values())], np.int64)
        self.rewritten = replaced[replaced >= 0]
        # Per document, the passage that it stands for; -1 if it is out of date.
        self._passage_of = np.append(np.arange(self.count, dtype=np.int32), replaced)
        self._passage_of[self.rewritten] = -1

    @cached_property
    def _lengths(self) -> Ints:
        """Per passage, as Whoosh rounds them."""
        with restricted():
            lengths = np.concatenate([np.zeros(0, np.int32), *map(_text_lengths, self._readers)])
        current = self._passage_of >= 0
        by_passage = np.zeros(self.count, np.int32)
        by_passage[self._passage_of[current]] = lengths[current]
        return by_passage

    def frequencies(self, term: str) -> dict[int, float]:
        """How often the index holds a term in each passage, as the passage now reads."""
        passages, counts = self._postings([term], range(len(self._readers)))
        return dict(zip(passages.tolist(), counts.tolist(), strict=True))

    def rewritten_terms(self) -> dict[int, dict[str, float]]:
        """All that the overlays hold, by passage."""
        held: dict[int, dict[str, float]] = defaultdict(dict)
        for number in range(self._shards, len(self._readers)):
            with restricted():
                terms = [*self._readers[number].field_terms("text")]
            for term in terms:
                for passage, count in zip(*self._postings([term], [number]), strict=True):
                    held[int(passage)][term] = count
        return held

    def scores(self, terms: Iterable[str], passages: Ints, weights: Floats) -> tuple[Ints, Floats]:
        """The passages that hold one query word, and their BM25 scores.

        Its frequency is that of the indexed `terms` plus the `weights` at some `passages`, which
        count phrases as one and edits by their probability.
        """
        indexed, counts = self._postings(terms, range(len(self._readers)))
        passages, rows = np.unique(np.append(passages, indexed), return_inverse=True)
        frequencies = np.bincount(rows, np.append(weights, counts))
        idf = math.log(max(self.count, 1) / (np.minimum(frequencies, 1).sum() + 1)) + 1
        lengths, mean = self._lengths[passages], self._mean_length or 1
        return passages, scoring.bm25(idf, frequencies, lengths, mean, _BM25.B, _BM25.K1)

    def _postings(self, terms: Iterable[str], readers: Iterable[int]) -> tuple[Ints, Floats]:
        documents, counts = [np.zeros(0, np.int64)], [np.zeros(0)]
        with restricted():
            for term, number in product(terms, readers):
                with suppress(reading.TermNotFound):
                    # Each term has one block (see whoosh_writing.py), which is read whole.
                    block = self._readers[number].postings("text", term)
                    block._read_ids()
                    block._read_weights()
                    documents.append(np.array(block._ids, np.int64) + self._firsts[number])
                    counts.append(np.array(block._weights, float))
        passages = self._passage_of[np.concatenate(documents)]
        return passages[passages >= 0], np.concatenate(counts)[passages >= 0]


def _text_lengths(reader: Any) -> Ints:
    """Whoosh keeps a byte per document, and would read them one at a time."""
    codes = np.zeros(reader.doc_count_all(), np.uint8)
    if len(codes) and reader.field_length("text"):
        column = reader._perdoc._cached_reader("_text_len", whoosh3.LENGTHS_COLUMN)
        stored = column._dbfile.get(column._basepos, column._count)
        codes[: len(stored)] = np.frombuffer(stored, np.uint8)
    return np.array([whoosh3.byte_to_length(code) for code in range(256)], np.int32)[codes]
