import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from sdr.language import english

WORDS = ["", "the", "white", "house", "said", "zzyzxq"]


def test_the_bundled_model_is_used_wherever_pocketsphinx_is_pointed(monkeypatch, tmp_path):
    expected = english.log_probability("the")
    monkeypatch.setenv("POCKETSPHINX_PATH", str(tmp_path))
    english._model.cache_clear()
    assert english.log_probability("the") == expected > english.RARE


@given(st.lists(st.lists(st.integers(0, 5), min_size=2, max_size=6), min_size=1, max_size=8))
def test_rows_are_rated_as_each_would_be_alone(rows):
    padded = np.array([row + [1] * (6 - len(row)) for row in rows])
    rated = english.log_probabilities_in_rows(WORDS, padded, np.array([*map(len, rows)]) - 2)
    for row, found in zip(rows, rated.tolist(), strict=True):
        words = [WORDS[place] for place in row]
        assert found == english.log_probabilities(words[2:], words[:2]) + [0] * (6 - len(row))
