"""Corrected transcripts, made from the store alone."""

import json
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from sdr.errors import ArchiveError, InputError, QueryError
from sdr.export.bulk_requests import BULK, BulkExport
from sdr.export.export_folder import ExportFolder
from sdr.helpers.whole_files import replace_file
from sdr.index.store.database import Store, current_edition, decoding, open_store
from sdr.index.store.decision_log import edited_words, written_edits
from sdr.index.store.entries import Entry, published_entries
from sdr.recordings.recording_text import entry_named
from sdr.reports import ExportReport
from sdr.transcripts.model import Transcript
from sdr.transcripts.respelling import as_replacements
from sdr.transcripts.sources import Source, recording_name
from sdr.transcripts.writing import (
    OUTPUT_SUFFIXES,
    Replacement,
    apply_replacements,
    can_rewrite,
    rewrite_source,
    write_transcript,
)

_INSTEAD = {"scc": "vtt", "stl": "vtt"}  # captions stay captions


@dataclass(frozen=True)
class _File:
    name: str
    suffix: str
    entries: list[Entry]
    content: Callable[[], bytes]


def export(folder: Path, out: Path, format: str | None, changed: bool = False) -> ExportReport:
    _check_format(format, [*OUTPUT_SUFFIXES, BULK])
    if changed and format == BULK:
        raise QueryError("A bulk export holds the whole archive. Leave out --changed.")
    with _exporting(folder) as store:
        if format == BULK:
            return BulkExport(store).write(out, folder)
        return _Export(store, format, None).write(out, folder, changed)


def export_one(folder: Path, recording: str, format: str | None) -> tuple[str, bytes]:
    """A file name, which may hold anything, and the corrected transcript of just one recording."""
    _check_format(format, [*OUTPUT_SUFFIXES])
    with _exporting(folder) as store:
        (file,) = _Export(store, format, recording).files
        return file.name.rpartition("/")[2] + file.suffix, file.content()


def _check_format(format: str | None, known: list[str]) -> None:
    if format is not None and format not in known:
        raise QueryError(f"Cannot export as {format!r}. Choose {', '.join(known)}.")


@contextmanager
def _exporting(folder: Path) -> Iterator[Store]:
    edition = current_edition(folder)
    try:
        with open_store(folder) as store, decoding("the list of sources"):
            yield store
    except ArchiveError as error:
        if current_edition(folder) == edition:
            raise
        raise ArchiveError(f"{folder} changed during the export. Export it again.") from error


class _Export:
    """The plan is read in one transaction. The rows that it names never change, so the long work
    of writing them keeps no writer waiting."""

    def __init__(self, store: Store, format: str | None, only: str | None) -> None:
        self.store, self.format = store, format
        self.warnings: list[str] = []
        with store.transaction():
            self.files = list(self._files(None if only is None else entry_named(store, only)))
            self.edits = written_edits(store, only)
            self.sources = dict(store.sql.execute("SELECT path, stamp FROM sources"))

    def write(self, out: Path, archive: Path, changed: bool) -> ExportReport:
        folder = ExportFolder(out, archive, self.sources, self.warnings)
        paths = [folder.claim(file.name, file.suffix) for file in self.files]
        written, failures, edits = [], [], 0
        for file, path in zip(self.files, paths, strict=True):
            own = sum(len(self.edits[entry.name]) for entry in file.entries)
            if changed and not own:
                continue
            try:
                with decoding(f"the text of {file.name}"):
                    content = file.content()
            except InputError as error:
                failures.append(str(error))
                continue
            replace_file(path, content)
            written.append(path)
            edits += own
        warnings = list(dict.fromkeys(self.warnings))
        return ExportReport(files=written, repairs=edits, warnings=warnings, failures=failures)

    def _files(self, only: Entry | None) -> Iterator[_File]:
        by_source = defaultdict(list)
        for entry in sorted(published_entries(self.store), key=lambda entry: entry.name):
            if not entry.background:
                by_source[entry.source].append(entry)
        incomplete = self.store.partial_sources()
        if only:
            if len(by_source[only.source]) > 1:
                incomplete |= {only.source}
            by_source = defaultdict(list, {only.source: [only]})
        for number, entries in by_source.items():
            row = self.store.sql.execute(
                "SELECT path, name, format, options FROM sources WHERE id = ?", (number,)
            ).fetchone()
            source, own = Source(Path(row[0]), row[1]), row[2]
            encoding = json.loads(row[3]).get("encoding")
            if self.format in (None, own) and can_rewrite(own) and number not in incomplete:
                content = partial(self._rewritten, source, own, encoding, entries)
                yield _File(source.name, _suffix(source.path), entries, content)
                continue
            format = self.format or (own if own in OUTPUT_SUFFIXES else _INSTEAD.get(own, "json"))
            if self.format is None and number in incomplete:
                self.warnings.append(
                    f"{source.path} also holds removed recordings: "
                    f"the others are written one to a file, as {format}."
                )
            elif self.format is None and own != "sdr":
                self.warnings.append(
                    f"There is no writer for {own}: such files are written as {format}."
                )
            for entry in entries:
                content = partial(self._rendered, entry, format)
                yield _File(entry.name, OUTPUT_SUFFIXES[format], [entry], content)

    def _rewritten(
        self, source: Source, format: str, encoding: str | None, entries: list[Entry]
    ) -> bytes:
        replacements = {
            entry.name: self._replacements(self.store.transcript(entry.id))
            for entry in entries
            if self.edits[entry.name]
        }
        data = self.store.source_content(entries[0].source)
        return rewrite_source(data, source, format, replacements, encoding)

    def _rendered(self, entry: Entry, format: str) -> bytes:
        heard = self.store.transcript(entry.id)
        return write_transcript(apply_replacements(heard, self._replacements(heard)), format)

    def _replacements(self, transcript: Transcript) -> list[Replacement]:
        return as_replacements(edited_words(transcript.words, self.edits[transcript.recording]))


def _suffix(path: Path) -> str:
    """What its name lost when it became a recording id, such as ".VTT.gz"."""
    name = unicodedata.normalize("NFC", path.name)
    return name[len(recording_name(name)) :]
