import pytest

from sdr import PaperMethod, QueryError

BACKGROUND = {
    "one.txt": "Chirac's refusal on Iraq delays reconstruction.",
    "two.txt": "Reconstruction in Iraq meets Chirac's refusal.",
    "three.txt": "She threw a rock. The band played rock music and folk rock all night.",
}
SENTENCE = "Meanwhile the reconstruction of a rock proceeds despite Chirac's refusal to help."


@pytest.fixture
def archive(archive_of):
    return archive_of(BACKGROUND | {"news.txt": SENTENCE}, window=8)


def repairs(archive, **settings):
    hits = archive.search("Iraq", method=PaperMethod(**{"min_divergence": 0} | settings))
    return [hit for hit in hits if hit.kind == "repair"]


def test_the_reconstruction_of_a_rock(archive):
    (hit,) = repairs(archive, min_context=3)
    assert (hit.recording, hit.heard, hit.word, hit.words) == ("news", "a rock", 4, 2)
    assert set(hit.evidence.context_words) == {"reconstruction", "chirac's", "refusal"}


@pytest.mark.parametrize(
    ("window", "context", "found"), [(8, 3, 1), (8, 4, 0), (6, 3, 0), (6, 2, 1)]
)
def test_it_is_a_candidate_for_w_of_8_or_more_and_c_of_3_or_less(archive, window, context, found):
    assert len(repairs(archive, window=window, min_context=context)) == found


def test_kl_divergence_prunes(archive):
    # Each of three context words is near both "iraq"s and one of four "rock"s: 3 log 4 = 4.16.
    assert repairs(archive, min_context=3, min_divergence=4.1)[0].evidence.kl_divergence > 0
    assert repairs(archive, min_context=3, min_divergence=4.2) == []


def test_phonetic_distance_decides(archive):
    assert repairs(archive, max_distance=0.01) == []


def test_a_word_never_written_has_no_context_and_no_repairs(archive_of):
    assert archive_of({"news.txt": SENTENCE}).search("Iraq", method="paper").hits == []


@pytest.mark.parametrize("setting", [{"window": 1}, {"window": 41}, {"min_context": 0}])
def test_settings_out_of_range_are_refused(setting):
    with pytest.raises(QueryError):
        PaperMethod(**setting)
