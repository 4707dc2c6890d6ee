"""The Whoosh index of passages, one per shard, and BM25 scores over all of them."""

import math
import weakref
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

import numpy as np

from sdr.arrays import block_of
from sdr.index.safe_whoosh import analysis, fields, index, reading, restricted, scoring
from sdr.index.shard import Shard

FOLDER = "whoosh"
_BM25 = scoring.BM25F()


def write_passages(shard: Shard, folder: Path) -> None:
    """Document n is the shard's passage n. Phrases are matched in the token arrays instead."""
    schema = fields.Schema(
        text=fields.TEXT(analyzer=analysis.RegexTokenizer(r"\S+"), phrase=False),
        recording=fields.ID(stored=True),
        word=fields.STORED(),
    )
    (folder / FOLDER).mkdir()
    starts = shard.passage_tokens
    recordings = block_of(shard.recording_tokens, starts)
    first_words = shard.source_words[starts] - shard.recording_words[recordings]
    vocabulary = np.array(shard.vocabulary, object)
    passages = np.split(shard.tokens, starts)[1:]
    with index.create_in(str(folder / FOLDER), schema).writer(limitmb=512) as writer:
        for tokens, recording, word in zip(passages, recordings, first_words, strict=True):
            writer.add_document(
                text=vocabulary[tokens[tokens > 0]].tolist(),
                recording=shard.recordings[recording],
                word=int(word),
            )


class Passages:
    """Passages are numbered through the shards, as in `Corpus.passage_starts`."""

    def __init__(self, folders: Sequence[Path]) -> None:
        with restricted():
            readers = [
                index.open_dir(str(folder / FOLDER), readonly=True).reader() for folder in folders
            ]
            self._reader = reading.MultiReader(readers)
            weakref.finalize(self, self._reader.close)
            self.count: int = self._reader.doc_count_all()
            self._mean_length = self._reader.field_length("text") / max(self.count, 1)

    def scores(self, terms: Iterable[str], weights: Mapping[int, float]) -> dict[int, float]:
        """BM25 for one query word, per passage.

        Its frequency is that of the indexed `terms` plus the `weights`, which count phrases as
        one and repairs by their probability.
        """
        frequencies: Counter[int] = Counter()
        frequencies.update(weights)
        with restricted():
            for term in terms:
                if ("text", term) in self._reader:
                    frequencies.update(dict(self._reader.postings("text", term).items_as("weight")))
            holders = sum(min(frequency, 1) for frequency in frequencies.values())
            idf = math.log(max(self.count, 1) / (holders + 1)) + 1
            length = self._reader.doc_field_length
            return {
                passage: scoring.bm25(
                    idf, frequency, length(passage, "text"), self._mean_length, _BM25.B, _BM25.K1
                )
                for passage, frequency in frequencies.items()
            }
