"""What the system lacks or refuses is named, with its own next step, and is not called damage."""

import errno
import os
import sqlite3
import subprocess
import sys

import pytest

from sdr import ArchiveError

STEPS = {
    errno.EMFILE: "too many files are open.*ulimit -n",
    errno.ENOSPC: "the disk is full.*make room",
    errno.EACCES: "permission is denied.*ask its owner",
    errno.ENOMEM: "not enough memory.*Close other programs",
    errno.EIO: "Input/output error.*Check the storage",
}
WITH_FEW_FILES = """
import os, resource, sys, sdr
archive, messages = sdr.Archive(sys.argv[1]), []
archive.search("harbour", exact=True), archive.check()  # Python loads what they need
resource.setrlimit(resource.RLIMIT_NOFILE, (40, 40))
held = []
while len(held) < 40 and (not held or held[-1] < 39):
    held.append(os.open(os.devnull, os.O_RDONLY))
for _ in range(8):
    for use in lambda: archive.search("harbour"), archive.check, lambda: archive.remove([]):
        archive.close()
        try:
            messages.append(use())
        except sdr.SdrError as error:
            messages.append(error)
    os.close(held.pop())
print(*(m for m in messages if isinstance(m, Exception | list) and m), sep="\\n")
"""


def failing(error):
    def fail(*_, **__):
        raise error

    return fail


@pytest.mark.parametrize("step", ["os.scandir", "sdr.index.shards.array_file.mapped"])
@pytest.mark.parametrize("code", STEPS)
def test_each_cause_has_its_own_message(repaired, monkeypatch, step, code):
    with monkeypatch.context() as patch:
        patch.setattr(step, failing(OSError(code, os.strerror(code))))
        for use in lambda: repaired.search("harbour"), lambda: repaired.replace("open", "shut"):
            with pytest.raises(ArchiveError, match=STEPS[code]) as raised:
                use()
            assert "damaged" not in str(raised.value)
        assert "--rebuild" not in "".join(repaired.check())


@pytest.mark.parametrize(
    ("error", "step"), [(MemoryError(), STEPS[errno.ENOMEM]), (ImportError("x"), "did not load")]
)
def test_a_search_that_cannot_go_on_blames_no_file(repaired, monkeypatch, error, step):
    monkeypatch.setattr("sdr.search.term_matches.target_of", failing(error))
    with pytest.raises(ArchiveError, match=step):
        repaired.search("harbour")


def test_a_build_without_memory_changes_nothing(repaired, monkeypatch):
    monkeypatch.setattr("sdr.index.writing.shard_jobs.build_shard", failing(MemoryError()))
    with pytest.raises(ArchiveError, match=STEPS[errno.ENOMEM]):
        repaired.check(rebuild=True)
    assert repaired.check() == []


@pytest.mark.parametrize(
    ("code", "cause"),
    [(sqlite3.SQLITE_FULL, errno.ENOSPC), (sqlite3.SQLITE_READONLY, errno.EACCES)],
)
def test_the_store_names_the_cause_too(repaired, monkeypatch, code, cause):
    error = sqlite3.OperationalError("refused")
    error.sqlite_errorcode = code
    monkeypatch.setattr("sdr.index.store.database.Store.set", failing(error))
    with pytest.raises(ArchiveError, match=STEPS[cause]):
        repaired.undo()


def test_running_out_of_files_at_any_step(repaired):
    pytest.importorskip("resource")
    command = [sys.executable, "-c", WITH_FEW_FILES, repaired.path]
    messages = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout
    assert len(messages.splitlines()) > 3
    assert [line for line in messages.splitlines() if "ulimit -n" not in line] == []
