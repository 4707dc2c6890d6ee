"""What the system lacks or refuses, each with its own next step. None of it is damage."""

import errno
import os
from pathlib import Path

_FILES = "too many files are open. Raise the limit with `ulimit -n 4096`, or close other programs."
_DISK = "the disk is full. Check the free disk space and your quota, and make room."
_PERMISSION = "permission is denied. Check its permissions, or ask its owner for access."
_EXPLAINED = {
    errno.EMFILE: _FILES,
    errno.ENFILE: _FILES,
    errno.ENOSPC: _DISK,
    getattr(errno, "EDQUOT", errno.ENOSPC): _DISK,
    errno.EFBIG: "a file may grow no larger there. Check `ulimit -f` and the free disk space.",
    errno.EACCES: _PERMISSION,
    errno.EPERM: _PERMISSION,
    errno.EROFS: "the storage is read-only. Work on a copy in a place that you can write to.",
    errno.ENOMEM: (
        "there is not enough memory. Close other programs, use fewer --workers, "
        "or raise any limit that `ulimit -v` shows."
    ),
}


def explained(error: OSError | MemoryError) -> str:
    """The cause and the next step, to follow a colon."""
    if isinstance(error, MemoryError):
        return _EXPLAINED[errno.ENOMEM]
    other = (
        f"{error.strerror or error}. Check the storage, its permissions and the free disk space."
    )
    return _EXPLAINED.get(error.errno or 0, other)


def system_error(code: int) -> OSError:
    return OSError(code, os.strerror(code))


def refusal(folder: Path) -> OSError | None:
    """What stops this process from opening a folder now. Libraries often hide the cause."""
    try:
        os.scandir(folder).close()
    except OSError as error:
        return error if error.errno in _EXPLAINED else None
    return None
