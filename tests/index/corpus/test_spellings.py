from hypothesis import given
from hypothesis import strategies as st
from rapidfuzz.distance import Indel

from sdr.index.corpus.spellings import Spellings

WORD = st.text("abcde0'é語", max_size=8)


@given(st.lists(WORD, min_size=1, max_size=40), WORD.filter(bool))
def test_the_letter_sets_rule_out_no_close_word(vocabulary, spelling):
    close = [n for n, w in enumerate(vocabulary) if Indel.normalized_distance(w, spelling) < 0.35]
    assert Spellings(vocabulary).within(spelling, 0.35)[0].tolist() == close
