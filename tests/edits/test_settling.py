"""Which verdicts stand as decisions on names, and what ends them."""

import sqlite3
from contextlib import closing

import pytest

from sdr.index.snapshot import standing_names


@pytest.fixture
def archive(archive_of):
    return archive_of(
        {
            "a.txt": "The envoy reached Belgarod by ferry. Now Belgarod's harbour is shut.",
            "b.txt": "A ferry left Belgarod today, with erm a Belgrade crew.",
        }
    )


def decided(archive):
    return {each.name: each for each in standing_names(archive._snapshot())}


def test_a_replacement_stands_with_its_company_until_it_is_undone(archive):
    archive.replace("Belgarod", "Bilhorod")
    archive.remove("a")
    (name,) = decided(archive).values()
    assert (name.heard, name.left, name.mentions) == ({"Bilhorod": {("belgarod",): 3}}, {}, 3)
    assert (name.company["ferry"], name.company["crew"], "the" in name.company) == (3, 1, False)
    assert (name.before, name.after["harbour"]) == ({"reached": 1, "now": 1, "left": 1}, 1)
    archive.undo()
    assert decided(archive) == {}


def test_ordinary_words_and_single_places_are_no_decisions(archive):
    archive.replace("erm", "")
    archive.replace("ferry", "boat")
    archive.replace("Belgarod", "Bilhorod", recording="a")
    assert decided(archive) == {}


def test_a_review_counts_what_was_accepted_and_rejected(archive, scores):
    scores["bilhorod"] = {"belgarod": 0.9, "belgrade": 0.7}
    *right, wrong = archive.search("Bilhorod", sort="date").hits
    archive.review(accept=right, reject=[wrong])
    name = decided(archive)["Bilhorod"]
    assert (name.mentions, name.left) == (len(right), {"Bilhorod": {("belgrade",): 1}})


def test_a_spelling_that_was_overruled_no_longer_stands(archive):
    archive.replace("Belgarod", "Bilhrood")
    archive.replace("Belgarod", "Belgrade", recording="b")
    assert decided(archive)["Bilhrood"].mentions == 2
    archive.replace("Belgarod", "Bilhorod")
    assert [*decided(archive)] == ["Bilhorod"]
    archive.undo()
    assert [*decided(archive)] == ["Bilhrood"]


def test_a_damaged_decision_is_found_by_a_check(archive):
    archive.replace("Belgarod", "Bilhorod")
    with closing(sqlite3.connect(archive.path / "archive.sqlite")) as store, store:
        store.execute("UPDATE settlements SET counts = '[1]'")
    assert "a decision on a name is unreadable" in archive.check()[0]
