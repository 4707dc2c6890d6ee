"""What a repair writes, and what it leaves."""

import pytest

from sdr import QueryError

# What was heard, the words to replace, what was said, and how it must then read.
CASES = [
    ('in "cartoon," he said', "cartoon", "Khartoum", 'in "Khartoum," he said'),
    ("the cartoon's airport", "cartoon", "Khartoum", "the Khartoum's airport"),
    ("the Cartoon’s. Then", "cartoon", "Khartoum", "the Khartoum’s. Then"),
    ("the anti-cartoon-based mood", "cartoon", "Khartoum", "the anti-Khartoum-based mood"),
    ("a cartoon/cartoon route", "cartoon", "Al Khartoum", "a Al Khartoum/Al Khartoum route"),
    ("of (a rock) now", "a rock", "Iraq", "of (Iraq) now"),
    ("pro-a rock-bound ships", "a rock", "Iraq", "pro-Iraq-bound ships"),
    ("at jpmorgan, we", "jpmorgan", "J.P. Morgan", "at J.P. Morgan, we"),
    ("to parish, taxes.", "parish taxes", "Paris Texas", "to Paris, Texas."),
    ("the U.K. said so", "uk", "Ukraine", "the Ukraine said so"),
    ("in the U.K. Then", "uk", "Ukraine", "in the Ukraine. Then"),
    ("sold to acme ink.", "acme ink", "Acme Inc.", "sold to Acme Inc."),
    ("in Sa\u0303o Paule\u0301!", "paule", "Paulo", "in Sa\u0303o Paulo!"),
    ("their R&D budget", "and", "plus", "their R plus D budget"),
    ("we met iphone users", "iphone", "iPhone", "we met iPhone users"),
    ("a sack's analyst", "sack", "Sachs", "a Sachs analyst"),
    ("the parish's mayor", "parish", "Paris", "the Paris's mayor"),
]


@pytest.mark.parametrize("number", range(len(CASES)), ids=[case[0] for case in CASES])
def test_only_the_heard_words_change(cases, exported, number):
    _, heard, said, expected = CASES[number]
    cases.replace(heard, said, recording=str(number))
    assert exported(cases)[f"{number}.txt"] == expected
    hits = cases.search(f'"{said}" recording:{number}', exact=True).hits
    assert {hit.snippet for hit in hits} == {expected}


def test_a_common_noun_keeps_its_plural(archive_of, scores, exported):
    scores.update({"vaccine": {"vaxines": 0.9}, "khartoum": {"cartoons": 0.9}})
    archive = archive_of({"a.txt": "the vaxines are in cartoons"})
    archive.repair(["vaccine", "Khartoum"])
    assert exported(archive) == {"a.txt": "the vaccines are in Khartoum"}


@pytest.mark.parametrize(
    ("text", "heard", "term"),
    [
        ("the war interact goes on", "interact", "Iraq"),
        ("it is in the cartoon now", "the cartoon", "Khartoum"),
        ("he was in a car. Tomb raiders came", "car tomb", "Khartoum"),
        ("it is in car <unk> tomb now", "car tomb", "Khartoum"),
        ("ANNA: it is a car\nBOB: tomb it is", "car tomb", "Khartoum"),
        ("it is in new yolk now", "yolk", "New York"),
    ],
)
def test_a_repair_that_would_destroy_something_waits_for_review(
    archive_of, scores, text, heard, term
):
    scores[term.lower()] = {heard: 0.99}
    archive = archive_of({"a.txt": text})
    report = archive.repair(term)
    assert (report.run, report.repairs, [held.term for held in report.held]) == (None, [], [term])
    assert [hit.kind for hit in archive.search(term, literal=True)] == ["repair"]


def test_a_swallowed_neighbour_can_be_written_back(archive_of, scores, exported):
    scores["iraq"] = {"interact": 0.9}
    archive = archive_of({"a.txt": "the war interact, he said"})
    archive.review(reword=[(archive.search("Iraq").hits[0], "in Iraq")])
    assert exported(archive) == {"a.txt": "the war in Iraq, he said"}
    (hit,) = archive.search("Iraq")
    assert (hit.kind, hit.word, hit.words, hit.heard) == ("exact", 2, 1, "interact")


@pytest.mark.parametrize("text", ["?!", "red \x1b[31m", "long " * 50])
def test_what_is_no_word_is_not_written(cases, text):
    with pytest.raises(QueryError):
        cases.replace("cartoon", text)
