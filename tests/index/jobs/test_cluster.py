"""A real Dask scheduler and workers, each a process on loopback with a folder of its own."""

import json
import os
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace

import pytest

from sdr import Archive, ArchiveError, SdrError
from sdr.index.jobs import cluster
from sdr.index.writing import writer
from sdr.repair.model import bundled_scorer

distributed = pytest.importorskip("distributed")

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
TERMS = ["Khartoum", "Mosul", "Kherson", "Sudan", "1999"]


@contextmanager
def dask(folder, *arguments):
    command = [sys.executable, "-m", "dask", *arguments, *LOOPBACK]
    environment = os.environ | {"DASK_TEMPORARY_DIRECTORY": str(folder)}
    with (
        (folder / "log").open("a") as log,
        subprocess.Popen(command, cwd=folder, env=environment, stdout=log, stderr=log) as process,
    ):
        try:
            yield process
        finally:
            process.kill()


class Loopback:
    def __init__(self, folder, stack):
        self.folder, self.stack = folder, stack
        file = folder / "scheduler.json"
        self.scheduler = stack.enter_context(
            dask(folder, "scheduler", "--port", "0", "--scheduler-file", file)
        )
        self.address = None
        while not self.address:
            assert self.scheduler.poll() is None, (folder / "log").read_text()
            with suppress(OSError, ValueError):
                self.address = json.loads(file.read_text())["address"]
            time.sleep(0.05)
        self.client = stack.enter_context(distributed.Client(self.address, set_as_default=False))

    def add_worker(self, code=""):
        """Start a worker and run some code in it. Returns its process."""
        before = set(self.client.nthreads())
        options = "--nthreads", "2", "--no-nanny", "--death-timeout", "60"
        process = self.stack.enter_context(dask(self.folder, "worker", self.address, *options))
        self.client.wait_for_workers(len(before) + 1, timeout=120)
        self.client.run(exec, code, {}, workers=list(set(self.client.nthreads()) - before))
        return process

    @contextmanager
    def patched(self, change):
        """Every worker runs a statement, in which `patch` is a MonkeyPatch."""
        start = "import builtins, pytest, sys; patch = builtins.patch = pytest.MonkeyPatch()"
        self.client.run(exec, f"{start}; {change}", {})
        try:
            yield
        finally:
            self.client.run(exec, "patch.undo()", {})


@pytest.fixture(scope="module")
def dask_cluster(tmp_path_factory):
    with ExitStack() as stack:
        loopback = Loopback(tmp_path_factory.mktemp("cluster"), stack)
        loopback.add_worker()
        yield loopback


@pytest.fixture
def heard(example, monkeypatch):
    monkeypatch.setattr(writer, "SHARD_WORDS", 1200)
    return example / "heard"


def dying_in(module, function):
    return f"import os, {module}; {module}.{function} = lambda *_: os.kill(os.getpid(), 9)"


def assert_same_hits(archive, expected):
    for query in [*TERMS, '"the capital"']:
        assert archive.search(query, possible=True) == expected.search(query, possible=True)
    assert archive.check() == []


def test_the_commands_give_what_a_local_run_gives(dask_cluster, heard, bulletins, sdr, tmp_path):
    on_cluster = "--archive", "relative.sdr", "--scheduler", dask_cluster.address
    assert sdr("index", heard, *on_cluster).code == 0
    archive = Archive(tmp_path / "relative.sdr")
    assert len(list(archive.path.glob("shards/*"))) > 2
    assert_same_hits(archive, bulletins)

    expected = bulletins.repair(TERMS, threshold=0.3, dry_run=True).repairs
    (tmp_path / "terms.txt").write_text("\n".join(TERMS))
    run = sdr("repair", "--terms", "terms.txt", "--threshold", 0.3, *on_cluster)
    assert expected and f"Wrote {len(expected)} repairs" in run.out
    written = [hit for hit in archive.search(" ".join(TERMS), exact=True) if hit.repaired]
    assert {(h.recording, h.word) for h in written} == {(c.recording, c.word) for c in expected}
    assert not dask_cluster.client.run_on_scheduler(eval, "'sdr' in __import__('sys').modules", {})


def test_a_worker_killed_in_the_middle_of_a_shard(dask_cluster, heard, bulletins, tmp_path):
    victim = dask_cluster.add_worker(dying_in("sdr.index.writing.shard_jobs", "seal"))
    archive = Archive(tmp_path / "x.sdr")
    archive.add(heard, scheduler=dask_cluster.address)
    assert victim.wait(60) != 0
    assert_same_hits(archive, bulletins)
    assert list(archive.path.glob("shards/*.*")) == []


def test_a_worker_killed_in_the_middle_of_a_glossary(dask_cluster, bulletins):
    victim = dask_cluster.add_worker(dying_in("sdr.edits.glossary_search", "find"))
    report = bulletins.repair(TERMS, threshold=0.3, dry_run=True, scheduler=dask_cluster.address)
    assert victim.wait(60) != 0
    assert report == bulletins.repair(TERMS, threshold=0.3, dry_run=True)


def test_known_names_are_the_same_on_a_cluster(dask_cluster, bulletins, monkeypatch):
    monkeypatch.setattr("sdr.linking.jobs._FEWEST_WORDS", 1)
    dask_cluster.add_worker()
    report = bulletins.repair(all_names=True, dry_run=True, scheduler=dask_cluster.address)
    alone = bulletins.repair(all_names=True, dry_run=True)
    assert [each.new for each in report.repairs] == [each.new for each in alone.repairs] != []


def test_the_workers_use_the_scorer_that_is_given(dask_cluster, bulletins, tmp_path):
    scorer = bundled_scorer()
    *hidden, last = scorer.place_net.biases
    bolder = replace(scorer.place_net, biases=[*hidden, last + 3])
    replace(scorer, place_net=bolder).save(tmp_path / "bold.npz")
    archive = Archive(bulletins.path, scorer=tmp_path / "bold.npz")
    expected = archive.repair(TERMS, dry_run=True)
    assert expected != bulletins.repair(TERMS, dry_run=True)
    assert archive.repair(TERMS, dry_run=True, scheduler=dask_cluster.address) == expected


def test_an_interrupted_build_resumes(dask_cluster, days, interrupt, tmp_path):
    archive = Archive(tmp_path / "x.sdr")
    with pytest.raises(KeyboardInterrupt):
        archive.add(days, scheduler=dask_cluster.address, progress=interrupt(2))
    finished = {path: path.stat().st_mtime_ns for path in archive.path.glob("shards/" + "?" * 16)}
    assert archive.add(days, scheduler=dask_cluster.address).resumed >= 6 * len(finished) >= 12
    assert finished == {path: path.stat().st_mtime_ns for path in finished}
    assert (len(archive.search("harbour", exact=True)), archive.check()) == (4, [])


FAULTS = {
    "cannot load sdr": "patch.setitem(sys.modules, 'sdr.index.jobs.cluster_worker', None)",
    "has sdr 0.0, and this is": (
        "patch.setattr('sdr.index.jobs.cluster_worker.release', lambda: '0.0')"
    ),
    "cannot open the archive": "patch.setattr('sdr.index.store.database.FILE_NAME', 'unmounted')",
    "sees another state": "patch.setattr('sdr.index.jobs.cluster_worker.current_edition', str)",
}


@pytest.mark.parametrize("message", FAULTS)
@pytest.mark.parametrize("joins_late", [False, True])
def test_an_unfit_worker_is_named(dask_cluster, archive_of, days, monkeypatch, message, joins_late):
    archive = archive_of({"a.txt": "the arbor"})
    if joins_late:
        monkeypatch.setattr(cluster.Cluster, "_ask_all", lambda *_: None)
    with dask_cluster.patched(FAULTS[message]):
        with pytest.raises(SdrError, match=message):
            archive.add(days / "0.txt", scheduler=dask_cluster.address)
        with pytest.raises(SdrError, match=message):
            archive.repair("harbour", scheduler=dask_cluster.address)
    assert ([each.recording for each in archive.info().recordings], archive.check()) == (["a"], [])


def test_a_worker_with_a_copy_of_the_store_builds_nothing(dask_cluster, days, tmp_path):
    stale = "patch.setattr('sdr.index.store.database.Store.transcript_digest', lambda *_: None)"
    with dask_cluster.patched(stale), pytest.raises(ArchiveError, match="not in copies"):
        Archive(tmp_path / "x.sdr").add(days / "0.txt", scheduler=dask_cluster.address)


def test_a_cluster_that_is_empty_or_falls_away(
    days, tmp_path_factory, tmp_path, monkeypatch, caplog
):
    async def limit_memory(size, dask_worker):
        dask_worker.memory_manager.memory_limit = size
        await dask_worker.memory_manager.memory_monitor(dask_worker)

    monkeypatch.setattr(cluster, "_FIRST_WORKER_SECONDS", 0)
    monkeypatch.setattr(cluster, "_RETURN_SECONDS", 0)
    archive = Archive(tmp_path / "x.sdr")
    with ExitStack() as stack:
        own = Loopback(tmp_path_factory.mktemp("cluster"), stack)
        with pytest.raises(SdrError, match="has no workers"):
            archive.add(days, scheduler=own.address)
        assert not archive.path.exists()

        own.add_worker(dying_in("sdr.index.writing.shard_jobs", "seal"))
        own.client.run(limit_memory, 1)
        with pytest.raises(SdrError, match=r"paused every worker.*--memory-limit 0"):
            archive.add(days, scheduler=own.address)
        own.client.run(limit_memory, 2**40)
        with pytest.raises(SdrError, match="has lost all its workers"):
            archive.add(days, scheduler=own.address)

        own.client.close()
        monkeypatch.setattr(distributed.Client, "nthreads", lambda _: {"a worker": 1})
        with pytest.raises(SdrError, match="Lost the scheduler"):
            archive.add(days, scheduler=own.address, progress=lambda *_: own.scheduler.kill())


@pytest.mark.parametrize("is_open", [False, True], ids=["closed", "silent"])
def test_a_scheduler_that_does_not_answer(days, sdr, monkeypatch, tmp_path, is_open):
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 0.5)
    with socket.socket() as port:
        port.bind(("127.0.0.1", 0))
        if is_open:
            port.listen()
        run = sdr("index", days, "--scheduler", f"127.0.0.1:{port.getsockname()[1]}")
    assert run.code == 1
    assert run.err.startswith("error: Cannot reach a Dask scheduler at 127.0.0.1:")
    assert not (tmp_path / "archive.sdr").exists()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--scheduler", ""], "address is empty"),
        (["--scheduler", "127.0.0.1:port"], "is not the address of a scheduler"),
        (["--scheduler", "", "--workers", 2], "Give one of them"),
    ],
)
def test_options_that_name_no_cluster(days, sdr, options, message):
    for run in sdr("index", days, *options), sdr("repair", "harbour", *options):
        assert (run.code, message in run.err) == (1, True)


def test_the_missing_extra_is_named(days, sdr, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert "pip install '.[dask]'" in sdr("index", days, "--scheduler", "").err


def test_it_reads_files_that_it_cannot_see(dask_cluster, archive_of, tmp_path, monkeypatch):
    from sdr.index.jobs.choosing import open_workers
    from sdr.index.writing import reading_jobs
    from sdr.transcripts.sources import Source

    monkeypatch.setattr(reading_jobs, "JOB_BYTES", 1)
    files = [reading_jobs.Unread(Source(tmp_path / "gone", n), b"war in Iraq", {}) for n in "abc"]
    archive = archive_of({"a.txt": "war"})
    monkeypatch.setattr(reading_jobs, "read_transcripts", None)  # so that they are not read here
    with open_workers(archive.path, 1, dask_cluster.address) as cluster:
        batches = list(reading_jobs.read_files(files, cluster, lambda _: None))
    assert [read.recordings[0][:2] for ((_, read),) in batches] == [("a", 3), ("b", 3), ("c", 3)]
