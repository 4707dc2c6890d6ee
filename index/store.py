"""The one SQLite file that is an archive's truth. Everything else is derived from it.

Sources and recordings are written once and never changed. They count only when the
`published` table names them, so a run can store its input early and publish in one step.
"""

import json
import sqlite3
import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from sdr.errors import ArchiveError
from sdr.phonetics import phones
from sdr.transcripts.model import Transcript

FORMAT_VERSION = 1
FILE_NAME = "archive.sqlite"
_APPLICATION_ID = int.from_bytes(b"sdrA")
_SCHEMA = f"""
BEGIN;
PRAGMA application_id = {_APPLICATION_ID};
PRAGMA user_version = {FORMAT_VERSION};
CREATE TABLE settings (name TEXT PRIMARY KEY, value TEXT NOT NULL);
CREATE TABLE sources (
    id INTEGER PRIMARY KEY AUTOINCREMENT, path TEXT NOT NULL, name TEXT NOT NULL,
    stamp TEXT NOT NULL, digest TEXT NOT NULL, format TEXT NOT NULL, options TEXT NOT NULL,
    content BLOB NOT NULL
);
CREATE TABLE recordings (
    id INTEGER PRIMARY KEY AUTOINCREMENT, source INTEGER NOT NULL REFERENCES sources,
    name TEXT NOT NULL, words INTEGER NOT NULL, transcript BLOB NOT NULL
);
CREATE TABLE published (
    recording INTEGER PRIMARY KEY REFERENCES recordings, background INTEGER NOT NULL,
    shard TEXT NOT NULL
);
CREATE TABLE metadata (
    recording TEXT PRIMARY KEY, title TEXT, date TEXT, programme TEXT, media TEXT
);
COMMIT;
"""
_COLUMNS = {"starts": "<f8", "ends": "<f8", "confidences": "<f4", "segments": "<i4", "speech": "?"}


class Store:
    def __init__(self, connection: sqlite3.Connection) -> None:
        self.sql = connection

    @contextmanager
    def transaction(self) -> Iterator[None]:
        self.sql.execute("BEGIN")
        with self.sql:
            yield

    def setting(self, name: str, default: Any = None) -> Any:
        row = self.sql.execute("SELECT value FROM settings WHERE name = ?", (name,)).fetchone()
        return default if row is None else json.loads(row[0])

    def set(self, name: str, value: Any) -> None:
        self.sql.execute("REPLACE INTO settings VALUES (?, ?)", (name, json.dumps(value)))

    def transcript(self, recording: int) -> Transcript:
        name, size, packed = self.sql.execute(
            "SELECT name, words, transcript FROM recordings WHERE id = ?", (recording,)
        ).fetchone()
        return _unpack(name, size, packed)


@contextmanager
def open_store(folder: Path, create: bool = False) -> Iterator[Store]:
    """Open the store of an archive. Any fault of the file comes out as an `ArchiveError`."""
    path = folder / FILE_NAME
    if not create and not path.is_file():
        raise _no_archive(folder)
    try:
        with closing(sqlite3.connect(path, timeout=30, isolation_level=None)) as connection:
            connection.execute("PRAGMA trusted_schema = OFF")
            if not connection.execute("SELECT count(*) FROM sqlite_master").fetchone()[0]:
                if not create:
                    raise _no_archive(folder)
                connection.executescript(_SCHEMA)
            _check_version(connection, folder)
            yield Store(connection)
    except sqlite3.OperationalError as error:
        raise ArchiveError(
            f"Cannot use {path}: {error}. Check its permissions and the free disk space."
        ) from error
    except (sqlite3.DatabaseError, zlib.error) as error:
        raise ArchiveError(
            f"{path} is damaged or is not an sdr archive ({error}). "
            "Restore it from a backup, or index into a new folder."
        ) from error


def _no_archive(folder: Path) -> ArchiveError:
    return ArchiveError(
        f"There is no sdr archive at {folder}. "
        "Make one with `sdr index PATH`, or name another with --archive."
    )


def _check_version(connection: sqlite3.Connection, folder: Path) -> None:
    if connection.execute("PRAGMA application_id").fetchone()[0] != _APPLICATION_ID:
        raise ArchiveError(f"{folder} is not an sdr archive. Name another folder with --archive.")
    version = connection.execute("PRAGMA user_version").fetchone()[0]
    if version > FORMAT_VERSION:
        raise ArchiveError(
            f"{folder} has format version {version}, and this sdr reads up to {FORMAT_VERSION}. "
            "Upgrade sdr."
        )


def stored_lexicon(entries: dict[str, list[str]]) -> dict[str, list[bytes]]:
    return {word: [phones.encode(sound) for sound in sounds] for word, sounds in entries.items()}


def pack(transcript: Transcript) -> bytes:
    """The fixed-width columns, then the words and speakers as JSON, compressed."""
    columns = [getattr(transcript, name).astype(kind).tobytes() for name, kind in _COLUMNS.items()]
    text = json.dumps([transcript.words, transcript.speakers], separators=(",", ":"))
    return zlib.compress(b"".join(columns) + text.encode(), level=1)


def _unpack(name: str, size: int, packed: bytes) -> Transcript:
    data, offset = zlib.decompress(packed), 0
    columns: dict[str, Any] = {}
    for column, kind in _COLUMNS.items():
        columns[column] = np.frombuffer(data, kind, size, offset)
        offset += columns[column].nbytes
    words, speakers = json.loads(data[offset:])
    return Transcript(name, words, speakers=speakers, **columns)
