"""One writer at a time. The system frees the lock if the process dies, so it is never stale."""

import sqlite3
from collections.abc import Container, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from sdr.errors import ArchiveError
from sdr.helpers.system_faults import explained
from sdr.index.shards.derived import OVERLAYS, SHARDS, SUMMARIES, discard, is_name
from sdr.index.store.database import FILE_NAME, LOCK_NAME, Store, open_store

_WAIT_SECONDS = 2.0


@contextmanager
def locked_store(folder: Path, create: bool, wait: float | None = None) -> Iterator[Store]:
    try:
        if create:
            _make_folder(folder)
        else:
            with open_store(folder):  # refuse a foreign folder before a lock file is put there
                pass
        _refuse_links(folder)
        lock = FileLock(folder / LOCK_NAME, timeout=wait or _WAIT_SECONDS)
        with lock, open_store(folder, create) as store:
            yield store
    except Timeout as error:
        raise ArchiveError(
            f"Another sdr command is writing to {folder}. Try again when it has finished."
        ) from error
    except (OSError, MemoryError) as error:
        raise ArchiveError(
            f"Cannot write to {folder}: {explained(error)} The archive is unchanged."
        ) from error


def _make_folder(folder: Path) -> None:
    names = {path.name for path in folder.glob("*")}
    if folder.is_file() or (FILE_NAME not in names and names - {LOCK_NAME}):
        raise ArchiveError(
            f"{folder} exists and is not an sdr archive. Name a new folder with --archive."
        )
    folder.mkdir(parents=True, exist_ok=True)


def _refuse_links(folder: Path) -> None:
    """Through a link in somebody else's archive, a write would change files outside it."""
    for name in FILE_NAME, LOCK_NAME, SHARDS, SUMMARIES, OVERLAYS:
        if (folder / name).is_symlink():
            raise ArchiveError(
                f"{folder / name} is a link, and sdr writes only inside the archive. "
                "Remove the link, or put the real file in its place."
            )


def sweep(folder: Path, store: Store, retired: Container[str | None] | None) -> None:
    """Remove what is no longer published, or never was. What stays goes with a later write.

    A finished shard may serve to resume a build, so it goes only if `retired` names it, or is None.
    """
    with suppress(OSError, sqlite3.Error):
        shards = store.sql.execute("SELECT DISTINCT shard FROM published")
        for kind, live in (
            (SHARDS, {name for (name,) in shards}),
            (SUMMARIES, {str(store.setting("summary"))}),
            (OVERLAYS, set(store.overlays().values())),
        ):
            for path in list((folder / kind).glob("*")):
                is_finished = kind == SHARDS and is_name(path.name)
                is_kept = is_finished and retired is not None and path.name not in retired
                if path.name not in live and not is_kept:
                    discard(path)
        sweep_rows(store)


def sweep_rows(store: Store) -> None:
    with store.transaction():
        store.sql.execute(
            "DELETE FROM sources WHERE id NOT IN "
            "(SELECT source FROM recordings JOIN published ON id = recording)"
        )
        store.sql.execute("DELETE FROM recordings WHERE source NOT IN (SELECT id FROM sources)")
