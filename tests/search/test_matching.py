"""What counts as an exact hit, and what a hit says."""

import pytest

VTT = """WEBVTT

00:00:01.000 --> 00:00:03.500
<v Anchor>Talks opened in São

00:00:03.500 --> 00:00:06.000
<v Anchor>Paulo, "Brazil's" largest city.
"""


def heard(archive, query):
    return [hit.heard for hit in archive.search(query, exact=True, literal=True)]


def test_a_phrase_matches_across_cues_whatever_the_case_and_accents(archive_of):
    (hit,) = archive_of({"news/day.vtt": VTT}).search('"SAO paulo"')
    assert (hit.recording, hit.word, hit.words) == ("news/day", 3, 2)
    assert (hit.start, hit.end, hit.speaker) == (1.0, 6.0, "Anchor")
    assert (hit.kind, hit.heard, hit.score, hit.evidence) == ("exact", "São Paulo", 1, None)
    assert hit.snippet == 'Talks opened in São Paulo, "Brazil\'s" largest city.'


def test_unknown_word_rows_keep_their_place(archive_of):
    rows = "call A 0.0 0.5 <unk> 0.2\ncall A 0.5 0.25 harbour 0.9\n"
    (hit,) = archive_of({"x.ctm": rows}).search("harbour")
    assert (hit.recording, hit.word, hit.start, hit.end) == ("call", 1, 0.5, 0.75)


def test_a_phrase_does_not_match_across_recordings(archive_of):
    assert heard(archive_of({"a.txt": "we saw new", "b.txt": "york today"}), "new york") == []


def test_possessives_and_plurals_are_the_word_itself(archive_of):
    archive = archive_of({"a.txt": "a convoy, two convoys, the convoy’s route, the convoys' end"})
    hits = archive.search("convoy")
    assert [hit.heard for hit in hits] == ["convoy", "convoys", "convoy’s", "convoys"]
    assert {hit.kind for hit in hits} == {"exact"}


@pytest.mark.parametrize(
    "forms",
    [
        ["COVID-19", "covid 19", "covid nineteen", "Covid19"],
        ["U.S.", "US"],
        ["R&D", "r and d", "R & D"],
        ["2020", "twenty twenty"],
        ["O'Brien", "OBrien", "O’Brien"],
        ["Zürich", "Zurich", "Zu\u0308rich"],
        ["Łódź", "lodz"],
        ["10,000", "10000", "ten thousand"],
    ],
)
def test_ways_of_writing_match_each_other(archive_of, forms):
    archive = archive_of({f"{n}.txt": f"about {form} today" for n, form in enumerate(forms)})
    for form in forms:
        assert len(heard(archive, form)) == len(forms), form


@pytest.mark.parametrize(
    ("query", "text"),
    [("new", "news"), ("well", "we'll"), ("19", "1973"), ("Hama", "Hamas"), ("pound", "9 pounds")],
)
def test_other_words_do_not_match(archive_of, query, text):
    assert heard(archive_of({"a.txt": f"the {text} here"}), query) == []


@pytest.mark.parametrize(
    ("text", "query"),
    [
        ("Сегодня в Херсоне идёт дождь, и жители города остаются дома.", "херсоне"),
        ("今天北京的天气很好，我们去公园散步。", "北京"),
        ("आज दिल्ली में बारिश हो रही है और लोग घर पर हैं", "दिल्ली"),
    ],
)
def test_other_scripts_are_searched_exactly_and_say_so(archive_of, text, query):
    results = archive_of({"a.txt": text}).search(query)
    assert [hit.kind for hit in results] == ["exact"]
    assert "built for English" in results.notes[0]


def test_repair_does_not_guess_in_another_language(archive_of):
    french = (
        "Les combats ont repris ce matin à Khartoume, où les habitants manquent toujours d'eau."
    )
    results = archive_of({"a.txt": french}).search("Khartoum", threshold=0)
    assert results.hits == []
    assert "built for English" in results.notes[0]


def test_background_text_informs_but_is_not_searched(archive_of, write):
    background = write({"wire.txt": "the harbour pilots went on strike"}, "wire")
    archive = archive_of({"a.txt": "nothing else happened"}, background=background)
    assert archive.search("harbour", threshold=0, exact=True).hits == []
    assert {hit.recording for hit in archive.search("harbor", threshold=0)} <= {"a"}
    assert "pilots" in [row.word for row in archive.context("harbour").context]


def test_results_as_a_dataframe(archive_of):
    archive = archive_of({"day.vtt": VTT})
    frame = archive.search("city").to_dataframe()
    assert frame[["recording", "word", "kind"]].to_numpy().tolist() == [["day", 7, "exact"]]
    assert list(archive.search("zebra").to_dataframe().columns) == list(frame.columns)


def test_an_apostrophe_may_be_left_out_unless_that_makes_another_name(archive_of):
    archive = archive_of({"a.txt": "Sainsbury's and America's banks, and the Americas"})
    assert [hit.heard for hit in archive.search("Sainsburys", exact=True)] == ["Sainsbury's"]
    assert [hit.heard for hit in archive.search("Americas", exact=True)] == ["Americas"]


def test_a_possessive_finds_its_word_but_a_contraction_does_not(archive_of):
    archive = archive_of({"a.txt": "the obrien plan, it says, and it's true"})
    assert heard(archive, "O'Brien's") == ["obrien"]
    assert heard(archive, "it's") == ["it's"]


@pytest.mark.parametrize("query", ["35", "500", "flight 50"])
def test_one_figure_is_never_repaired_to_another(archive_of, query):
    archive = archive_of({"a.txt": "It was 3.5 or 2,500 on the flight 15 that we took"})
    hits = archive.search(query, literal=True, threshold=0)
    assert [hit.heard for hit in hits if any(map(str.isdigit, hit.heard))] == []
