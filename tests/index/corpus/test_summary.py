import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from sdr.cooccur.counts import DEFAULT_WINDOW
from sdr.helpers.arrays import block_of
from sdr.index.corpus.corpus import Corpus
from sdr.index.corpus.summary import summarised
from sdr.index.shards.building import build_shard
from sdr.phonetics.lexicon import Lexicon
from sdr.transcripts.pieces import Piece, assemble

WORDS = st.sampled_from(["a", "Cart", "cart", "harbour", "on.", "rock", "tomb", "語", "?"])
RECORDING = st.lists(st.tuples(WORDS, st.sampled_from("AB")), min_size=1, max_size=6)
SHARDS = st.lists(st.lists(RECORDING, min_size=1, max_size=2), max_size=4)


def shards_of(texts):
    return [
        build_shard(
            [
                assemble(f"{n}-{m}", [Piece(word, speaker=speaker) for word, speaker in recording])
                for m, recording in enumerate(recordings)
            ],
            Lexicon(),
            DEFAULT_WINDOW,
        )
        for n, recordings in enumerate(texts)
    ]


def plain(value):
    if isinstance(value, np.ndarray):
        return value.tolist()
    if hasattr(value, "__dict__"):
        return {name: plain(part) for name, part in vars(value).items()}
    return [*map(plain, value)] if isinstance(value, tuple) else value


@settings(max_examples=30)
@given(SHARDS, st.integers(0, 4), st.integers(0, 4))
def test_an_earlier_summary_changes_nothing_but_the_work(texts, dropped, added):
    shards = shards_of(texts)
    before, after = shards[:added], shards[dropped:]
    earlier = summarised(before, [])
    known = dict(zip(before, earlier.ids_by_shard(), strict=True))
    updated = summarised(after[:2], after[2:], earlier.vocabulary, [*map(known.get, after)])
    assert plain(updated) == plain(summarised(after[:2], after[2:]))
    assert updated.vocabulary == sorted({"", *(w for shard in after for w in shard.vocabulary)})


@settings(max_examples=30)
@given(SHARDS)
def test_passages_are_numbered_through_the_searched_shards(texts):
    shards = shards_of(texts)
    corpus = Corpus(shards[:3], shards[3:], DEFAULT_WINDOW)
    starts = [
        start + first
        for shard, first in zip(corpus.searched, corpus.offsets, strict=False)
        for start in shard.passage_tokens.tolist()
    ]
    bounds = corpus.passage_bounds(np.arange(len(starts))).tolist()
    assert bounds == [starts, [*starts, corpus.searched_end][1:]]
    positions = np.arange(corpus.offsets[-1])
    assert corpus.passage_of(positions).tolist() == block_of(starts, positions).tolist()
    assert corpus.passage_recordings.tolist() == corpus.recording_of(starts).tolist()
