from collections import Counter
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sdr.cooccur.counts import DEFAULT_WINDOW
from sdr.index.corpus.corpus import Corpus
from sdr.index.corpus.sound_search import Beam, similar_spans
from sdr.index.shards.building import build_shard
from sdr.phonetics.alignment import Aligner, align
from sdr.phonetics.costs import articulatory_costs
from sdr.phonetics.dictionary import dictionary_words
from sdr.phonetics.lexicon import Lexicon
from sdr.phonetics.phones import encode
from sdr.transcripts.pieces import Piece, assemble

COSTS = articulatory_costs()
WORDS = ["a", "car", "cart", "in", "on", "rock", "the", "to", "tomb", "tune"]
SOUNDS = dict(zip(WORDS, Lexicon().pronounce(WORDS), strict=True))
TEXTS = st.lists(st.lists(st.sampled_from(WORDS), min_size=1, max_size=12), min_size=1, max_size=3)
SAID = st.lists(st.sampled_from(encode("K AA R T UW M N AH IH")), min_size=3, max_size=8).map(bytes)


def plain_cost(said, span):
    readings = product(*(SOUNDS[word] for word in span))
    return min(align(said, b"".join(reading), COSTS).cost for reading in readings)


@given(TEXTS, SAID)
def test_a_wide_beam_finds_what_aligning_every_span_finds(texts, said):
    """A shard per text. A span counts only if it sounds closer than each of its parts."""
    transcripts = [assemble(str(n), [Piece(" ".join(text))]) for n, text in enumerate(texts)]
    shards = [build_shard([each], Lexicon(), DEFAULT_WINDOW) for each in transcripts]
    corpus = Corpus(shards, [], DEFAULT_WINDOW)
    counts = Counter(
        tuple(text[at : at + n])
        for text in texts
        for n in (1, 2, 3)
        for at in range(len(text) - n + 1)
    )
    costs = {span: plain_cost(said, span) for span in counts}
    found = {
        tuple(corpus.vocabulary[word] for word in words): span
        for words, span in similar_spans(corpus, said, COSTS, Beam(3, 500, 500, 0.2, 0)).items()
    }
    for words, span in found.items():
        assert span.cost == pytest.approx(costs[words], abs=1e-4)
        assert (span.ranges[1] - span.ranges[0]).sum() == counts[words]
    for span, cost in costs.items():
        parts = {span[at : at + n] for n in range(1, len(span)) for at in range(len(span))} - {span}
        if all(cost < costs[part] - 1e-4 for part in parts):
            assert span in found


def test_the_trees_give_every_word_the_cost_that_it_has_alone():
    """More words than one tree holds, and some that begin alike for longer than is compared."""
    words = [*dictionary_words()[::200], "internationalization", "internationalize", "語"]
    shard = build_shard([assemble("a", [Piece(" ".join(words))])], Lexicon(), DEFAULT_WINDOW)
    corpus, said = Corpus([shard], [], DEFAULT_WINDOW), encode("N AE SH AH N AH L")
    size = len(corpus.vocabulary)
    alone = Aligner(said, COSTS).distances(corpus.sounds.of_words(np.arange(size)))
    best = similar_spans(corpus, said, COSTS, Beam(1, 300, 1, 0.2, 0))
    assert [word for (word,) in best] == alone.argsort(kind="stable")[:300].tolist()
    assert len(corpus.sounds.forwards[2]) > 3
