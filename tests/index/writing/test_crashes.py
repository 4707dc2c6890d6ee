"""Kill a writer, or fill its disk, at each step. The archive must be in the old or the new state.

Of like steps, such as the creation of each file, the first and the last are tried.
SDR_TEST_EVERY_STEP=1 tries them all.
"""

import errno
import itertools
import os
import shutil
import signal
import sqlite3
import sys
import traceback
from functools import partial

import pytest

from sdr import Archive, ArchiveError

resource = pytest.importorskip("resource")  # and with it fork and signals
pytestmark = pytest.mark.filterwarnings("ignore:.*use of fork:DeprecationWarning")

DONE, REFUSED, BROKEN = 0, 3, 4
FILE_EVENTS = {"os.mkdir", "os.rename", "os.remove", "os.rmdir"}
WRITES = {
    "index": lambda archive: archive.add(archive.path.parent / "transcripts-0"),
    "repair": lambda archive: archive.repair("Khartoum"),
    "undo": lambda archive: archive.undo(),
}


@pytest.fixture
def original(archive_of, write, scores):
    scores["khartoum"] = {"cartoon": 0.9}
    archive = archive_of({"a.txt": "the arbor of cartoon is shut to a bout"})
    archive.replace("arbor", "harbour")
    archive.replace("bout", "boat")
    archive.search("Khartoum")  # loads the models once, for every child
    write({"a.txt": "now the arbor of cartoon is shut to a bout"}, "transcripts-0")
    return archive


def state(archive):
    whoosh = archive._snapshot().passages
    return (
        [hit.snippet for hit in archive.search("shut", exact=True)],
        [word for word in ("now", "khartoum", "cartoon", "boat") if whoosh.frequencies(word)],
        [(run.number, run.undone) for run in archive.history()],
    )


def copy_of(archive):
    shutil.rmtree(archive.path.with_name("copy"), ignore_errors=True)
    return Archive(shutil.copytree(archive.path, archive.path.with_name("copy")))


def in_child(prepare, operation, archive):
    """Audit hooks and limits cannot be taken back, so each attempt has a process of its own."""
    if child := os.fork():
        return os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    try:
        prepare()
        operation(archive)
        os._exit(DONE)
    except ArchiveError as error:
        os._exit(REFUSED if "free disk space" in str(error) else BROKEN)
    except BaseException:
        traceback.print_exc()
    finally:
        os._exit(BROKEN)


def before_each_step(call):
    """Call back before every change to a file, every flush, and every statement that writes."""

    def audit(event, arguments):
        opens_to_write = event == "open" and arguments[2] & (os.O_WRONLY | os.O_CREAT)
        if opens_to_write or event in FILE_EVENTS:
            call(event)

    def flush(descriptor):
        call("fsync")

    class Connection(sqlite3.Connection):
        def execute(self, statement, *values):
            if not statement.startswith(("SELECT", "PRAGMA")):
                call(f"SQL {statement[:30]}")
            return super().execute(statement, *values)

        def executemany(self, statement, *values):
            call(f"SQL {statement[:30]}")
            return super().executemany(statement, *values)

    sys.addaudithook(audit)
    os.fsync, sqlite3.connect = flush, partial(sqlite3.connect, factory=Connection)


def steps_of(operation, archive):
    with (archive.path.parent / "steps").open("w+", buffering=1) as log:
        assert (
            in_child(lambda: before_each_step(partial(print, file=log)), operation, archive) == DONE
        )
        log.seek(0)
        labels = log.read().splitlines()
    assert {"SQL COMMIT", "fsync", "os.mkdir", "os.rmdir"} <= set(labels)
    if os.environ.get("SDR_TEST_EVERY_STEP"):
        return range(len(labels))
    last = {label: step for step, label in enumerate(labels)}
    commits = [step for step, label in enumerate(labels) if label == "SQL COMMIT"]
    return sorted({*map(labels.index, last), *last.values(), *commits})


def kill(label):
    os.kill(os.getpid(), signal.SIGKILL)


def fill_disk(label):
    if label.startswith("SQL"):
        error = sqlite3.OperationalError("database or disk is full")
        error.sqlite_errorcode = sqlite3.SQLITE_FULL
        raise error
    raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))


def fail_at(step, fault):
    count = itertools.count()
    before_each_step(lambda label: next(count) == step and fault(label))


def limit_file_size(size, reaction):
    signal.signal(signal.SIGXFSZ, reaction)
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))


def assert_all_or_nothing(original, operation, preparations):
    old, finished = state(original), copy_of(original)
    operation(finished)
    new, seen = state(finished), []
    for prepare in preparations:
        archive = copy_of(original)
        outcome = in_child(prepare, operation, archive)
        allowed = {DONE: [new], REFUSED: [old], BROKEN: []}.get(outcome, [old, new])
        seen.append(state(archive))
        assert seen[-1] in allowed, (prepare, outcome)
        assert archive.check() == []
        archive.remove([])  # the next writer finds no lock in its way, and clears up
        left = sorted(path.parent.name for path in archive.path.glob("[!k]*/*"))  # not known/
        assert left == ["overlays", "shards", "summaries"]
    assert old != new
    assert old in seen and new in seen


@pytest.mark.parametrize("fault", [kill, fill_disk])
@pytest.mark.parametrize("operation", WRITES.values(), ids=WRITES)
def test_a_fault_at_any_step(original, operation, fault):
    steps = steps_of(operation, copy_of(original))
    assert_all_or_nothing(original, operation, [partial(fail_at, step, fault) for step in steps])


@pytest.mark.parametrize("reaction", [signal.SIG_DFL, signal.SIG_IGN], ids=["killed", "refused"])
@pytest.mark.parametrize("operation", WRITES.values(), ids=WRITES)
def test_a_write_that_the_system_cuts_short(original, operation, reaction):
    """This also stops SQLite in the middle of its journal, and in the middle of a commit."""
    store = (original.path / "archive.sqlite").stat().st_size
    sizes = [0, 200, 2000, store // 4, store * 3 // 4, store - 4096, 4 * store]
    assert_all_or_nothing(
        original, operation, [partial(limit_file_size, n, reaction) for n in sizes]
    )


@pytest.mark.parametrize("step", [0, 1, 2, 4, 8, 30])
def test_a_first_index_that_was_killed_can_be_run_again(original, step):
    archive = Archive(original.path.with_name("first"))
    assert in_child(partial(fail_at, step, kill), WRITES["index"], archive) == -signal.SIGKILL
    with pytest.raises(ArchiveError, match="`sdr index PATH`"):
        archive.search("shut")
    assert WRITES["index"](archive).added == ["a"]
    assert (len(archive.search("shut", exact=True)), archive.check()) == (1, [])
