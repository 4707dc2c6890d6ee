"""What is said alike matches alike, what differs stays apart, and nothing is hidden."""

import pytest

from sdr import Archive
from sdr.helpers.titles import title_from_name

ALIKE = [
    ["18%", "18 %", "eighteen percent", "18 per cent"],
    ["£7 million", "seven million pounds", "7 million pounds", "£7,000,000"],
    ["€12", "12€", "twelve euros"],
    ["6.25", "six point two five"],
    ["$2.5 billion", "two point five billion dollars"],
    ["F#", "F sharp"],
    ["NHS", "N H S", "N.H.S.", "N-H-S", "n. h. s."],
]
TEXT = """We use R, R++ and R# daily. It rose 4.9 then 9 then forty nine then nine.
The WHO asked who came. Who knows? It is a U S A trip for the U S team.
Voici l'usine, près d’Orléans et dell'Aquila. We got open A P I keys and ¥300 or $300."""


@pytest.fixture(scope="module")
def archive(tmp_path_factory):
    folder = tmp_path_factory.mktemp("typed")
    forms = [form for forms in ALIKE for form in forms]
    (folder / "alike.txt").write_text("\n".join(f"about {f} today" for f in forms), "utf-8")
    (folder / "text.txt").write_text(TEXT, "utf-8")
    archive = Archive(folder / "a.sdr")
    archive.add(folder)
    return archive


def heard(archive, query, **options):
    hits = archive.search(query, exact=True, literal=True, sort="date", **options)
    return [hit.heard for hit in hits]


@pytest.mark.parametrize("forms", ALIKE, ids=lambda forms: forms[0])
def test_what_is_said_alike_matches_alike(archive, forms):
    assert {form: len(heard(archive, form)) for form in forms} == dict.fromkeys(forms, len(forms))


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("R", ["R"]),
        ("R++", ["R++"]),
        ("R#", ["R#"]),
        ("9", ["9", "nine"]),
        ("4.9", ["4.9"]),
        ("4 9", []),
        ("$300", ["$300"]),
        ("£7", []),
        ("US", ["U S"]),
        ("usine", ["l'usine"]),
        ("Orleans", ["d’Orléans"]),
        ("Aquila", ["dell'Aquila"]),
    ],
)
def test_only_what_was_asked_for_matches(archive, query, expected):
    assert heard(archive, query) == expected


def test_case_is_matched_only_on_request(archive):
    assert heard(archive, "WHO") == ["WHO", "who", "Who"]
    for query in "WHO", "who", "Who":
        assert heard(archive, query, match_case=True) == [query]
    assert heard(archive, "Orléans", match_case=True) == ["d’Orléans"]
    assert len(archive.search("R++ OR R#", exact=True)) == 2


def test_signs_are_read_from_written_repairs_too(archive_of):
    archive = archive_of({"a.txt": "we like see sharp and we like C a lot"})
    archive.replace("see sharp", "C#")
    assert (heard(archive, "C#"), heard(archive, "C")) == (["see sharp"], ["C"])


def test_a_name_that_is_partly_spelled_out_is_offered_whole(archive_of, scores):
    scores["openapi"] = {"open": 0.5}
    archive = archive_of({"a.txt": "and we got open A P I keys for the team"})
    assert [(hit.kind, hit.heard) for hit in archive.search("OpenAPI")] == [
        ("repair", "open A P I")
    ]


def test_a_full_name_is_one_row_and_comes_first(archive_of, scores):
    scores.update({"ada lindqvist": {"adalinkfist": 0.9}, "ada": {"adalinkfist": 0.5}})
    files = {"a.txt": "so Ada and Ada and Ada", "b.txt": "it is Ada Lindqvist or adalinkfist now"}
    results = archive_of(files).search("Ada Lindqvist")
    assert [(hit.term, hit.heard) for hit in results] == [
        ("Ada Lindqvist", "Ada Lindqvist"),
        ("Ada Lindqvist", "adalinkfist"),
        *[("Ada", "Ada")] * 3,
    ]
    assert [term.exact for term in results.terms] == [1, 3, 0]
    assert (results.total, results.recordings, [*results.by_recording()]) == (5, 2, ["b", "a"])


def test_words_that_are_no_phrase_stay_words(archive_of, scores):
    scores["chad niger"] = {"chad and niger": 0.9}
    results = archive_of({"a.txt": "it is in Chad and Niger now"}).search("Chad Niger")
    assert (
        [term.term for term in results.terms] == [hit.heard for hit in results] == ["Chad", "Niger"]
    )


def test_the_summary_says_what_it_leaves_out(archive_of, scores):
    scores["tartu"] = {"in tattoo": 0.9, "tar to": 0.2}
    archive = archive_of({"a.txt": "it is in tattoo and not the tar to the tar to the east"})
    assert archive.search("Tartu").summary.splitlines()[1:] == [
        "  of each form, in tattoo: 1 of 1",
        "  2 more possible, tar to: 2 of 2",
    ]
    assert "more possible" not in archive.search("Tartu", possible=True).summary


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("Portugl", ["Did you mean Portugal (6)?"]),
        ("protugal", ["Did you mean Portugal (6)?"]),
        ('"in Portugl"', ["Did you mean in Portugal (6)?"]),
        ("Portugal", []),
        ("Portugai", []),  # written once, so merely rare
        ("Harbor", []),  # in the dictionary
        ("Watir", []),  # a name, and "water" is none
    ],
)
def test_a_typo_gets_a_suggestion_and_a_rare_name_none(archive_of, query, expected):
    text = "The harbour water in Portugal is calm. " * 3 + "We met Portugai. "
    text += "A harbour in Portugal has water. Ships in Portugal wait. Rain in Portugal fell."
    assert [*map(str, archive_of({"a.txt": text}).search(query).suggestions)] == expected


@pytest.mark.parametrize(
    ("name", "title"),
    [
        ("2021/05/2021-05-04-Storm-shuts-the-island-s-port", "Storm shuts the island's port"),
        ("talks/oral_history_12.en-GB", "oral history 12"),
        ("podcast/061", "podcast 061"),
        ("2021-05-04", "2021-05-04"),
    ],
)
def test_a_title_is_made_from_a_file_name(name, title):
    assert title_from_name(name) == title
