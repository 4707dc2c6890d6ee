"""How files get from their readers into an archive."""

import json
import sqlite3
from contextlib import closing
from itertools import chain

import pytest

from sdr import Archive
from sdr.index.jobs.workers import Workers
from sdr.index.writing import reading_jobs
from sdr.index.writing.reading_jobs import Unread, read_files
from sdr.index.writing.writer import open_writer
from sdr.transcripts.formats import channels, lines
from sdr.transcripts.sources import Source

SBV = "0:00:01.000,0:00:03.000\ncartoon\n\n0:00:05.000,0:00:07.000\ncartoon\n\n"


def as_first_release_left_it(archive):
    with closing(sqlite3.connect(archive.path / "archive.sqlite")) as store, store:
        store.execute("UPDATE sources SET options = '{}'")


def test_a_misread_file_is_read_again_and_its_repairs_follow(archive_of, write, tmp_path):
    archive = archive_of({"a.sbv": SBV, "b.txt": "fine", "c.sub": "{0}{9}war"}, input_format="text")
    archive.replace("cartoon", "Khartoum")
    as_first_release_left_it(archive)
    (tmp_path / "transcripts-0" / "a.sbv").unlink()
    report = archive.add(write({"d.txt": "new"}, "more"))
    assert (report.reread, report.updated, report.added, report.lapsed) == (["a"], ["a"], ["d"], [])
    (warning,) = report.warnings
    assert "MicroDVD" in warning and "stays in the archive" in warning
    hits = archive.search("Khartoum", exact=True)
    assert (sorted((hit.word, hit.start) for hit in hits), archive.check()) == (
        [(0, 1), (1, 5)],
        [],
    )
    again = archive.add(write({}, "transcripts-0"))
    assert (again.reread, again.warnings, again.unchanged) == ([], [], ["b", "c"])


TALK = "---\ntitle: Ferry talk\n---\n**Una:** To talon.\n\n**Ivo:** By sea.\n"


@pytest.fixture
def misread(archive_of):
    """Markdown that was taken for plain text. A repair in b lies in its header."""
    archive = archive_of({"a.md": TALK, "b.md": TALK}, input_format="text")
    archive.replace("talon", "Tallinn")
    archive.replace("Ferry", "Fairy", recording="b")
    as_first_release_left_it(archive)
    with closing(sqlite3.connect(archive.path / "archive.sqlite")) as store, store:
        store.execute("DELETE FROM settings WHERE name = 'readers'")
    return Archive(archive.path)


def found(archive):
    return {h.recording: (h.speaker, h.title) for h in archive.search("Tallinn", exact=True)}


def test_a_search_takes_up_better_readers_where_no_repair_is_lost(misread, exported):
    assert found(misread) == {"a": ("Una", "Ferry talk"), "b": (None, None)}
    assert exported(misread)["b.md"] == TALK.replace("talon", "Tallinn").replace("Ferry", "Fairy")
    report = misread.add()
    assert (report.reread, len(report.lapsed), misread.check()) == (["b"], 1, [])
    assert found(misread)["b"] == ("Una", "Ferry talk")


def test_an_archive_that_is_busy_answers_as_it_is(misread):
    with open_writer(misread.path):
        assert found(Archive(misread.path))["a"] == (None, None)
    assert misread.transcript("a").title == "Ferry talk"


def test_no_export_puts_repairs_on_words_that_are_now_counted_otherwise(
    archive_of, monkeypatch, tmp_path
):
    with monkeypatch.context() as earlier:
        earlier.setattr(lines, "without_footnotes", str)
        archive = archive_of({"a.txt": "[[note]]a b[[/note]] to talon by sea"})
    archive.replace("talon", "Tallinn")
    as_first_release_left_it(archive)
    assert "Run `sdr index` first" in archive.export(tmp_path / "out").failures[0]


def test_a_removed_recording_stays_removed(archive_of, exported):
    rows = [{"audio_filepath": name, "text": "said", "pred_text": "heard"} for name in "xy"]
    archive = archive_of({"a.json": "\n".join(map(json.dumps, rows))}, input_format="jsonl")
    archive.remove("x")
    as_first_release_left_it(archive)
    assert archive.add().reread == ["y"]
    assert [hit.recording for hit in archive.search("heard", exact=True)] == ["y"]
    assert list(exported(archive)) == ["y.json"]


def test_repairs_follow_channels_into_the_order_of_time(archive_of, monkeypatch, scores):
    def side(*starts):
        words = [{"word": "the cartoon is on", "start": at, "end": at + 1} for at in starts]
        return {"alternatives": [{"words": words}]}

    text = json.dumps({"results": {"channels": [side(1, 20), side(10)]}})
    with monkeypatch.context() as earlier:
        earlier.setattr(channels, "merge", lambda *sides, key: chain(*sides))
        archive = archive_of({"a.json": text})
    scores["khartoum"] = {"cartoon": 0.9}
    archive.review(accept=[hit for hit in archive.search("Khartoum") if hit.start == 10])
    assert [hit.word for hit in archive.search("Khartoum", exact=True)] == [9]
    as_first_release_left_it(archive)
    assert archive.add().reread == ["a"]
    assert [(hit.word, hit.start) for hit in archive.search("Khartoum", exact=True)] == [(5, 10)]


def test_the_command_sums_up_each_format(sdr, write):
    run = sdr("index", write({"a.sbv": SBV, "b.txt": "ANN: war", "c.txt": "in Iraq"}))
    assert "Read 1 file as sbv: 1 with times, 0 with speakers." in run.err
    assert "Read 2 files as text: 0 with times, 1 with speakers." in run.err


@pytest.fixture
def small_jobs(monkeypatch):
    monkeypatch.setattr(reading_jobs, "JOB_BYTES", 1)


def test_files_are_fetched_a_wave_at_a_time(small_jobs, monkeypatch, tmp_path):
    monkeypatch.setattr(reading_jobs, "WAVE_BYTES_A_WORKER", 10_000)
    files = (Unread(Source(tmp_path / "gone.txt", str(n)), b"war " * 1000, {}) for n in range(9))
    ((_, read),) = next(read_files(files, Workers(), lambda _: None))
    assert (read.recordings[0].words, len(list(files))) == (1000, 7)


def test_workers_share_the_reading_unless_it_is_little(small_jobs, write, tmp_path, monkeypatch):
    shared = []
    submitted = Workers._submitted

    def counting(self, task, jobs):
        shared.append(len(jobs))
        return submitted(self, task, jobs)

    monkeypatch.setattr(Workers, "_submitted", counting)
    archive = Archive(tmp_path / "a.sdr")
    report = archive.add(write({"a.txt": "war", "b.srt": "no cues", "c.sbv": SBV}), workers=2)
    assert (report.added, len(report.failures), shared) == (["a", "c"], 1, [3])
    assert archive.add(write({"d.txt": "in"}, "more"), workers=2).added == ["d"]
    assert shared == [3]
