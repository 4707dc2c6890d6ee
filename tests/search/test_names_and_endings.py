"""Full names among other words, and words that are written with more than the query has."""

import pytest

NEWS = (
    "Today Okafor met Park Ji Us in the capital. They said that the US would pay, and the U.S. "
    "did. An anti-US march reached the park. Later Mr Park thanked us. So Park Ji Us left."
)


@pytest.mark.parametrize("query", ["Okafor Park Ji Us", "capital march Park Ji Us Okafor"])
def test_a_full_name_is_found_among_other_words(archive_of, query):
    results = archive_of({"a.txt": NEWS}).search(query, exact=True)
    names = [hit.match for hit in results if hit.term not in ("capital", "march")]
    assert names[:2] == ["Park Ji Us"] * 2
    assert sorted(names[2:]) == ["Okafor", "Park"]
    assert any("'Us' was taken as part of a name" in note for note in results.notes)


def test_a_name_needs_no_capitals(archive_of):
    results = archive_of({"a.txt": NEWS.lower()}).search("okafor park ji us", exact=True)
    assert [hit.match for hit in results if "us" in hit.match] == ["park ji us"] * 2


def test_a_word_that_is_the_same_within_the_name_is_kept(archive_of):
    archive = archive_of({"a.txt": "We saw the EU Council meet. Then the EU paid the council."})
    for query in "Eu Council", "EU council":
        assert "EU" in [hit.match for hit in archive.search(query, exact=True)]
    assert len(archive.search('EU Council "council"', exact=True)) == 3


FILES = {
    "marks.txt": "We sailed from Hawaiʻi to Hawai`i and then to Hawaii, and Hawai'i's coast was "
    "near Kaʻaʻawa. He read the Qurʾan. Well, we'll see what we're told, as we were.",
    "korean.txt": "부산에서는 부산물이 많다. 부산은 크고 부산까지 멀다. 사과와 나이가 있다.",
    "turkish.txt": "İzmir'de kaldık, İzmir'in kışı yağışlı. Sonra İzmir'dekiler okuldan geldi.",
    "french.txt": "Voici une porte fermée derrière laquelle dorment plusieurs chevaux fatigués.",
    "english.txt": "The man in the manner of the Mandela that is in Canada is a can of it.",
}


def test_a_word_is_found_through_marks_and_before_endings(archive_of):
    archive = archive_of(FILES)
    islands = ["Hawaiʻi", "Hawai`i", "Hawaii", "Hawai'i's"]
    expected = {
        **dict.fromkeys(["Hawaii", "Hawai‘i", "Hawai`i"], islands),
        "Kaaawa": ["Kaʻaʻawa"],
        '"the Quran"': ["the Qurʾan"],
        "well": ["Well"],
        "we're": ["we're"],
        "were": ["were"],
        "부산": ["부산에서는", "부산은", "부산까지"],
        "사": [],
        "나": [],
        "Izmir": ["İzmir'de", "İzmir'in", "İzmir'dekiler"],
        "okul": ["okuldan"],
        "port": [],
        "cana": [],
    }
    found = {q: [h.heard for h in archive.search(q, exact=True, sort="date")] for q in expected}
    assert found == expected
