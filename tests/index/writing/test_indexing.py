import sqlite3
from contextlib import closing

import pytest

from sdr import Archive, ArchiveError, InputError
from sdr.index.writing import merging, writer


def recordings(archive, query):
    return sorted(hit.recording for hit in archive.search(query, exact=True))


def test_indexing_again_reads_only_what_changed(write, tmp_path):
    folder = write({"a.txt": "old harbour", "b.txt": "steady harbour"})
    archive = Archive(tmp_path / "x.sdr")
    archive.add(folder)
    assert recordings(archive, "old") == ["a"]
    report = archive.add(write({"a.txt": "rebuilt harbour", "c.txt": "third harbour"}))
    assert (report.added, report.updated, report.unchanged) == (["c"], ["a"], ["b"])
    assert recordings(archive, "harbour") == ["a", "b", "c"]
    assert recordings(archive, "old") == []


def test_two_files_with_one_id_are_not_merged(write, tmp_path):
    archive = Archive(tmp_path / "x.sdr")
    archive.add(write({"show.txt": "first harbour"}, "one"))
    (failure,) = archive.add(write({"show.txt": "second harbour"}, "two")).failures
    assert "show already belongs to" in failure
    assert (recordings(archive, "first"), recordings(archive, "second")) == (["show"], [])


def test_a_moved_folder_is_recognised(write, tmp_path):
    archive, folder = Archive(tmp_path / "x.sdr"), write({"show.txt": "the harbour"})
    archive.add(folder)
    report = archive.add(folder.rename(tmp_path / "moved"))
    assert (report.unchanged, report.failures, report.warnings) == (["show"], [], [])


def test_hits_do_not_depend_on_the_shards(bulletins, example, tmp_path, monkeypatch):
    monkeypatch.setattr(writer, "SHARD_WORDS", 1000)
    sharded = Archive(tmp_path / "x.sdr")
    files = sorted((example / "heard").iterdir())
    sharded.add(files[6:], workers=2)
    sharded.add(files[:6])
    assert len(list(sharded.path.glob("shards/*"))) > 3
    for query in ["Khartoum", "Kherson", '"the capital"', "Mosul water"]:
        for method in "default", "paper":
            expected = bulletins.search(query, method=method, possible=True)
            assert sharded.search(query, method=method, possible=True) == expected
    assert sharded.context("Sudan") == bulletins.context("Sudan")


def test_small_shards_are_merged(write, tmp_path):
    archive = Archive(tmp_path / "x.sdr")
    for day in range(9):
        archive.add(write({f"{day}.txt": "daily harbour news"}))
    assert len(recordings(archive, "harbour")) == 9
    assert len(list(archive.path.glob("shards/*"))) < 7


def shards(archive):
    return {path.name for path in archive.path.glob("shards/*")}


def test_a_small_addition_merges_only_small_shards(write, tmp_path, monkeypatch):
    monkeypatch.setattr(merging, "_FREE_WORDS", 30)
    archive = Archive(tmp_path / "x.sdr")
    archive.add(write({"year.txt": " ".join(f"w{n}" for n in range(40))}))
    large = shards(archive)
    counts = [archive.add(write({f"{day}.txt": "daily news"})).shards for day in range(7)]
    assert counts == [2, 3, 4, 5, 6, 7, 2]
    assert large < shards(archive)


def test_compacting_merges_what_additions_leave(write, tmp_path, monkeypatch, sdr):
    monkeypatch.setattr(merging, "_FAN_IN", 99)
    monkeypatch.setattr("sdr.index.writing.indexing._MOST_SPARE_SHARDS", 2)
    monkeypatch.setattr(writer, "SHARD_WORDS", 20)
    archive = Archive(tmp_path / "x.sdr")
    archive.add(write({"full.txt": " ".join(f"w{n}" for n in range(15))}))
    full = shards(archive)
    reports = [archive.add(write({f"{day}.txt": "the arbor"})) for day in range(3)]
    assert [len(report.warnings) for report in reports] == [0, 0, 1]
    assert "`sdr index --compact`" in reports[-1].warnings[0]
    archive.replace("arbor", "harbour")

    assert sdr("index", "--compact", "--archive", "x.sdr").out == "Compacted x.sdr into 2 shards.\n"
    compacted = shards(archive)
    assert full < compacted
    assert (recordings(archive, "harbour"), archive.check()) == (["0", "1", "2"], [])
    archive.add(compact=True)
    assert shards(archive) == compacted


def test_a_new_window_recounts(archive_of):
    archive = archive_of({"a.txt": "one far away harbour"}, window=2)
    assert len(archive.context("harbour").context) == 1
    archive.add(window=6)
    assert len(archive.context("harbour").context) == 3


def test_a_transcript_without_speech_is_harmless(archive_of):
    assert archive_of({"a.txt": "[MUSIC]"}).search("music").hits == []


def test_a_foreign_folder_is_left_alone(write):
    folder = write({"a.txt": "precious"})
    with pytest.raises(ArchiveError, match="not an sdr archive"):
        Archive(folder).add(folder)
    assert [path.name for path in folder.iterdir()] == ["a.txt"]


def test_a_missing_path_creates_nothing(tmp_path):
    with pytest.raises(InputError):
        Archive(tmp_path / "x.sdr").add(tmp_path / "absent")
    assert not (tmp_path / "x.sdr").exists()


def test_a_newer_format_is_refused(archive_of):
    archive = archive_of({"a.txt": "harbour"})
    with closing(sqlite3.connect(archive.path / "archive.sqlite")) as connection:
        connection.execute("PRAGMA user_version = 99")
    with pytest.raises(ArchiveError, match="format version 99"):
        archive.search("harbour")


def test_one_talk_in_several_formats_is_indexed_once_with_its_times(write, tmp_path):
    srt = "1\n00:00:01,000 --> 00:00:02,000\nThe harbour.\n"
    vtt = "WEBVTT\n\n00:01.000 --> 00:02.000\nThe harbour.\n"
    folder = write({"a.txt": "The harbour.", "a.vtt": vtt, "b.srt": srt, "b.txt": "other words"})
    archive = Archive(tmp_path / "x.sdr")
    for _ in range(2):
        report = archive.add(folder)
        assert ["a.txt is passed over" in warning for warning in report.warnings] == [True]
        assert ["b already belongs" in failure for failure in report.failures] == [True]
    assert [hit.start for hit in archive.search("harbour")] == [1, 1]


@pytest.mark.parametrize(("searched", "background", "found"), [("in", "", "b"), ("", "in", "a")])
def test_the_inner_folder_has_its_files(write, tmp_path, searched, background, found):
    folder, archive = write({"a.txt": "harbour", "in/b.txt": "harbour"}), Archive(tmp_path / "x")
    archive.add(folder / searched, background=folder / background)
    assert recordings(archive, "harbour") == [found]


def test_background_files_may_share_a_name(archive_of, write):
    folders = [write({"day.txt": f"{word} harbour"}, word) for word in ("north", "south")]
    archive = archive_of({"a.txt": "nothing"}, background=folders)
    assert {row.word for row in archive.context("harbour").context} == {"north", "south"}


def test_metadata_that_names_no_recording_is_reported(archive_of, write):
    table = write({"m.csv": "recording,title\na,One\nnope,Two\n"}, "side") / "m.csv"
    (warning,) = archive_of({"a.txt": "harbour"}).add(metadata=table).warnings
    assert "1 of 2 rows name no recording yet, such as 'nope'" in warning
