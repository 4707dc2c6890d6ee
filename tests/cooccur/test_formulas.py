"""Each formula of the paper, on an example small enough to work by hand."""

from collections import Counter
from math import log

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sdr.cooccur.counts import count_windows
from sdr.cooccur.divergence import kl_divergence, near_probability
from sdr.cooccur.pmi import context_list, pmi


def counted(tokens, window):
    starts, others, counts = count_windows(np.array(tokens), max(tokens) + 1, window)
    return {
        (word, others[cell]): counts[cell]
        for word in range(max(tokens) + 1)
        for cell in range(starts[word], starts[word + 1])
    }


def test_a_window_reaches_half_its_size_each_way():
    assert counted([1, 2, 3, 1], 2) == {
        **{(1, 2): 1, (2, 1): 1, (2, 3): 1, (3, 2): 1, (3, 1): 1, (1, 3): 1}
    }
    assert counted([1, 2, 3, 1], 4)[1, 2] == 2


@given(st.lists(st.integers(0, 5), min_size=1, max_size=40), st.integers(2, 40))
def test_counts_match_a_plain_loop(tokens, window):
    plain = Counter(
        (x, y)
        for i, x in enumerate(tokens)
        for j, y in enumerate(tokens)
        if x and y and 0 < abs(i - j) <= window // 2
    )
    assert counted(tokens, window) == plain


def test_pmi():
    # p(x, y) = 4/100, p(x) = 5/100, p(y) = 10/100
    assert pmi(np.array([4]), 5, np.array([10]), 100) == pytest.approx([log(8)])


def test_context_is_ranked_by_pmi_not_by_count():
    together, counts = np.array([0, 9, 2, 1]), np.array([0, 90, 4, 6])
    ranked = context_list(together, 10, counts, length=5, min_together=2)
    assert ranked.words.tolist() == [2, 1]
    assert ranked.pmi == pytest.approx([log(5), log(1)])


def test_kl_divergence_sums_over_the_observed_words_only():
    p = near_probability(np.array([[5, 2, 9]]), 10)
    q = near_probability(np.array([[1, 4, 1]]), 8)
    observed = np.array([[True, True, False]])
    assert kl_divergence(p, q, observed) == pytest.approx([0.5 * log(4) + 0.2 * log(0.4)])


def test_windows_stay_within_a_recording(archive_of):
    archive = archive_of({"a.txt": "early harvest", "b.txt": "late frost"}, window=40)
    assert [row.word for row in archive.context("harvest").context] == ["early"]


def test_an_archive_gives_the_pmi_worked_by_hand(archive_of):
    archive = archive_of({"a.txt": "oil price rose and oil well fell while price held"}, window=2)
    context = {row.word: row.pmi for row in archive.context("oil").context}
    # Ten words, "oil" twice: "well" is seen once in all, "price" twice.
    assert context == pytest.approx({"well": log(5), "and": log(5), "price": log(2.5)})
