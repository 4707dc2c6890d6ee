"""The store's rows for a transcript file and its recordings."""

import json
from collections.abc import Container
from dataclasses import dataclass, replace

from sdr.index.store.database import decoding
from sdr.index.store.entries import Entry
from sdr.index.writing.reading_jobs import Read
from sdr.index.writing.writer import Writer
from sdr.reports import IndexReport
from sdr.transcripts.readers_version import READERS_SETTING, READERS_VERSION


@dataclass(frozen=True)
class StoredFile:
    id: int
    path: str
    name: str
    stamp: str
    digest: str
    options: dict[str, str]
    readers: int = READERS_VERSION


def stored_files(writer: Writer) -> dict[int, StoredFile]:
    """Those that hold a recording of the archive, by id."""
    used = {entry.source for entry in writer.entries.values()}
    rows = writer.store.sql.execute("SELECT id, path, name, stamp, digest, options FROM sources")
    files = {}
    with decoding("the list of sources"):
        for number, path, name, stamp, digest, text in rows:
            if number in used:
                options = json.loads(text)
                readers = int(options.pop(READERS_SETTING, 1))
                files[number] = StoredFile(number, path, name, stamp, digest, options, readers)
    return files


def options_column(file: StoredFile) -> str:
    return json.dumps(file.options | {READERS_SETTING: READERS_VERSION})


def left_out_recordings(writer: Writer) -> dict[int, set[str]]:
    """By file, the recordings that `sdr remove` or another file has taken from it."""
    staged = {entry.id for entry in writer.entries.values()}
    rows = writer.store.sql.execute(
        "SELECT id, source, name FROM recordings WHERE id NOT IN (SELECT recording FROM published)"
    )
    left_out: dict[int, set[str]] = {}
    for number, source, name in rows:
        if number not in staged:
            left_out.setdefault(source, set()).add(name)
    return left_out


def store_file(
    writer: Writer,
    file: StoredFile,
    read: Read,
    background: bool,
    report: IndexReport,
    left_out: Container[str] = (),
) -> StoredFile:
    """Write its rows and stage its recordings. Returns the file with its new id."""
    sql = writer.store.sql
    row = file.path, file.name, file.stamp, file.digest, read.format, options_column(file)
    source = sql.execute(
        "INSERT INTO sources VALUES (NULL, ?, ?, ?, ?, ?, ?, ?)", (*row, read.content)
    ).lastrowid
    assert source is not None
    for name, words, packed in read.recordings:
        recording = sql.execute(
            "INSERT INTO recordings VALUES (NULL, ?, ?, ?, ?)", (source, name, words, packed)
        ).lastrowid
        assert recording is not None
        if name not in left_out:
            known = (name, background) in writer.entries
            writer.put(Entry(recording, name, background, words, source))
            (report.updated if known else report.added).append(name)
            report.words += words
    counts = report.formats.setdefault(read.format, {"files": 0, "times": 0, "speakers": 0})
    counts["files"] += 1
    counts["times"] += read.has_times
    counts["speakers"] += read.has_speakers
    report.warnings += read.notes
    return replace(file, id=source)
