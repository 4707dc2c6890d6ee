"""Which names an archive holds, and how each is best spelled."""

import json

import pytest

from sdr import Archive, QueryError, Respelling
from sdr.names import seed_searches


@pytest.fixture
def city(story, scores):
    forms = {"belgarod": 0.9, "bell garod": 0.8, "belgrade": 0.1}
    scores["belgorod"], scores["belgarod"] = forms, {"belgorod": 0.9, "bell garod": 0.8}
    return story


def test_split_and_misspelled_forms_are_one_name_and_another_stays_apart(city, named):
    names = city.names()
    name = named(names, "Belgarod")
    counts = {form.heard: form.count for form in name.forms}
    assert counts == {"Belgarod": 4, "Belgorod": 3, "bell Garod": 1}
    assert (name.mentions, name.recordings) == (8, 2)
    assert ("1", 11, 2, "bell Garod") in name.places
    assert named(names, "Belgrade").mentions == 2
    assert {"cartoon", "envoy", "Garod"}.isdisjoint(each.name for each in names)
    assert city.names(doubtful=True)[0] == name


def test_each_place_holds_its_form(bulletins, tmp_path):
    copy = Archive(tmp_path / "copy.sdr")
    copy.add([each.source for each in bulletins.info().recordings])
    names, seen = copy.names(), set()
    assert len(names) > 10 and "no capitals" in names.notes[0]
    texts = {each.recording: copy.transcript(each.recording) for each in copy.info().recordings}
    words = {n: [w.heard for p in t.paragraphs for w in p.words] for n, t in texts.items()}
    for recording, word, size, heard in (place for name in names for place in name.places):
        assert heard in " ".join(words[recording][word : word + size])
        assert (recording, word) not in seen
        seen.add((recording, word))


def test_the_best_spelling_comes_from_a_verdict_then_a_list_then_the_catalogue(
    city, named, scores, write
):
    def best(**options):
        name = named(city.names(**options), "Belgarod")
        return name.name, name.source

    assert best()[1] in ("dictionary", "archive")
    records = write({"records.csv": "recording,description\n0,News of Belgarod\n"}, "side")
    city.add(metadata=records / "records.csv")
    assert best() == ("Belgarod", "catalogue")
    scores["bilhorod"] = dict.fromkeys(["belgorod", "belgarod"], 0.7)
    assert best(terms=["Bilhorod"]) == ("Bilhorod", "list")
    city.respell([Respelling(named(city.names(), "Belgarod"), "Belgorod")])
    assert best(terms=["Bilhorod"]) == ("Belgorod", "verdict")


def test_a_full_name_that_ran_together_is_listed(archive_of, scores, named):
    scores["keir starmer"] = {"kirstarma": 0.9}
    lines = ["We asked Keir Starmer why."] * 3 + ["Then we met Kirstarma at home."] * 2
    name = named(archive_of({"a.txt": "\n".join(lines)}).names(terms="Keir Starmer"), "Kirstarma")
    assert (name.name, name.mentions) == ("Keir Starmer", 2)


def test_only_what_is_new_is_searched_again(city, named, write, monkeypatch):
    searched, find = [], seed_searches.find

    def noting(snapshot, term, judge):
        searched.append(term.text)
        return find(snapshot, term, judge)

    monkeypatch.setattr(seed_searches, "find", noting)
    monkeypatch.setattr(seed_searches, "_MOST_RENEWED", 0)
    city.add(write({"long.txt": "and so it went on and on. " * 200}, "more"))
    city.names()
    assert "belgarod" in searched
    again = Archive(city.path).names(progress=lambda *_: pytest.fail("worked out again"))
    assert named(again, "Belgarod").mentions == 8
    city.add(write({"next.txt": "Rain fell on Belgarod and on bell Garod."}, "next"))
    assert (named(city.names(), "Belgarod").mentions, city.check()) == (10, [])
    assert len(searched) == len(set(searched))


def test_damaged_or_unwritable_files_cost_only_time(city, read_only):
    first = list(city.names())
    for path in (city.path / "names").iterdir():
        path.write_bytes(path.read_bytes()[:200])
    with read_only(city.path):
        assert list(city.names()) == first
    assert list(city.names()) == first


def test_an_archive_without_names(archive_of, sdr):
    archive = archive_of({"a.txt": "it is"})
    assert sdr("names", "--archive", archive.path).out == "No names were found.\n"
    with pytest.raises(QueryError, match="limit"):
        archive.names(limit=-1)


def test_the_command_prints_a_table_and_json_lines(city, sdr):
    table = sdr("names", "--doubtful", "--limit", "1", "--archive", city.path)
    assert "8 mentions in 2 recordings" in table.out
    assert "Belgarod 4, Belgorod 3, bell Garod 1" in table.out
    lines = sdr("names", "--format", "jsonl", "--archive", city.path).out.splitlines()
    row = json.loads(lines[0])
    assert row["forms"][0] == {"heard": "Belgarod", "count": 4}
    assert row["places"][0] == {"recording": "0", "word": 4, "words": 1}


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (
            "We flew to Kiev. The mayor of Paris came.",
            "We flew to Paris. The mayor of Kiev came.",
        ),
        ("We flew to Kiev on Monday.", "We flew to Lviv on Monday."),
        ("we flew to kiev on monday.", "We flew to Kiev on Monday."),
    ],
)
def test_a_changed_file_of_the_same_size_is_listed_anew(archive_of, write, before, after):
    archive = archive_of({"z.txt": "Some other words."})
    archive.add(folder := write({"a.txt": before}, "changing"))
    archive.names()
    (folder / "a.txt").write_text(after)
    archive.add(folder)
    places = [place for name in archive.names() for place in name.places]
    assert places and all(after.split()[each.word].strip(".") == each.heard for each in places)


def test_a_commonplace_word_joins_a_name_only_when_sure(archive_of, scores, named):
    scores["anna"] = {"and": 0.6, "hannah": 0.9}
    archive = archive_of({"a.txt": "We met Anna and her son, with Hannah, to see Anna."})
    name = named(archive.names(terms=["Anna"]), "Anna")
    assert [form.heard for form in name.forms] == ["Anna", "Hannah"]
