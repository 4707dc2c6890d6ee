"""Glossaries that pair wrong spellings with right ones."""

import os
import sys
from pathlib import Path

import pytest

from sdr import InputError
from sdr.cli.options import glossary_in
from sdr.transcripts.lists import read_cells
from sdr.transcripts.pair_lists import pairs_in


@pytest.fixture
def pairs(write):
    def read(name, text):
        path = write({name: text}) / name
        return pairs_in(read_cells(path, []), path, [])

    return read


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.csv", "Wrong,Right\nLeedom,Leadham\nLeedham,Leadham"),
        ("a.csv", "Our list;;\nCorrect spelling;Note;Heard as\nLeadham;mayor;Leedom|Leedham"),
        ("a.tsv", "term\treplace with\nLeedom\tLeadham\nLeedham\tLeadham\nopen\t"),
        ("a.csv", "from,to\nLeedom,Leadham\nLeedham,Leadham"),
        ("a.txt", "incorrect, correct\nLeedom, Leadham\nLeedham, Leadham"),
        ("a.txt", "# ours\nLeedom -> Leadham\nLeedham → Leadham"),
        ("a.txt", "Leedom, Leedham => Leadham"),
        ("a.csv", "name,misheard\nLeadham,Leedom; Leedham"),
    ],
)
def test_pairs_as_people_keep_them(pairs, name, text):
    assert pairs(name, text) == [("Leedom", "Leadham"), ("Leedham", "Leadham")]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.txt", "Leadham\nLee, Ann\nWrong Way"),
        ("a.csv", "Leadham,the mayor\nOuse,a river"),
        ("a.csv", "term,from,to\nLeadham,1990,1994"),
        ("a.csv", "term,correct\nLeadham,yes"),
        ("a.csv", "term,plural\nsluice,sluices"),
    ],
)
def test_terms_beside_notes_are_no_pairs(pairs, name, text):
    assert pairs(name, text) is None


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.csv", "Leedom,Leadham\nOoze,Ouse", "nothing says which is right"),
        ("a.csv", "A,B\nLeedom,Leadham", "nothing says which is right"),
        ("a.csv", "wrong,ours\na rock,Iraq", "nothing says which is right"),
        ("a.txt", "Leedom = Leadham", "nothing says which is right"),
        ("a.csv", "wrong,right\nOoze,Ouse\nooze,Oise", "both 'Ouse' and 'Oise'"),
        ("a.csv", "wrong,right\nLodge,?ód?", "lost letters"),
    ],
)
def test_an_unclear_list_is_refused(pairs, name, text, message):
    with pytest.raises(InputError, match=message):
        pairs(name, text)


def test_a_spelling_in_another_code_page_is_refused(tmp_path):
    (tmp_path / "a.csv").write_bytes("wrong,right\nMiwosh,Miłosz".encode("cp1250"))
    with pytest.raises(InputError, match=r"code page|UTF-8"):
        glossary_in(tmp_path / "a.csv")


@pytest.mark.skipif(sys.platform == "win32", reason="it has no /dev/fd")
def test_a_glossary_may_come_through_a_pipe():
    reading, writing = os.pipe()
    os.write(writing, b"Leadham\n")
    os.close(writing)
    assert glossary_in(Path(f"/dev/fd/{reading}")) == (["Leadham"], [])
    os.close(reading)


def test_a_list_of_pairs_is_one_run(archive_of, write, sdr, exported):
    archive = archive_of({"a.txt": "Mayor Leedom met Leadham at Leedom Hall, by the Ooze."})
    rows = "wrong,right\nLeedom,Leadham\nLeedom Hall,Leedon Hall\nOoze,Ouse\nOuse,Oise\nTame,Thame"
    done = sdr("repair", "--terms", write({"a.csv": rows}) / "a.csv", "--archive", archive.path)
    assert exported(archive)["a.txt"] == "Mayor Leadham met Leadham at Leedon Hall, by the Ouse."
    assert "2 wrong spellings stand nowhere" in done.err and len(archive.history()) == 1
