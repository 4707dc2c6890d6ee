"""Files that are renamed, moved, damaged and put right."""

import pytest

from sdr import Archive

TALK = "Then Mr Pettigru opened the new sluice, and the mayor thanked all who had dug it."
OTHER = "Rain is due on Friday."


@pytest.fixture
def folder(write):
    return write({"talk.txt": TALK, "other.txt": OTHER})


@pytest.fixture
def archive(folder, write, tmp_path):
    archive = Archive(tmp_path / "a.sdr")
    archive.add(folder, metadata=write({"a.csv": "recording,title\ntalk,The sluice"}, "about"))
    archive.replace("Pettigru", "Pettigrew")
    return archive


def mended(texts):
    return sorted(name for name, text in texts.items() if "Pettigrew" in text)


@pytest.mark.parametrize(
    ("name", "more"), [("sluice", ""), ("1970/talk", ""), ("sluice", "\r\n"), ("a/talk", " End.")]
)
def test_a_moved_file_stays_one_recording(archive, folder, exported, write, name, more):
    (folder / "talk.txt").unlink()
    report = archive.add(write({f"{name}.txt": TALK + more}))
    assert (report.moved, report.added, report.lapsed) == ({"talk": name}, [], [])
    assert (len(texts := exported(archive)), mended(texts)) == (2, [f"{name}.txt"])
    assert (archive.transcript(name).title, archive.check()) == ("The sluice", [])
    archive.undo()
    assert mended(exported(archive)) == []


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        ({"talk.txt": OTHER, "other.txt": TALK}, "other.txt"),
        ({"talk.txt": "A new week.", "last.txt": TALK}, "last.txt"),
        ({"copy.txt": TALK}, "talk.txt"),
        ({"talk.txt": TALK + " End.", "backup.txt": TALK}, "talk.txt"),
    ],
)
def test_repairs_follow_the_words_when_names_are_reused(archive, write, exported, files, expected):
    assert archive.add(write(files)).lapsed == []
    assert mended(exported(archive)) == [expected]


def test_a_namesake_with_other_words_is_another_recording(archive, folder, write):
    (folder / "talk.txt").unlink()
    assert archive.add(write({"new/talk.txt": "Quite other words."})).added == ["new/talk"]


def test_a_renamed_file_keeps_its_encoding(tmp_path, exported):
    (path := tmp_path / "a.txt").write_bytes("Привет всем".encode("cp1251"))
    archive = Archive(tmp_path / "a.sdr")
    archive.add(path, encoding="cp1251")
    assert archive.add(path.rename(tmp_path / "b.txt")).moved == {"a": "b"}


@pytest.mark.parametrize("meanwhile", ["nothing", "rename", "undo", "remove"])
def test_a_lapsed_repair_returns_with_its_words(archive, folder, write, exported, meanwhile):
    assert len(archive.add(write({"talk.txt": "Then"})).lapsed) == 1
    assert archive.add(write({"talk.txt": "Then Mr"})).lapsed == []
    name = "sluice.txt" if meanwhile == "rename" else "talk.txt"
    (folder / "talk.txt").rename(folder / name)
    archive.add(folder)
    if meanwhile == "undo":
        archive.undo()
    elif meanwhile == "remove":
        archive.remove("talk")
    expected = [name] * (meanwhile in ("nothing", "rename"))
    assert archive.add(write({name: "Hello. " + TALK})).returned == len(expected)
    assert (mended(exported(archive)), archive.check()) == (expected, [])


def test_a_name_that_was_taken_back_does_not_return(archive, write, exported, sdr):
    archive.replace_all([("mayor", "Meyer"), ("Friday", "Monday")])
    archive.add(write({"talk.txt": "Then"}))
    assert sdr("undo", "--name", "Meyer", "--archive", archive.path).code == 0
    assert archive.add(write({"talk.txt": TALK})).returned == 1
    assert exported(archive)["talk.txt"] == TALK.replace("Pettigru", "Pettigrew")
