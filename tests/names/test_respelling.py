"""One decision for a name, from the library or from a spreadsheet."""

import csv
import io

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
    assert (report.repairs, exported(city), name.settled, name.mentions) == ([], before, True, 2)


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
        ({"spelling": "Belgorod", "forms": "Paris"}, "'Paris' is no form"),
        ({"spelling": "Belgorod", "id": "n0"}, "no longer listed"),
    ],
)
def test_a_faulty_sheet_writes_nothing(city, edited, cells, message):
    assert (message in edited(**cells).err, city.history()) == (True, [])
