"""An interrupted build keeps its finished shards, and a later one takes up those that fit."""

import multiprocessing
import shutil

import pytest

from sdr import Archive, ArchiveError
from sdr.index.shards.derived import faults
from sdr.index.store.database import open_store
from sdr.index.writing import shard_jobs, write_lock, writer


@pytest.fixture
def built(monkeypatch):
    """The recordings of each shard that gets built."""
    names, build = [], shard_jobs.build_shard

    def noting(transcripts, *rest):
        names.extend(transcript.recording for transcript in transcripts)
        return build(transcripts, *rest)

    monkeypatch.setattr(shard_jobs, "build_shard", noting)
    return names


@pytest.fixture
def halfway(days, interrupt, tmp_path):
    archive = Archive(tmp_path / "x.sdr")
    with pytest.raises(KeyboardInterrupt):
        archive.add(days, progress=interrupt(2))
    return archive


def assert_whole(archive, recordings=4):
    assert (len(archive.search("harbour", exact=True)), archive.check()) == (recordings, [])
    with open_store(archive.path) as store:
        published = {name for (name,) in store.sql.execute("SELECT shard FROM published")}
    assert {path.name for path in archive.path.glob("shards/*")} == published


def test_finished_shards_are_not_built_again(halfway, days, built, sdr):
    with pytest.raises(ArchiveError, match="has not finished"):
        halfway.search("harbour")
    run = sdr("index", "transcripts", "--archive", "x.sdr", "--workers", 1)
    assert "Resumed an interrupted run, which had built 12 words." in run.err
    assert (run.out, built) == ("Indexed 4 recordings (24 words) into x.sdr.\n", ["2", "3"])
    assert_whole(halfway)


def test_a_killed_run_leaves_no_second_copy_in_the_store(days, interrupt, tmp_path, monkeypatch):
    archive, held = Archive(tmp_path / "x.sdr"), set()
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(writer, "sweep", lambda *_: None)  # as when killed
        archive.add(days, progress=interrupt(3))

    def count_rows(step, done, total):
        if step == "Building the index":
            with open_store(archive.path) as store:
                held.update(store.sql.execute("SELECT count(*) FROM recordings").fetchone())

    assert (archive.add(days, progress=count_rows).resumed, held) == (18, {4})
    assert_whole(archive)


def test_new_files_do_not_shift_the_finished_shards(write, interrupt, tmp_path, monkeypatch, built):
    monkeypatch.setattr(writer, "SHARD_WORDS", 5)
    archive = Archive(tmp_path / "x.sdr")
    with pytest.raises(KeyboardInterrupt):
        archive.add(write({f"{n}.txt": "the harbour" for n in "bcde"}), progress=interrupt(1))
    assert built == ["b", "c", "d"]
    archive.add(write({"a.txt": "the harbour"}))
    assert built[3:] == ["a", "e"]
    assert_whole(archive, 5)


def test_a_changed_recording_is_built_again(halfway, write, built):
    halfway.add(write({"0.txt": "the harbour closed on day 0"}))
    assert (sorted(built), len(halfway.search("closed", exact=True))) == (["0", "2", "3"], 1)
    assert_whole(halfway)


@pytest.mark.parametrize("change", ["window", "lexicon", "version", "background"])
def test_a_shard_made_otherwise_is_not_reused(halfway, days, write, monkeypatch, change):
    lexicon = write({"own.dict": "harbour HH AA B ER"}, "side") / "own.dict"
    options = {"window": {"window": 4}, "lexicon": {"lexicon": lexicon}}.get(change, {})
    if change == "version":
        monkeypatch.setattr(shard_jobs, "DERIVED_VERSION", 99)
    if change == "background":
        report = halfway.add(background=days)
    else:
        report = halfway.add(days, **options)
        assert_whole(halfway)
    assert (report.resumed, halfway.check()) == (0, [])


@pytest.mark.parametrize("name", ["arrays.bin", "whoosh/*.seg", "manifest.json"])
def test_a_damaged_shard_is_not_reused(halfway, days, name):
    for path in halfway.path.glob(f"shards/*/{name}"):
        path.write_bytes(path.read_bytes()[:-1] + b"!")
    assert halfway.add(days).resumed == 0
    assert_whole(halfway)


def test_a_repair_in_between_costs_no_shards(archive_of, days, interrupt):
    archive = archive_of({"old.txt": "the arbor"})
    with pytest.raises(KeyboardInterrupt):
        archive.add(days, progress=interrupt(2))
    archive.replace("arbor", "harbour")
    assert archive.add(days).resumed == 12
    assert_whole(archive, 5)


def test_a_rebuild_builds_every_shard_anew(halfway, days, built):
    halfway.add(days)
    for _ in range(2):
        built.clear()
        assert (halfway.check(rebuild=True), len(built)) == ([], 4)


def test_a_job_that_runs_twice_at_once_is_harmless(days, tmp_path, monkeypatch):
    jobs, seal = [], shard_jobs.seal

    def overtaken(folder):
        if jobs:
            shard_jobs.write_shard(jobs.pop())
        seal(folder)

    def twice(job):
        jobs.append(job)
        shard_jobs.write_shard(job)
        shard_jobs.write_shard(job)

    monkeypatch.setattr(shard_jobs, "seal", overtaken)
    monkeypatch.setattr(writer, "write_shard", twice)
    archive = Archive(tmp_path / "x.sdr")
    archive.add(days)
    assert jobs == []
    assert_whole(archive)


def test_a_job_that_is_swept_from_under_leaves_no_shard(days, tmp_path, monkeypatch):
    archive, write_passages = Archive(tmp_path / "x.sdr"), shard_jobs.write_passages

    def swept(documents, folder):
        with open_store(archive.path) as store:
            write_lock.sweep(archive.path, store, None)
        write_passages(documents, folder)

    monkeypatch.setattr(shard_jobs, "write_passages", swept)
    with pytest.raises(ArchiveError, match="The archive is unchanged"):
        archive.add(days)
    assert list(archive.path.glob("shards/*")) == []


def test_a_shard_that_never_arrives_is_not_published(days, tmp_path, monkeypatch):
    def elsewhere(job):
        shard_jobs.write_shard(job)
        shutil.rmtree(job.folder)

    monkeypatch.setattr(writer, "write_shard", elsewhere)
    with pytest.raises(ArchiveError, match="storage that all workers share"):
        Archive(tmp_path / "x.sdr").add(days)


def test_local_workers_stop_with_their_run(days, interrupt, tmp_path):
    archive = Archive(tmp_path / "x.sdr")
    with pytest.raises(KeyboardInterrupt):
        archive.add(days, workers=2, progress=interrupt(1))
    assert multiprocessing.active_children() == []
    assert not any(fault for path in archive.path.glob("shards/*") for fault in faults(path))
    assert archive.add(days).resumed >= 6
    assert_whole(archive)
