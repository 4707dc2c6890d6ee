import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from rapidfuzz.distance import Levenshtein

from sdr.phonetics.alignment import Aligner, Batch, align
from sdr.phonetics.confusions import count_confusions
from sdr.phonetics.costs import articulatory_costs, learned_costs, uniform_costs
from sdr.phonetics.phones import PHONES, encode

COSTS = articulatory_costs()
sounds = st.lists(st.integers(0, len(PHONES) - 1), max_size=8).map(bytes)


def test_iraq_against_a_rock_by_hand():
    alignment = align(encode("IH R AA K"), encode("AH R AA K"), COSTS)
    # One vowel for another: 0.15, and 0.3 each for 0.3 of height and 0.3 of backness.
    assert alignment.cost == pytest.approx(0.15 + 0.3 * 0.3 + 0.3 * 0.3)
    assert alignment.pairs[0] == tuple(encode("IH AH"))


def test_a_gap_by_hand():
    alignment = align(encode("IH R AA K"), encode("R AA K"), COSTS)
    assert alignment.cost == pytest.approx(0.8)
    assert alignment.pairs[0] == (PHONES.index("IH"), None)


def test_like_sounds_cost_less_than_unlike_ones():
    costs = [align(encode("M"), encode(other), COSTS).cost for other in ("N", "S", "AA")]
    assert costs[0] < costs[1] < costs[2]


@given(sounds, sounds)
def test_uniform_costs_give_the_levenshtein_distance(said, heard):
    assert align(said, heard, uniform_costs(len(PHONES))).cost == Levenshtein.distance(said, heard)


@given(sounds, st.lists(sounds, min_size=1, max_size=6), st.sampled_from([1, 160]))
def test_the_batch_aligner_matches_the_plain_one(said, heard, copies):
    distances = Aligner(said, COSTS).distances(Batch.of(heard * copies))
    assert distances == pytest.approx(
        [align(said, h, COSTS).cost for h in heard] * copies, abs=1e-4
    )


@given(sounds, sounds, sounds)
def test_aligning_word_by_word_is_aligning_the_whole(said, first, second):
    aligner = Aligner(said, COSTS)
    columns = aligner.advance(aligner.advance(aligner.start, Batch.of([first])), Batch.of([second]))
    assert columns[-1, 0] == pytest.approx(align(said, first + second, COSTS).cost, abs=1e-4)


def test_a_swallowed_neighbour_costs_only_the_overhang():
    heard = Batch.of([encode("W AO IH R AA K")])
    assert Aligner(encode("IH R AA K"), COSTS, 0.1).distances(heard) == pytest.approx(0.2, abs=1e-5)


def test_a_confusion_that_is_seen_becomes_cheap():
    pairs = [(encode("S AA L AH N"), encode(h)) for h in ["S AA L AH N", "F AA L AH N"] * 30]
    costs = learned_costs(count_confusions(pairs, COSTS))
    s, f, z = encode("S F Z")
    assert COSTS.substitution[s, f] > COSTS.substitution[s, z]
    assert costs.substitution[s, f] < costs.substitution[s, z]
    assert not np.diagonal(costs.substitution).any()
