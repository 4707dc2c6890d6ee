"""Networks made of several hypotheses."""

from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sdr.errors import InputError
from sdr.transcripts.reading import read_transcripts
from sdr.transcripts.sources import Source
from sdr.transcripts.voting import line_up


def nbest(text):
    return read_transcripts(text.encode(), Source(Path("list"), "list"), "nbest").transcripts


@given(st.lists(st.lists(st.sampled_from("abc"), max_size=6), min_size=1, max_size=4))
def test_each_hypothesis_is_a_path_through_the_network(hypotheses):
    columns = line_up(hypotheses)
    assert all(map(any, columns))
    for row, words in enumerate(hypotheses):
        assert [column[row] for column in columns if column[row]] == words


def test_the_first_hypothesis_is_the_best_path_and_the_others_vote():
    (transcript,) = nbest("a-b-2 the fare\na-b-1 the fair\na-b-3 the low fare\n")
    assert (transcript.recording, transcript.words) == ("a-b", ["the", "fair"])
    words = [[word for word, _ in slot.entries] for slot in transcript.alternatives.slots]
    assert words[0] == ["the"]
    assert {"fare", "low"} <= {word for slot in words[1:] for word in slot[1:]}


def test_an_id_without_a_rank_is_refused():
    with pytest.raises(InputError, match="line 2: 'b' has no rank"):
        nbest("a-1 yes\nb no\n")
