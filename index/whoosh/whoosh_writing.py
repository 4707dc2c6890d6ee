"""Write a Whoosh index of passages from token arrays.

`add_document` would sort every posting in Python, which takes most of an indexing run. Here
numpy sorts them, and Whoosh's own codec writes each term's as one block.
"""

from array import array
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain, pairwise
from pathlib import Path
from typing import Any

import numpy as np

from sdr.helpers.arrays import Ints, block_of, changes, expand, offsets
from sdr.index.shards.shard import Shard
from sdr.index.whoosh.passages import FOLDER, schema
from sdr.index.whoosh.safe_whoosh import index, whoosh3


@dataclass(frozen=True, eq=False)
class Documents:
    """Document n is the nth passage."""

    vocabulary: Sequence[str]  # sorted; id 0 is padding
    tokens: Ints
    bounds: Ints  # where each begins in `tokens`, and where the last ends
    recordings: list[str]
    words: list[int]  # each one's first source word

    @classmethod
    def of_shard(cls, shard: Shard) -> "Documents":
        starts = shard.passage_tokens
        recordings = block_of(shard.recording_tokens, starts)
        return cls(
            shard.vocabulary,
            shard.tokens,
            np.append(starts, len(shard.tokens)),
            [shard.recordings[number] for number in recordings.tolist()],
            (shard.source_words[starts] - shard.recording_words[recordings]).tolist(),
        )

    @classmethod
    def of_texts(
        cls, texts: Sequence[list[str]], recordings: list[str], words: list[int]
    ) -> "Documents":
        vocabulary, tokens = _numbered([*chain.from_iterable(texts)])
        return cls(vocabulary, tokens, offsets([len(text) for text in texts]), recordings, words)


def write_passages(documents: Documents, folder: Path) -> None:
    (folder / FOLDER).mkdir()
    positions, owners = expand(documents.bounds[:-1], documents.bounds[1:])
    terms = documents.tokens[positions]
    terms, owners = terms[terms > 0], owners[terms > 0]
    lengths = np.bincount(owners, minlength=len(documents.words))
    created = index.create_in(str(folder / FOLDER), schema())
    with created.writer(codec=whoosh3.W3Codec(compression=0)) as writer:
        stored = writer.perdocwriter
        rows = zip(documents.recordings, documents.words, lengths.tolist(), strict=True)
        for number, (recording, word, length) in enumerate(rows):
            stored.start_doc(number)
            stored.add_field("recording", None, recording, 0)
            stored.add_field("text", None, None, length)
            stored.add_field("word", None, word, 0)
            stored.finish_doc()
        writer.docnum, writer._added = len(lengths), len(lengths) > 0
        names, recordings = _numbered(documents.recordings)
        _write_field(writer, "recording", names, recordings, np.arange(len(lengths)), 0 * lengths)
        _write_field(writer, "text", documents.vocabulary, terms, owners, lengths)


def _numbered(values: list[str]) -> tuple[list[str], Ints]:
    ordered = sorted({"", *values})
    ids = {value: number for number, value in enumerate(ordered)}
    return ordered, np.array([ids[value] for value in values], np.int64)


def _write_field(
    writer: Any, name: str, vocabulary: Sequence[str], terms: Ints, owners: Ints, lengths: Ints
) -> None:
    if not len(terms):
        return
    keys, counts = np.unique(terms.astype(np.int64) * len(lengths) + owners, return_counts=True)
    terms, owners = np.divmod(keys, len(lengths))
    firsts = changes(terms)
    ids, weights = (
        array("I", owners.astype("I").tobytes()),
        array("f", counts.astype("f").tobytes()),
    )
    values = counts.astype(">u4").tobytes()
    blocks = zip(
        terms[firsts].tolist(),
        pairwise([*firsts.tolist(), len(terms)]),
        np.minimum.reduceat(lengths[owners], firsts).tolist(),
        np.maximum.reduceat(lengths[owners], firsts).tolist(),
        np.maximum.reduceat(counts, firsts).tolist(),
        strict=True,
    )
    fields = writer.fieldwriter
    fields.start_field(name, writer.schema[name])
    block = fields._postwriter
    for term, (low, high), shortest, longest, heaviest in blocks:
        fields.start_term(vocabulary[term].encode())
        block._ids, block._weights = ids[low:high], weights[low:high]
        block._values = [values[4 * low : 4 * high]]
        block._minlength, block._maxlength, block._maxweight = shortest, longest, float(heaviest)
        fields.finish_term()
    fields.finish_field()
