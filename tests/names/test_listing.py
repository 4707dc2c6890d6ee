"""The rows of a register, with decisions laid over them."""

import json
from dataclasses import replace

import pytest

from sdr import QueryError, Respelling
from sdr.names.operations import listing_of

LATER = {"later.txt": "In Berlin the chancellor Olaf Schultz and Olaf Scholz. Mr Schultz left."}


def test_a_row_has_a_full_name_and_short_forms(people, sdr):
    table = sdr("names", "--doubtful", "--archive", people.path).out
    assert "Olaf Scholz (from world news): 5 mentions in 1 recording, about 2 wrong" in table
    assert "for short: Scholz 1, Olaf 1" in table and "Masa (a guess)" in table
    row = json.loads(sdr("names", "--format", "jsonl", "--archive", people.path).out.split("\n")[0])
    assert row["places"][0] == {"recording": "berlin", "word": 3, "words": 2}
    assert row["short_forms"][0] == {
        "name": "Scholz",
        "places": [{"recording": "berlin", "word": 10, "words": 1}],
    }
    assert "Scholz (1); Olaf (1)" in sdr("names", "--format", "csv", "--archive", people.path).out


def test_a_filter_and_a_limit(people):
    assert [name.name for name in people.names(matching="SCHÜLTZ")] == ["Olaf Scholz"]
    assert (len(people.names(limit=1)), people.names(limit=1).total) == (1, 2)
    with pytest.raises(QueryError, match="limit"):
        people.names(limit=-1)


def test_ids_differ_between_namesakes_and_outlast_new_recordings(archive_of, register, write):
    register("Jordan", ["Jordan@a"])
    register("Jordan", ["Jordan", "Jordon"])
    archive = archive_of({"a.txt": "We saw Jordan.", "b.txt": "We saw Jordan."})
    ids = {name.places[0].recording: name.id for name in archive.names()}
    archive.add(write({"0.txt": "And Jordon too."}, "more"), compact=True)
    found = listing_of(archive._registrar()).by_id([ids["a"], ids["b"], "n0"])
    assert [{place.recording for place in name.places} for name in found] == [{"a"}, {"0", "b"}]


@pytest.mark.parametrize("is_first_removed", [False, True])
def test_only_later_mentions_return_under_the_settled_spelling(
    people, named, write, sdr, is_first_removed
):
    people.respell([Respelling(named(people.names(), "Schultz"), "Olaf Sholts")])
    assert [name.name for name in people.names(doubtful=True)] == ["Masa"]
    if is_first_removed:
        people.remove("berlin")
    said = sdr("index", write(LATER, "more"), "--archive", people.path).out
    assert "Met 3 mentions of settled names, 3 of them misspelled. `sdr repair --all`" in said
    later = named(people.names(doubtful=True), "Schultz")
    assert (later.name, later.source, later.mentions) == ("Olaf Sholts", "verdict", 3)
    assert [each.name for each in later.short_forms] == ["Sholts"]
    people.respell([Respelling(later, later.name)])
    assert [name.name for name in people.names(doubtful=True)] == ["Masa"]
    assert people.settled_names()[0].mentions == 8


def test_a_surname_alone_is_a_settled_name_only_in_its_company(people, register, named, write):
    people.respell([Respelling(named(people.names(), "Schultz"), "Olaf Scholz")])
    register("Schultz", ["Schultz@c"])
    register("Schultz", ["Schultz@d"])
    texts = (
        "The German coalition in Berlin backs its chancellor, Mr Schultz.",
        "Schultz sells coffee.",
    )
    people.add(write(dict(zip(["c.txt", "d.txt"], texts, strict=True)), "more"))
    names = {
        place.recording: name.name
        for name in people.names()
        for part in (name, *name.short_forms)
        for place in part.places
    }
    assert (names["c"], names["d"]) == ("Olaf Scholz", "Schultz")


def test_unattended_repairs_are_no_longer_wrong_and_can_be_overruled(people, named, exported):
    hits = people.search("Schultz", exact=True)
    people.apply([replace(hit, term="Scholz", kind="repair", score=0.99) for hit in hits])
    name = named(people.names(), "Schultz")
    assert (name.mentions, name.expected_errors, name.settled) == (5, 0.8, False)
    people.respell([Respelling(name, name.name, name.short_forms[0].places)])
    text = exported(people)["berlin.txt"]
    assert (text.count("Olaf Scholz"), "Mr Schultz's" in text) == (3, True)
    assert people.info().recordings[0].unreviewed == 0


def test_a_decision_on_one_word_leaves_the_other_in_doubt(archive_of, register):
    register("Anna Okonko", ["Anna Okonko", "Hannah Okonko"])
    archive = archive_of({"a.txt": "We met Anna Okonko, and then Hannah Okonko."})
    archive.replace("Hannah", "Anna")
    assert [(name.name, name.source) for name in archive.names()] == [("Anna Okonko", "archive")]
    archive.replace("Okonko", "Okonkwo")
    assert [(name.name, name.settled) for name in archive.names()] == [("Anna Okonkwo", True)]


def test_a_few_verdicts_do_not_rename_a_known_name(people, named):
    people.replace("Olafschultz", "Ola Shults")
    rows = [named(people.names(), heard) for heard in ("Schultz", "Olafschultz")]
    assert [(row.name, row.mentions) for row in rows] == [("Olaf Scholz", 4), ("Ola Shults", 1)]


def test_forms_that_differ_in_accents_are_ticked_apart(archive_of, register, exported):
    register("Köhn", ["Köhn"])
    archive = archive_of({"a.txt": "We met Köhn, Köhn's son and Kohn."})
    (name,) = archive.names()
    assert [(form.heard, form.count) for form in name.forms] == [("Köhn", 2), ("Kohn", 1)]
    archive.respell([Respelling(name, "Kühn", ["Kohn"])])
    assert exported(archive)["a.txt"] == "We met Kühn, Kühn's son and Kohn."


def test_a_name_that_another_was_once_heard_as_keeps_its_heading(archive_of, register):
    register("Milei", ["Milay", "Miller@a"])
    register("Miller", ["Miller"], "world")
    texts = "In Argentina, Milay cut the peso, and Miller won.", "A play by Miller opens tonight."
    archive = archive_of(dict(zip(["a.txt", "b.txt"], texts, strict=True)))
    archive.respell([Respelling(archive.names()[0], "Milei")])
    assert [(n.name, n.settled) for n in archive.names()] == [("Milei", True), ("Miller", False)]
