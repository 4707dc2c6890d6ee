import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from sdr.repair.pair_evidence import _seen_elsewhere


@given(st.lists(st.integers(1, 5), min_size=2, max_size=4), st.integers(0, 999))
def test_words_are_counted_outside_their_own_group(sizes, seed):
    chance, side = np.random.default_rng(seed), np.arange(len(sizes)).repeat(sizes)
    slots, group = chance.integers(0, 6, (len(side), 3)), chance.integers(0, 3, len(side))

    def seen(place, around):
        others = slots[(side == around) & (group != group[place])]
        return [np.count_nonzero(others == word) for word in slots[place]]

    target, places = side[-1], range(len(side))
    assert [counts.tolist() for counts in _seen_elsewhere(slots, side, group)] == [
        [seen(place, target) for place in places],
        [seen(place, side[place]) for place in places],
        [[seen(place, form) for place in places[-sizes[-1] :]] for form in range(target)],
    ]
