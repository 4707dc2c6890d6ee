"""Several users of one archive at once."""

import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from sdr import Archive, ArchiveError
from sdr.export import transcript_files
from sdr.index.snapshot import open_snapshot
from sdr.index.upkeep import checking
from sdr.index.writing import write_lock
from sdr.index.writing.writer import open_writer
from sdr.search.answering import Selection, search
from sdr.search.query import parse
from sdr.search.term_matches import Judge


@pytest.fixture
def archive(archive_of):
    return archive_of({f"{day}.txt": "the arbor is open" for day in range(3)})


def test_a_second_writer_gets_a_clear_message(archive, monkeypatch):
    monkeypatch.setattr(write_lock, "_WAIT_SECONDS", 0)
    with open_writer(archive.path):
        for write in archive.add, archive.undo, lambda: archive.repair("harbour"):
            with pytest.raises(ArchiveError, match="Another sdr command is writing"):
                write()
        assert len(archive.search("arbor", exact=True)) == 3
        assert len(archive.replace("arbor", "harbour", dry_run=True).repairs) == 3
        assert archive.check() == []


def test_writers_take_turns(archive, monkeypatch):
    monkeypatch.setattr(write_lock, "_WAIT_SECONDS", 60)

    def write(day):
        return Archive(archive.path).replace("arbor", "harbour", recording=day).run

    with ThreadPoolExecutor(3) as pool:
        assert sorted(pool.map(write, "012")) == [1, 2, 3]
    assert (len(archive.search("harbour", exact=True)), archive.check()) == (3, [])


def test_an_open_snapshot_outlives_its_files(archive):
    archive.replace("arbor", "harbour")
    snapshot = open_snapshot(archive.path)
    archive.remove(["0", "1", "2"])
    results = search(snapshot, "harbour", parse("harbour"), Judge(exact=True), Selection())
    assert [hit.snippet for hit in results] == ["the harbour is open"] * 3


def test_searches_during_writes_see_all_of_a_run_or_none(archive):
    finished, seen = threading.Event(), set()

    def read():
        while not finished.is_set():
            results = Archive(archive.path).search("arbor harbour", exact=True)
            seen.add(tuple(term.exact for term in results.terms))

    with ThreadPoolExecutor(1) as pool:
        reader = pool.submit(read)
        try:
            for _ in range(2):
                archive.replace("arbor", "harbour")
                archive.check(rebuild=True)
                archive.undo()
        finally:
            finished.set()
        reader.result()
    assert seen and seen <= {(3, 0), (0, 3)}


def test_a_check_that_a_writer_overtakes_finds_no_fault(archive, monkeypatch):
    faults, writes = checking.faults, ["0"]

    def overtaken(folder, contents):
        if writes:
            archive.remove(writes.pop())
        return faults(folder, contents)

    monkeypatch.setattr(checking, "faults", overtaken)
    assert (archive.check(), writes) == ([], [])


def test_an_export_that_a_writer_overtakes_says_so(archive, monkeypatch, tmp_path):
    monkeypatch.setattr(transcript_files, "replace_file", lambda *_: archive.remove("1"))
    with pytest.raises(ArchiveError, match="changed during the export"):
        archive.export(tmp_path / "out")
