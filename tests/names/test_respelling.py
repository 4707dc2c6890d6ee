"""One decision for a name, from the library or from a spreadsheet."""

import csv
import io
from pathlib import Path

import pytest

from sdr import QueryError, Respelling


def doubtful(archive):
    return [form.heard for name in archive.names(doubtful=True) for form in name.forms]


def test_one_decision_mends_every_form_and_is_one_run(city, named, exported):
    before = exported(city)
    report = city.respell([Respelling(named(city.names(), "Belgarod"), "Belgorod")])
    text = "".join(exported(city).values())
    assert (len(report.repairs), text.count("Belgorod"), text.count("Belgorod's")) == (5, 8, 2)
    assert (text.count("Belgrade"), [run.action for run in city.history()]) == (2, ["names"])
    assert "Belgarod" not in doubtful(city)
    assert named(city.names(), "Belgarod").settled
    city.undo()
    assert exported(city) == before and "Belgarod" in doubtful(city)


def test_an_unticked_form_is_left_and_becomes_a_name_of_its_own(city, named, exported):
    city.respell([Respelling(named(city.names(), "Belgarod"), "Belgorod", ["Belgarod"])])
    assert "".join(exported(city).values()).count("Belgarod") == 4
    assert [named(city.names(), heard).mentions for heard in ("Belgarod", "Belgorod")] == [4, 4]
    assert city.repair("Belgorod", confirm="belgarod").repairs == []


def test_a_name_that_is_right_is_settled_with_no_change(city, named, exported):
    before = exported(city)
    report = city.respell([Respelling(named(city.names(), "Belgrade"), "Belgrade")])
    name = named(city.names(), "Belgrade")
    assert (report.repairs + report.rejections, exported(city), name.settled, name.mentions) == (
        [],
        before,
        True,
        2,
    )


def test_a_second_decision_overrules_the_first(city, named, exported):
    for spelling in "Bélgorod", "Belgarod":
        city.respell([Respelling(named(city.names(), "Belgarod"), spelling)])
        assert "".join(exported(city).values()).count(spelling) == 8


def test_a_name_from_before_the_archive_changed_is_refused(city, named, write):
    name = named(city.names(), "Belgarod")
    with pytest.raises(QueryError, match="no form of"):
        city.respell([Respelling(name, "Belgorod", ["Paris"])])
    city.add(write({"-first.txt": "Some more words."}, "more"))
    with pytest.raises(QueryError, match="list the names again"):
        city.respell([Respelling(name, "Belgorod")])


@pytest.fixture
def edited(city, sdr, tmp_path):
    """Save the list, change the city's row as a person would, and apply it."""
    rows = [*csv.DictReader(io.StringIO(sdr("names", "--format=csv", "--archive", city.path).out))]

    def apply(encoding="utf-8", delimiter=",", **cells):
        with (tmp_path / "names.csv").open("w", encoding=encoding, newline="") as file:
            writer = csv.DictWriter(file, [*rows[0]], delimiter=delimiter)
            writer.writeheader()
            writer.writerows(row | cells if "Garod" in row["forms"] else row for row in rows[::-1])
        return sdr("names", "--apply", "names.csv", "--archive", city.path)

    return apply


@pytest.mark.parametrize(
    "how",
    [
        {"spelling": "Bélgorod"},
        {"name": "Bélgorod"},
        {"spelling": "Bélgorod", "encoding": "utf-16", "delimiter": "\t"},
        {"spelling": "Bélgorod", "encoding": "cp1252", "delimiter": ";"},
    ],
)
def test_an_edited_sheet_is_one_run(city, edited, exported, how):
    assert "Wrote 8 repairs" in edited(**how).out
    assert "".join(exported(city).values()).count("Bélgorod") == 8


def test_a_form_taken_out_of_the_sheet_is_left(city, edited, exported):
    edited(spelling="Belgorod", forms="Belgarod (4); Belgorod (3)")
    assert "bell Garod" in exported(city)["1.txt"] and "Belgarod" not in exported(city)["0.txt"]


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ({}, "has no decision"),
        ({"spelling": "???"}, "names.csv, line"),
        ({"spelling": "#NAME?"}, "a spreadsheet's error"),
        ({"spelling": "Belgorod", "forms": "Paris"}, "'Paris' is no form"),
        ({"spelling": "Belgorod", "id": "n0"}, "no longer listed"),
    ],
)
def test_a_faulty_sheet_writes_nothing(city, edited, cells, message):
    assert (message in edited(**cells).err, city.history()) == (True, [])


def test_a_sheet_keeps_an_apostrophe_that_belongs_to_the_name(city, edited, exported):
    edited(spelling="'t Belgorod")
    assert "flew to 't Belgorod" in exported(city)["0.txt"]


@pytest.mark.parametrize(
    ("heard", "listed", "mended"),
    [
        ("We use Github, and Github is up.", "GitHub", "We use GitHub, and GitHub is up."),
        ("we met scholz and scholz left", "Scholz", "we met Scholz and Scholz left"),
        ("I met José, and Jose met José.", "José", "I met José, and José met José."),
        ("In Turkey, and to Turkey, a turkey.", "Turkey", "In Turkey, and to Turkey, a turkey."),
    ],
)
def test_capitals_and_accents_are_mended_at_each_place(
    archive_of, register, exported, heard, listed, mended
):
    register(listed, [listed.lower() if heard.islower() else listed], "list")
    archive = archive_of({"a.txt": heard})
    archive.respell([Respelling(archive.names()[0], listed)])
    assert exported(archive)["a.txt"] == mended


@pytest.mark.parametrize("spelling", ["Belgarod", "Belgrad"])
def test_a_form_that_was_left_out_is_decided_by_itself(city, named, spelling):
    city.respell([Respelling(named(city.names(), "Belgarod"), "Belgorod", ["Belgarod"])])
    city.respell([Respelling(named(city.names(), "Belgarod"), spelling)])
    city.respell([Respelling(named(city.names(), "Belgorod"), "Bilhorod")])
    both = [named(city.names(), heard) for heard in ("Belgorod", "Belgarod")]
    assert [(n.name, n.mentions, n.settled) for n in both] == [
        ("Bilhorod", 4, True),
        (spelling, 4, True),
    ]


def test_a_name_that_was_already_replaced_can_be_settled(city, named, exported):
    city.replace("Belgrade", "Beograd")
    before = exported(city)
    city.respell([Respelling(named(city.names(), "Belgrade"), "Beograd")])
    assert (named(city.names(), "Belgrade").settled, exported(city)) == (True, before)


def test_a_row_is_split_between_two_people(people, named, exported):
    masa = named(people.names(), "Masa")
    iran, peso = masa.places[:3], masa.places[3:]
    people.respell([Respelling(masa, "Mahsa Amini", peso), Respelling(masa, "Sergio Masa", iran)])
    texts = exported(people)
    assert (texts["iran.txt"].count("Mahsa"), "hurts Masa," in texts["peso.txt"]) == (3, True)
    rows = [(n.name, n.mentions, n.settled, n.places) for n in people.names(matching="masa")]
    assert rows == [("Mahsa Amini", 3, True, []), ("Sergio Masa", 1, True, [])]


def test_one_spelling_merges_two_rows(people, register, write, named, exported):
    register("Shults", ["Shults"])
    people.add(write({"z.txt": "Then Mr Shults rose."}, "more"))
    both = [named(people.names(), heard) for heard in ("Schultz", "Shults")]
    people.respell([Respelling(name, "Olaf Scholz") for name in both])
    assert exported(people)["z.txt"] == "Then Mr Scholz rose."
    assert [name.mentions for name in people.names(matching="Scholz")] == [6]


def test_a_repair_that_is_held_back_does_not_keep_its_name_in_doubt(archive_of, register):
    register("Belgorod", ["bell Garod", "Belgarod"])
    archive = archive_of({"a.txt": "We rang the bell. Garod is not Belgarod."})
    report = archive.respell([Respelling(archive.names()[0], "Belgorod")])
    assert (len(report.repairs), len(report.held), doubtful(archive)) == (1, 1, [])


def test_a_sheet_leaves_everyday_words_that_came_after_it(
    archive_of, register, sdr, write, exported
):
    register("Rafah", ["Raffa", "rougher"])
    archive = archive_of({"a.txt": "From Raffa to rougher."})
    listed = sdr("names", "--format=csv", "--archive", archive.path).out
    Path("names.csv").write_text(listed.replace("Rafah,,", "Rafah,Rafah,"))
    archive.add(write({"b.txt": "A rougher road to Raffa."}, "more"))
    assert "passed over 'rougher'" in archive.respell("names.csv").notes[0]
    assert exported(archive)["b.txt"] == "A rougher road to Rafah."
