"""Read again, from the archive's own copies, the files that an earlier release read."""

from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

from sdr.errors import InputError
from sdr.index.jobs.workers import Workers
from sdr.index.store.entries import Entry
from sdr.index.writing.reading_jobs import Read, Unread, read_files
from sdr.index.writing.stored_files import (
    StoredFile,
    left_out_recordings,
    options_column,
    store_file,
    stored_files,
)
from sdr.index.writing.writer import Writer
from sdr.reports import IndexReport, Progress
from sdr.transcripts.reading import READERS_VERSION
from sdr.transcripts.sources import Source


@dataclass(frozen=True)
class _Outdated(Unread):
    stored: StoredFile


def reread(
    writer: Writer,
    workers: Workers,
    reports: tuple[IndexReport, IndexReport],
    progress: Progress | None,
) -> None:
    """Only what now reads otherwise is staged. The reports are of searched and background text."""
    outdated = [file for file in stored_files(writer).values() if file.readers < READERS_VERSION]
    if not outdated:
        return
    held: dict[int, list[Entry]] = defaultdict(list)
    for entry in writer.entries.values():
        held[entry.source].append(entry)
    left_out, done = left_out_recordings(writer), 0

    def advance(files: int) -> None:
        nonlocal done
        done += files
        if progress:
            progress("Reading an earlier release's files again, once", done, len(outdated))

    copies = (
        _Outdated(Source(Path(f.path), f.name), writer.store.source_content(f.id), f.options, f)
        for f in outdated
    )
    for batch in read_files(copies, workers, advance):
        with writer.store.transaction():
            for copy, read in batch:
                file, entries = copy.stored, held[copy.stored.id]
                report = reports[entries[0].background]
                _take(writer, file, read, entries, left_out.get(file.id, set()), report)


def _take(
    writer: Writer,
    file: StoredFile,
    read: Read | InputError,
    entries: list[Entry],
    left_out: set[str],
    report: IndexReport,
) -> None:
    background, old_names = entries[0].background, {entry.name for entry in entries}
    if isinstance(read, Read):
        names = {recording.name for recording in read.recordings} - left_out
        if left_out and not names <= old_names:
            read = InputError(f"{file.path}: its recordings now have other ids. Index it again.")
        elif taken := [name for name in names - old_names if (name, background) in writer.entries]:
            read = InputError(f"{file.path}: its recording id {taken[0]} is another file's.")
        elif not _is_unchanged(writer, read, entries, names):
            for name in sorted(old_names - names):
                writer.drop(name, background)
                report.warnings.append(f"{file.path} no longer holds {name}: removed.")
            store_file(writer, file, read, background, report, left_out)
            return
    if isinstance(read, InputError):
        report.warnings.append(f"{read} What an earlier release made of it stays in the archive.")
    else:
        report.warnings += read.notes
    writer.statements.append(
        ("UPDATE sources SET options = ? WHERE id = ?", (options_column(file), file.id))
    )


def _is_unchanged(writer: Writer, read: Read, entries: list[Entry], names: set[str]) -> bool:
    packed = {recording.name: recording.packed for recording in read.recordings}
    query = "SELECT transcript FROM recordings WHERE id = ?"
    return names == {entry.name for entry in entries} and all(
        writer.store.sql.execute(query, (entry.id,)).fetchone()[0] == packed[entry.name]
        for entry in entries
    )
