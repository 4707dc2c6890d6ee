"""Make an archive whose index another release built answer, with no step by the user."""

import atexit
import hashlib
import os
import sqlite3
import tempfile
from contextlib import closing, suppress
from dataclasses import replace
from functools import cache
from pathlib import Path

from sdr.errors import ArchiveError
from sdr.index.jobs.workers import Workers
from sdr.index.shards.derived import DERIVED_VERSION, discard
from sdr.index.snapshot import Snapshot, open_snapshot
from sdr.index.store.database import FILE_NAME, LOCK_NAME, Store, current_edition, open_store
from sdr.reports import Progress
from sdr.transcripts.readers_version import READERS_SETTING, READERS_VERSION

_A_MOMENT = 0.01  # seconds
_FOR_EVER = -1  # whoever holds the lock is doing this same work


def open_upgraded(folder: Path, progress: Progress | None = None) -> Snapshot:
    place = upgraded(folder, progress)
    snapshot = open_snapshot(place)
    if place == folder:
        return snapshot
    return replace(snapshot, edition=current_edition(folder), folder=folder)


def upgraded(folder: Path, progress: Progress | None = None) -> Path:
    """The folder to search: the archive's own or, if that cannot be written to, a cached copy."""
    with open_store(folder) as store:
        is_outdated, has_old_readings = _has_old_index(store), _has_old_readings(store)
    if not (is_outdated or has_old_readings):
        return folder
    if not is_outdated or is_writable(folder):
        if is_outdated:
            _rebuild(folder, progress, "Upgrading the index, once")
        read_anew(folder, progress)
        return folder
    try:
        copy = _cached_copy(folder)
    except (OSError, sqlite3.Error) as error:
        raise ArchiveError(
            f"{folder} is read-only and needs a new index, which cannot be made in your cache "
            f"({error}). Set XDG_CACHE_HOME to a folder with room for it."
        ) from error
    if _is_outdated(copy):
        _rebuild(copy, progress, f"Upgrading a copy in {copy.parent}, once")
    return copy


def read_anew(folder: Path, progress: Progress | None = None) -> None:
    """Take up better readers. An archive that cannot be written to just now answers as it is."""
    with open_store(folder) as store:
        if not (_has_old_readings(store) and is_writable(folder)):
            return
    from sdr.index.writing.rereading import reread_unasked  # a search does not need the readers
    from sdr.index.writing.writer import open_writer

    with suppress(ArchiveError), open_writer(folder, wait=_A_MOMENT) as writer:
        if _has_old_readings(writer.store):
            writer.forget_unfinished()
            reread_unasked(writer, progress)


def _is_outdated(folder: Path) -> bool:
    with open_store(folder) as store:
        return _has_old_index(store)


def _has_old_index(store: Store) -> bool:
    return bool(store.setting("derived", DERIVED_VERSION) != DERIVED_VERSION)


def _has_old_readings(store: Store) -> bool:
    version, is_finished = store.setting(READERS_SETTING), store.setting("edition") is not None
    return is_finished and not (isinstance(version, int) and version >= READERS_VERSION)


def is_writable(folder: Path) -> bool:
    paths = folder, folder / FILE_NAME, folder / LOCK_NAME
    return all(os.access(path, os.W_OK) for path in paths if path.exists())


def _rebuild(folder: Path, progress: Progress | None, step: str) -> None:
    """Like any write, it is published in one step, and resumes after a kill."""
    from sdr.index.writing.writer import open_writer

    with open_writer(folder, wait=_FOR_EVER) as writer:
        if _is_outdated(folder):
            writer.build(Workers(), progress and (lambda _, *counts: progress(step, *counts)))
            writer.publish()


def _cached_copy(folder: Path) -> Path:
    """One copy of the store per archive: that of an earlier state is dropped."""
    from filelock import FileLock  # slow to import, and a search seldom gets here

    home = cache_for(folder) / "upgraded"
    copy = home / _digest(f"{current_edition(folder)} {DERIVED_VERSION}".encode())
    home.mkdir(parents=True, exist_ok=True)
    with FileLock(home / LOCK_NAME):
        if not copy.exists():
            for old in home.glob("*/"):
                discard(old)
            unfinished = Path(tempfile.mkdtemp(dir=home))
            with (
                open_store(folder) as store,
                closing(sqlite3.connect(unfinished / FILE_NAME)) as to,
            ):
                store.sql.backup(to)
            unfinished.rename(copy)
    return copy


def kept_folder(archive: Path, name: str) -> Path:
    """For what can be worked out again: in the archive or, if that is read-only, in the cache."""
    is_own = is_writable(archive) and not (archive / name).is_symlink()
    return (archive if is_own else cache_for(archive)) / name


def cache_for(folder: Path) -> Path:
    """Where to keep what a read-only archive has no room for."""
    return _cache_folder() / _digest(os.fsencode(folder.resolve()))


def _cache_folder() -> Path:
    with suppress(OSError, RuntimeError):  # a service may have no home to write in
        folder = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "sdr"
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        if os.access(folder, os.W_OK):
            return folder
    return Path(_until_exit().name)


@cache
def _until_exit() -> tempfile.TemporaryDirectory[str]:
    folder = tempfile.TemporaryDirectory(prefix="sdr-")
    atexit.register(folder.cleanup)
    return folder


def _digest(text: bytes) -> str:
    return hashlib.sha256(text).hexdigest()[:16]
