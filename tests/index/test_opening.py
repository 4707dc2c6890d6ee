"""Opening an archive holds no file open, and does no work per word or per repair."""

import gc
import pickle
import subprocess
import sys
from pathlib import Path

import pytest

from sdr import Archive
from sdr.helpers.packed_texts import PackedTexts
from sdr.index.corpus import summary
from sdr.index.snapshot import open_snapshot
from sdr.index.whoosh import overlay_files, passages
from sdr.index.writing import writer

USES = """
import resource, sys, sdr, sdr.index.writing.writer
resource.setrlimit(resource.RLIMIT_NOFILE, (256, 256))
sdr.index.writing.writer.SHARD_WORDS = 2
archive = sdr.Archive(sys.argv[1])
assert len(archive.search("arbor")) == 500
assert len(archive.replace("arbor", "harbour").repairs) == 500
assert archive.add(sys.argv[2]).shards == 501
assert len(archive.search("harbour", exact=True)) == 501
assert archive.check() == []
"""


def calls_to(monkeypatch, owner, name):
    calls, original = [], getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *given: calls.append(given) or original(*given))
    return calls


def test_500_shards_work_with_256_open_files(write, tmp_path, monkeypatch):
    pytest.importorskip("resource")
    monkeypatch.setattr(writer, "SHARD_WORDS", 2)
    archive = Archive(tmp_path / "weekly.sdr")
    assert archive.add(write({f"{n}.txt": "the arbor" for n in range(500)}), window=2).shards == 500
    later = write({"later.txt": "a harbour"}, "later")
    assert subprocess.run([sys.executable, "-c", USES, archive.path, later]).returncode == 0


def test_a_search_reads_only_what_it_shows(days, tmp_path, monkeypatch):
    archive = Archive(tmp_path / "days.sdr")
    archive.add(days)
    archive.replace("harbour", "port")
    listed = calls_to(monkeypatch, PackedTexts, "_split")
    decoded = calls_to(monkeypatch, overlay_files, "decision_of")
    readers = calls_to(monkeypatch, passages, "open_reader")
    open_snapshot(archive.path)
    assert not any("opened" in texts for texts, *_ in listed)
    assert (decoded, readers) == ([], [])
    assert [hit.snippet for hit in archive.search("3", exact=True)] == ["the port opened on day 3"]
    assert (len(decoded), len(readers)) == (1, 2)  # of its shard, and of the overlay


def test_adding_reads_the_words_of_no_other_shard(days, write, tmp_path, monkeypatch):
    archive = Archive(tmp_path / "days.sdr")
    archive.add(days)
    merges = calls_to(monkeypatch, summary, "_merged_words")
    archive.add(write({"later.txt": "a new arbor"}, "later"))
    archive.replace("arbor", "harbour")
    ((_, _, known),) = merges
    assert [ids is None for ids in known] == [False] * 4 + [True]


def test_a_damaged_summary_is_not_built_upon(repaired, write):
    (path,) = repaired.path.glob("summaries/*/arrays.bin")
    path.write_bytes(path.read_bytes().replace(b"shut", b"shot"))
    repaired.add(write({"later.txt": "a new arbor"}, "later"))
    assert (len(repaired.search("shut", exact=True)), repaired.check()) == (1, [])


def test_repairs_keep_their_places_when_shards_before_them_go(days, tmp_path):
    archive = Archive(tmp_path / "days.sdr")
    archive.add(days)
    archive.replace("harbour", "port", recording="3")
    archive.remove("0")
    assert [(hit.recording, hit.word) for hit in archive.search("port", exact=True)] == [("3", 1)]
    assert archive.check() == []


@pytest.mark.skipif(sys.platform != "linux", reason="asks Linux what is mapped")
def test_closing_unmaps_every_file_at_once(repaired):
    """A server seldom collects garbage, and opens the archive again after every verdict."""
    gc.collect()
    gc.disable()
    try:
        assert len(repaired.search("harbour")) == 2
        assert str(repaired.path) in Path("/proc/self/maps").read_text()
        repaired.close()
        assert str(repaired.path) not in Path("/proc/self/maps").read_text()
    finally:
        gc.enable()


def test_a_stored_corpus_can_be_sent_to_a_worker(repaired):
    corpus = open_snapshot(repaired.path).corpus
    sent = pickle.loads(pickle.dumps(corpus))
    assert sent.find(["is", "shut"]).tolist() == corpus.find(["is", "shut"]).tolist() != []


def test_other_folders_in_the_archive_are_left_alone(repaired):
    (repaired.path / "names").mkdir()
    (repaired.path / "names" / "kept").write_text("kept")
    assert repaired.check(rebuild=True) == []
    assert (repaired.path / "names" / "kept").read_text() == "kept"
    assert len([*repaired.path.glob("summaries/*")]) == 1
