"""What all shards add up to. The writer works it out, so that a reader has only to map it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain, pairwise

import numpy as np

from sdr.helpers.arrays import Flags, Floats, Ints, end_to_end, offsets
from sdr.helpers.packed_texts import numbers_of, texts_at
from sdr.index.corpus.sounds import SoundTable
from sdr.index.corpus.spellings import Spellings
from sdr.index.shards.shard import Shard


@dataclass(frozen=True, eq=False)
class Summary:
    """Word ids are places in `vocabulary`, which is sorted."""

    vocabulary: Sequence[str]
    word_ids: Ints  # of each shard's words, one shard after another
    word_bounds: Ints  # where each shard's begin

    # Per word id.
    counts: Ints
    searched_counts: Ints
    log_counts: Floats  # of the searched text
    english: Floats
    in_dictionary: Floats
    capital_share: Floats  # how often capitalised mid-sentence; -1 where the archive cannot tell
    letters: Ints  # as `Spellings` keeps them
    lengths: Ints
    sounds: SoundTable

    # Per recording, the searched ones first.
    recording_starts: Ints
    recording_sizes: Ints

    # Per searched recording.
    recordings: Sequence[str]
    name_order: Ints  # its place among them by name
    in_english: Flags

    def ids_by_shard(self) -> list[Ints]:
        return [self.word_ids[low:high] for low, high in pairwise(self.word_bounds.tolist())]


def summarised(
    searched: Sequence[Shard],
    background: Sequence[Shard],
    earlier: Sequence[str] = (),
    known: Sequence[Ints | None] = (),
) -> Summary:
    """`known` gives each shard's words as places in an `earlier` vocabulary, or None if it is new.

    Only the words of new shards are then read, which keeps adding an episode cheap.
    """
    shards = [*searched, *background]
    vocabulary, ids = _merged_words(shards, earlier, known or [None] * len(shards))

    def summed(columns: Iterable[Ints]) -> Ints:
        total = np.zeros(len(vocabulary), np.int64)
        for own, column in zip(ids, columns, strict=False):
            np.add.at(total, own, column.astype(np.int64))
        return total

    searched_counts = summed(np.diff(shard.word_offsets) for shard in searched)
    tells = summed(shard.case_tells for shard in shards)
    capitals = summed(shard.capitals for shard in shards)
    usual = capitals.sum() / max(tells.sum(), 1)  # stands in where there is little to go on

    # Every shard that holds a word says the same of it, so one of them is asked.
    english, in_dictionary = np.zeros((2, len(vocabulary)), np.float32)
    unasked, asked = np.ones(len(vocabulary), bool), []
    for shard, own in zip(shards[::-1], ids[::-1], strict=True):
        local = np.flatnonzero(unasked[own])
        words = own[local]
        unasked[words] = False
        english[words], in_dictionary[words] = shard.english[local], shard.in_dictionary[local]
        asked.append((shard, local, words))

    spellings = Spellings(vocabulary)
    recordings = [name for shard in searched for name in shard.recordings]
    firsts = offsets([len(shard.tokens) for shard in shards])
    return Summary(
        vocabulary=vocabulary,
        word_ids=np.concatenate([np.zeros(0, np.int32), *ids]),
        word_bounds=offsets([len(own) for own in ids]),
        counts=summed(np.diff(shard.word_offsets) for shard in shards),
        searched_counts=searched_counts,
        log_counts=np.log(np.maximum(searched_counts, 1)),
        english=english,
        in_dictionary=in_dictionary,
        capital_share=np.where(tells > 0, (capitals + 0.5 * usual) / (tells + 0.5), -1),
        letters=spellings.letters,
        lengths=spellings.lengths,
        sounds=SoundTable.merged(asked, len(vocabulary)),
        recording_starts=end_to_end(
            shard.recording_tokens[:-1] + first
            for shard, first in zip(shards, firsts, strict=False)
        ),
        recording_sizes=end_to_end(np.diff(shard.recording_tokens) for shard in shards),
        recordings=recordings,
        name_order=np.argsort(np.argsort(np.array(recordings, object))),
        in_english=end_to_end(shard.recording_in_english for shard in searched) > 0,
    )


def _merged_words(
    shards: Sequence[Shard], earlier: Sequence[str], known: Sequence[Ints | None]
) -> tuple[list[str], list[Ints]]:
    """The vocabulary, and the ids in it of each shard's words."""
    is_held = np.zeros(len(earlier), bool)
    for own in known:
        if own is not None:
            is_held[own] = True
    held = texts_at(earlier, np.flatnonzero(is_held))
    unknown = [shard for shard, own in zip(shards, known, strict=True) if own is None]
    new = {"", *chain.from_iterable(shard.vocabulary for shard in unknown)}.difference(held)
    vocabulary = sorted([*held, *new])
    number = numbers_of(vocabulary).__getitem__
    moved = np.zeros(len(earlier), np.int32)
    moved[is_held] = np.fromiter(map(number, held), np.int32)
    return vocabulary, [
        np.fromiter(map(number, shard.vocabulary), np.int32) if own is None else moved[own]
        for shard, own in zip(shards, known, strict=True)
    ]
