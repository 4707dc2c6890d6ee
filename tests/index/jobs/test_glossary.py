"""A glossary's terms, shared out among processes."""

import pickle

import pytest

from sdr import Archive, ArchiveError
from sdr.index.jobs.workers import Workers
from sdr.index.upkeep import snapshot_task


def test_local_workers_find_the_same_repairs(bulletins, example):
    terms = [*(example / "queries.txt").read_text("utf-8").splitlines(), "1999"]
    expected = bulletins.repair(terms, threshold=0.3, dry_run=True)
    assert expected.repairs and expected.notes
    assert bulletins.repair(terms, threshold=0.3, dry_run=True, workers=2) == expected


@pytest.fixture
def as_if_sent(monkeypatch):
    """Each job gets its own copy of the task, as on a worker. Gives the snapshots opened there."""
    opened, open_upgraded = [], snapshot_task.open_upgraded

    def run(self, task, jobs, done):
        return [(pickle.loads(pickle.dumps(task))(job), done(job))[0] for job in jobs]

    monkeypatch.setattr(Workers, "run", run)
    monkeypatch.setattr(
        snapshot_task, "open_upgraded", lambda path: opened.append(path) or open_upgraded(path)
    )
    return opened


def test_a_worker_opens_the_archive_once(bulletins, as_if_sent):
    steps = []
    terms = ["Khartoum", "Mosul", "Kherson"]
    bulletins.repair(terms, dry_run=True, progress=lambda _, done, total: steps.append(done))
    assert (steps, as_if_sent) == ([1, 2, 3], [bulletins.path])


def test_a_worker_refuses_another_edition(archive_of, request, monkeypatch):
    archive = archive_of({"a.txt": "the arbor"})
    request.getfixturevalue("as_if_sent")
    monkeypatch.setattr(Workers, "check", lambda _: Archive(archive.path).replace("arbor", "tree"))
    with pytest.raises(ArchiveError, match="changed during the search"):
        archive.repair("harbour", dry_run=True)


@pytest.mark.parametrize(("terms", "workers"), [(1, 1), (149, 1), (150, 2), (1000, 4)])
def test_only_a_long_glossary_starts_workers(bulletins, sdr, monkeypatch, terms, workers):
    asked, repair = [], Archive.repair

    def noting(self, terms, **options):
        asked.append(options["workers"])
        return repair(self, [], **options)

    monkeypatch.setattr(Archive, "repair", noting)
    monkeypatch.setattr("sdr.cli.repair.every_core", lambda: 4)
    glossary = [f"term{number}" for number in range(terms)]
    assert sdr("repair", *glossary, "--dry-run", "--archive", bulletins.path).code == 0
    assert asked == [workers]
