"""The Whoosh index of passages, one per shard and per overlay, and BM25 scores over all of them."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from sdr.helpers.arrays import Floats, Ints, block_of, end_to_end
from sdr.helpers.mapped_files import mapped
from sdr.index.corpus.corpus import Corpus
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
_LENGTHS = np.array([whoosh3.byte_to_length(code) for code in range(256)], np.int32)


def schema() -> Any:
    """Phrases are matched in the token arrays, so Whoosh keeps no positions."""
    return fields.Schema(
        text=fields.TEXT(analyzer=analysis.RegexTokenizer(r"\S+"), phrase=False),
        recording=fields.ID(stored=True),
        word=fields.STORED(),
    )


class _Index:
    """Its files are mapped at once, since a writer may remove them, and opened when needed."""

    def __init__(self, folder: Path, size: int) -> None:
        paths = (path for path in (folder / FOLDER).iterdir() if path.suffix in (".toc", ".seg"))
        self._files, self._size = {path.name: mapped(path) for path in paths}, size

    @cached_property
    def reader(self) -> Any:
        with restricted():
            reader = open_reader(self._files, schema())
            if reader.doc_count_all() != self._size:
                raise ValueError("its passages are not those of the store")
        return reader

    @cached_property
    def length_codes(self) -> Ints:
        """Whoosh keeps a byte per document, and would read them one at a time."""
        codes = np.zeros(self._size, np.uint8)
        with restricted():
            if len(codes) and self.reader.field_length("text"):
                column = self.reader._perdoc._cached_reader("_text_len", whoosh3.LENGTHS_COLUMN)
                stored = column._dbfile.get(column._basepos, column._count)
                codes[: len(stored)] = np.frombuffer(stored, np.uint8)
        return codes

    def postings(self, term: str) -> tuple[Ints, Floats]:
        with restricted(), suppress(reading.TermNotFound):
            # Each term has one block (see whoosh_writing.py), which is read whole.
            block = self.reader.postings("text", term)
            block._read_ids()
            block._read_weights()
            return np.array(block._ids, np.int64), np.array(block._weights, float)
        return np.zeros(0, np.int64), np.zeros(0)


class Passages:
    """Passages are numbered through the shards, as in `Corpus.passage_of`.

    `overlays` gives for each overlay's documents the passages that they replace, or -1.
    """

    def __init__(
        self, corpus: Corpus, shards: Sequence[Path], overlays: Mapping[Path, Ints]
    ) -> None:
        self._corpus, self._firsts, self.count = (
            corpus,
            corpus.passage_offsets,
            corpus.passage_count,
        )
        self._shards = [*map(_Index, shards, np.diff(self._firsts).tolist())]
        self._overlays = {_Index(folder, len(own)): own for folder, own in overlays.items()}
        length = sum(len(shard.suffixes) for shard in corpus.searched)
        self._mean_length = length / max(self.count, 1)
        replaced = end_to_end(overlays.values())
        self.rewritten = replaced[replaced >= 0]

    def open_all(self) -> None:
        """Raise if a search could fail to open one of the indexes."""
        for each in *self._shards, *self._overlays:
            _ = each.length_codes

    def frequencies(self, term: str) -> dict[int, float]:
        """How often the index holds a term in each passage, as the passage now reads."""
        passages, counts = self._postings([term])
        return dict(zip(passages.tolist(), counts.tolist(), strict=True))

    def rewritten_terms(self) -> dict[int, dict[str, float]]:
        """All that the overlays hold, by passage."""
        held: dict[int, dict[str, float]] = defaultdict(dict)
        for overlay, passages in self._overlays.items():
            with restricted():
                terms = [*overlay.reader.field_terms("text")] if len(passages) else []
            for term in terms:
                documents, counts = overlay.postings(term)
                for passage, count in zip(passages[documents].tolist(), counts, strict=True):
                    held[passage][term] = count
        held.pop(-1, None)
        return held

    def scores(self, terms: Iterable[str], passages: Ints, weights: Floats) -> tuple[Ints, Floats]:
        """The passages that hold one query word, and their BM25 scores.

        Its frequency is that of the indexed `terms` plus the `weights` at some `passages`, which
        count phrases as one and edits by their probability.
        """
        indexed, counts = self._postings(terms)
        passages, rows = np.unique(np.append(passages, indexed), return_inverse=True)
        frequencies = np.bincount(rows, np.append(weights, counts))
        idf = math.log(max(self.count, 1) / (np.minimum(frequencies, 1).sum() + 1)) + 1
        lengths, mean = self._lengths(passages), self._mean_length or 1
        return passages, scoring.bm25(idf, frequencies, lengths, mean, _BM25.B, _BM25.K1)

    def _postings(self, terms: Iterable[str]) -> tuple[Ints, Floats]:
        found: list[tuple[Ints, Floats]] = [(np.zeros(0, np.int64), np.zeros(0))]
        terms = list(terms)
        words = np.array([self._corpus.ids.get(term, 0) for term in terms], np.int64)
        holding = self._corpus.local_ids(words)[: len(self._shards)]
        for shard, term in np.argwhere(holding).tolist():
            documents, counts = self._shards[shard].postings(terms[term])
            found.append((documents + self._firsts[shard], counts))
        passages, counts = map(np.concatenate, zip(*found, strict=True))
        found = [(np.where(np.isin(passages, self.rewritten), -1, passages), counts)]
        for overlay, replaced in self._overlays.items():
            found += [(replaced[own], counts) for own, counts in map(overlay.postings, terms)]
        passages, counts = map(np.concatenate, zip(*found, strict=True))
        return passages[passages >= 0], counts[passages >= 0]

    def _lengths(self, passages: Ints) -> Ints:
        """Of some passages in rising order, as Whoosh rounds them."""
        codes, bounds = np.zeros(len(passages), np.uint8), passages.searchsorted(self._firsts)
        for shard in np.flatnonzero(np.diff(bounds)).tolist():
            own = slice(bounds[shard], bounds[shard + 1])
            codes[own] = self._shards[shard].length_codes[passages[own] - self._firsts[shard]]
        for overlay, replaced in self._overlays.items():
            asked = np.isin(replaced, passages)
            codes[block_of(passages, replaced[asked])] = overlay.length_codes[asked]
        return _LENGTHS[codes]
