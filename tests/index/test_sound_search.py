import pytest
from hypothesis import given
from hypothesis import strategies as st

from sdr.index.sound_search import Beam, similar_spans
from sdr.phonetics.alignment import align
from sdr.phonetics.costs import articulatory_costs
from sdr.phonetics.phones import PHONES

COSTS = articulatory_costs()


def plain_costs(corpus, said, longest):
    """Align the query with every span of the first recording, one at a time."""
    tokens = corpus.shards[0].tokens[:140].tolist()
    spans = {tuple(tokens[i : i + n]) for i in range(140) for n in range(1, longest + 1)}
    sounds = {span: corpus.sounds.likeliest(span) for span in spans if 0 not in span}
    return {span: align(said, heard, COSTS).cost for span, heard in sounds.items()}


@given(st.lists(st.integers(0, len(PHONES) - 1), min_size=3, max_size=7).map(bytes))
def test_a_wide_beam_finds_nothing_worse_than_a_plain_search(bulletins, said):
    corpus = bulletins._snapshot().corpus
    found = similar_spans(corpus, said, COSTS, Beam(3, 5, 5000, 0.2, 0))
    plain = plain_costs(corpus, said, 3)
    assert next(iter(found.values())).cost <= min(plain.values()) + 1e-4
    for words, span in found.items():
        assert span.high[0] - span.low[0] == len(corpus.find([corpus.vocabulary[w] for w in words]))
        if (corpus.sounds.variants[list(words)] == 1).all():
            expected = align(said, corpus.sounds.likeliest(words), COSTS).cost
            assert span.cost == pytest.approx(expected, abs=1e-4)
