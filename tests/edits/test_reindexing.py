"""Repairs and rejections follow their text when a transcript changes."""

import pytest

from sdr import QueryError

FIRST = "the army said that the fighting in cartoon goes on through the night"
SECOND = "we have also heard from the port where all of the ships are now at rest again"


@pytest.fixture
def archive(archive_of):
    archive = archive_of({"a.txt": f"{FIRST} {SECOND}", "b.txt": "the cartoon is on"})
    archive.replace("cartoon", "Khartoum", recording="a")
    return archive


@pytest.fixture
def change(archive, write):
    return lambda files: archive.add(write(files, "transcripts-0"))


def places(archive):
    return [(hit.recording, hit.word) for hit in archive.search("Khartoum", exact=True)]


@pytest.mark.parametrize(
    ("text", "word"),
    [
        (f"good evening {FIRST} {SECOND}", 9),
        (FIRST.replace("in cartoon", 'in "Cartoon,"'), 7),
        (f"a cartoon first {FIRST} {SECOND}", 10),
        (f"{SECOND} {FIRST}", 24),
        (FIRST.replace("said that the fighting in", "is near"), 4),
    ],
)
def test_a_repair_follows_its_text(archive, change, text, word):
    report = change({"a.txt": text})
    assert (report.updated, report.unchanged, report.lapsed) == (["a"], ["b"], [])
    assert (places(archive), archive.check()) == ([("a", word)], [])
    archive.undo()
    assert places(archive) == []


@pytest.mark.parametrize(
    "text", [FIRST.replace("cartoon", "Darfur"), "we all like to sit and watch cartoon films", "no"]
)
def test_a_repair_whose_text_has_gone_is_reported(archive, change, text):
    (message,) = change({"a.txt": text}).lapsed
    assert message.startswith("a, word 7: the repair of 'cartoon' as 'Khartoum' no longer applies")
    assert (places(archive), archive.check()) == ([], [])


def test_a_rejection_follows_its_text(archive, change, scores):
    scores["khartoum"] = {"cartoon": 0.9}
    archive.review(reject=archive.search("Khartoum recording:b"))
    change({"b.txt": "and now the cartoon is on"})
    assert [hit.recording for hit in archive.search("Khartoum")] == ["a"]
    assert "the rejection of 'cartoon'" in change({"b.txt": "and now the film is on"}).lapsed[0]


def test_an_overruled_repair_does_not_come_back(archive, change):
    archive.replace("cartoon goes", "Cartagena")
    assert len(change({"a.txt": FIRST.replace("goes", "went")}).lapsed) == 1
    assert places(archive) == []


def test_repairs_outlast_new_shards(archive, change):
    change({"0.txt": "this comes first", "b.txt": "so does this"})
    archive.add(window=4)
    assert (places(archive), archive.check()) == ([("a", 7)], [])


def test_removing_a_recording_drops_its_repairs(archive, change):
    with pytest.raises(QueryError, match="no recording 'c'"):
        archive.remove(["a", "c"])
    (removed,) = archive.remove("a")
    assert (removed.recording, removed.words, removed.confirmed) == ("a", 30, 1)
    assert [about.recording for about in archive.info().recordings] == ["b"]
    assert (places(archive), archive.check()) == ([], [])
    assert change({}).added == ["a"]
    assert places(archive) == []


def test_the_last_recording_can_be_removed(archive, exported):
    archive.remove(["a", "b"])
    assert (archive.search("Khartoum").hits, archive.check(), exported(archive)) == ([], [], {})


def test_one_recording_of_a_file_can_be_removed(archive_of, write, exported):
    archive = archive_of({"calls.ctm": "x A 0.0 0.5 secret\ny A 0.0 0.5 arbor\n"})
    archive.replace("arbor", "harbour")
    archive.remove("x")
    assert exported(archive) == {"y.ctm": "y A 0.000 0.500 harbour\n"}
    assert archive.add(write({}, "transcripts-0")).added == ["x"]
    assert exported(archive) == {"calls.ctm": "x A 0.0 0.5 secret\ny A 0.0 0.5 harbour\n"}


def test_a_recording_that_leaves_its_file_takes_its_repairs_along(archive_of, write):
    archive = archive_of({"calls.ctm": "x A 0.0 0.5 arbor\ny A 0.0 0.5 other\n"})
    archive.replace("arbor", "harbour")
    report = archive.add(write({"calls.ctm": "y A 0.0 0.5 other\n"}, "transcripts-0"))
    assert (len(report.lapsed), archive.check()) == (1, [])
