import pickle
import zlib

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from sdr.helpers.packed_texts import PackedTexts, numbers_of, texts_at

TEXT = st.text(st.sampled_from("ab\0\né語\udc80"), max_size=4)
SAME_HASH = ["plumless", "buckeroo"]


@given(st.lists(TEXT, unique=True, max_size=20), TEXT, st.slices(20))
@example(SAME_HASH, "", slice(None))
@example(SAME_HASH[:1], SAME_HASH[1], slice(None))
def test_they_behave_as_a_list_and_a_dict_do(texts, other, part):
    assert len({zlib.crc32(text.encode()) for text in SAME_HASH}) == 1
    packed = pickle.loads(pickle.dumps(PackedTexts.of(texts)))
    places = np.arange(len(texts))[::-1]
    assert (list(packed), packed[part], len(packed)) == (texts, texts[part], len(texts))
    assert [packed[place] for place in range(-len(texts), len(texts))] == 2 * texts
    assert texts_at(packed, places) == texts[::-1]
    for place in len(texts), -len(texts) - 1:
        with pytest.raises(IndexError):
            packed[place]
    numbers, plain = numbers_of(packed), numbers_of(texts)
    assert dict(numbers) == plain
    assert numbers.get(other, -1) == plain.get(other, -1)
    assert ({other} <= numbers.keys(), other in packed) == (other in texts, other in texts)
