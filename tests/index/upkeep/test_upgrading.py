"""An index that another release built is made anew on first use."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from sdr import Archive


@pytest.fixture
def older(repaired, tamper):
    """None of its arrays can be read, as if their layout had changed."""
    tamper("UPDATE settings SET value = '0' WHERE name = 'derived'")
    for path in repaired.path.glob("shards/*/*"):
        if path.is_file():
            path.write_bytes(b"of another layout")
    return repaired


def harbours(archive):
    return sorted(hit.recording for hit in archive.search("harbour", exact=True))


def test_a_search_upgrades_once_and_says_so(older, sdr):
    first, second = (sdr("search", "harbour", "--archive", older.path) for _ in range(2))
    assert (first.code, first.out) == (0, second.out) and "2 exact" in first.out
    assert "Upgrading the index, once: 100%" in first.err and "Upgrading" not in second.err


@pytest.mark.parametrize(
    ("use", "found"),
    [
        (Archive.check, ["a", "b"]),
        (Archive.add, ["a", "b"]),
        (Archive.undo, ["b"]),
        (lambda archive: archive.repair("harbour"), ["a", "b"]),
        (lambda archive: archive.replace("harbour", "port", recording="b"), ["a"]),
    ],
)
def test_any_call_may_be_the_first(older, use, found):
    use(older)
    assert (harbours(older), older.check()) == (found, [])


def test_a_second_user_waits_for_the_upgrade(older, monkeypatch):
    monkeypatch.setattr("sdr.index.writing.write_lock._WAIT_SECONDS", 0.001)
    with ThreadPoolExecutor(1) as other:
        waiting = []

        def progress(step, done, total):
            waiting.append(other.submit(Archive(older.path).check))

        assert harbours(Archive(older.path, progress=progress)) == ["a", "b"]
        assert [each.result() for each in waiting] == [[], []]


@pytest.mark.parametrize("built", [False, True])
def test_a_killed_upgrade_loses_nothing(older, built):
    script = (
        "import os, sys, sdr\n"
        f"die = lambda step, done, total: (done == total) == {built} and os._exit(9)\n"
        "sdr.Archive(sys.argv[1], progress=die).search('harbour')"
    )
    assert subprocess.run([sys.executable, "-c", script, older.path]).returncode == 9
    assert (harbours(older), older.check()) == (["a", "b"], [])


def test_on_read_only_storage_a_copy_is_upgraded_once(older, read_only, tmp_path):
    steps = []
    with read_only(older.path):
        for _ in range(2):
            archive = Archive(older.path, progress=lambda step, *_: steps.append(step))
            assert (harbours(archive), archive.check()) == (["a", "b"], [])
    assert len(steps) == 2 and str(tmp_path / "cache") in steps[0]


def test_without_a_cache_it_still_answers(older, read_only, tmp_path):
    (tmp_path / "cache").write_text("a file stands in its way")
    with read_only(older.path):
        assert harbours(older) == ["a", "b"]
