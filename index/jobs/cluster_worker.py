"""What runs on the workers of a cluster: a look at their sdr and their storage, then the job."""

import socket
import threading
import zlib
from collections.abc import Callable
from functools import cache
from importlib import import_module, metadata
from pathlib import Path

from sdr.errors import ArchiveError, SdrError
from sdr.helpers.system_faults import explained
from sdr.index.jobs.workers import Job, Result
from sdr.index.store.database import current_edition

SAME_SDR = "Install the same sdr on every worker, and restart them."
SHARED_STORAGE = "Keep the archive on storage that every worker mounts at this same path."
_PACKAGES = "sdr", "sdr.cooccur", "sdr.index"  # those that a job runs

# Threads would gain nothing on jobs that hold the GIL, and a snapshot is for one at a time.
_ONE_JOB = threading.Lock()


@cache
def release() -> str:
    """The version, and a checksum of the code and models: two clones may share a version."""
    root = _folder("sdr")
    paths = {*root.glob("data/*.npz")}
    paths |= {path for package in _PACKAGES for path in _folder(package).rglob("*.py")}
    paths -= {*root.glob("eval/**/*.py")}  # it lies there only when installed from a wheel
    checksum = sum(zlib.crc32(path.read_bytes().replace(b"\r\n", b"\n")) for path in paths) % 2**32
    return f"{metadata.version('sdr')} (build {checksum:08x})"


def check_release(wanted: str) -> None:
    if release() != wanted:
        raise SdrError(f"{_name()} has sdr {release()}, and this is {wanted}. {SAME_SDR}")


def check_archive(archive: Path, edition: str | None) -> None:
    try:
        seen = current_edition(archive)
    except (ArchiveError, OSError) as error:
        raise ArchiveError(
            f"{_name()} cannot open the archive {archive}. {SHARED_STORAGE}"
        ) from error
    if seen != edition:
        raise ArchiveError(
            f"{_name()} sees another state of {archive}. If the archive was written to meanwhile, "
            f"try again. {SHARED_STORAGE}"
        )


def run_checked(
    wanted: str, archive: Path, edition: str | None, task: Callable[[Job], Result], job: Job
) -> Result:
    """A worker may have joined after the others were checked."""
    check_release(wanted)
    check_archive(archive, edition)
    try:
        with _ONE_JOB:
            return task(job)
    except (OSError, MemoryError) as error:
        place = getattr(error, "filename", None) or archive
        raise ArchiveError(f"{_name()} cannot use {place}: {explained(error)}") from error


def _folder(package: str) -> Path:
    return Path(str(import_module(package).__file__)).parent


def _name() -> str:
    return f"A worker on {socket.gethostname()}"
