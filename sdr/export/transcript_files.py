"""Corrected transcripts, made from the store alone."""

import json
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from sdr.errors import ArchiveError, InputError, QueryError
from sdr.export.bulk_requests import BULK, BulkExport
from sdr.export.export_folder import ExportFolder
from sdr.helpers.plain_text import counted
from sdr.helpers.whole_files import replace_file
from sdr.index.store.database import Store, current_edition, decoding, open_store
from sdr.index.store.decision_log import edited_words, written_edits
from sdr.index.store.entries import Entry, published_entries
from sdr.index.store.speaker_edits import respelled_speakers
from sdr.recordings.recording_text import entry_named
from sdr.reports import ExportReport
from sdr.transcripts.model import Transcript
from sdr.transcripts.readers_version import READERS_SETTING, READERS_VERSION
from sdr.transcripts.relabelling import new_labels, relabelled
from sdr.transcripts.respelling import as_replacements
from sdr.transcripts.sources import Source, recording_name
from sdr.transcripts.speaker_fields import with_speakers
from sdr.transcripts.writing import (
    OUTPUT_SUFFIXES,
    Replacement,
    apply_replacements,
    can_rewrite,
    reads_the_same,
    rewrite_source,
    write_transcript,
)

_MOST_NAMED = 10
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
        self.originals: dict[int, Callable[[], bytes]] = {}  # each source in its own format
        with store.transaction():
            self.files = list(self._files(None if only is None else entry_named(store, only)))
            self.edits = written_edits(store, only)
            self.speakers = respelled_speakers(store)
            self.sources = dict(store.sql.execute("SELECT path, stamp FROM sources"))

    def write(self, out: Path, archive: Path, changed: bool) -> ExportReport:
        folder = ExportFolder(out, archive, self.sources, self.warnings)
        paths = [folder.claim(file.name, file.suffix) for file in self.files]
        written, failures, edits = [], [], 0
        for file, path in zip(self.files, paths, strict=True):
            own = sum(len(self.edits[e.name]) + len(self.speakers[e.name]) for e in file.entries)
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
        suffixes = {*OUTPUT_SUFFIXES.values(), ".ndjson", *(file.suffix for file in self.files)}
        stems = {str(p).removesuffix(f.suffix): f for f, p in zip(self.files, paths, strict=True)}
        if stale := [p for p in folder.others(suffixes, written) if not self._is_current(p, stems)]:
            names = ", ".join(str(path.relative_to(out)) for path in stale[:_MOST_NAMED])
            self.warnings.append(
                f"{out} also holds {counted(len(stale), 'file')} that may have undone or outdated "
                f"text: {names}{', and others' * (len(stale) > _MOST_NAMED)}. This export did not "
                "write there. Delete what an earlier export left, or export to a new folder."
            )
        warnings = list(dict.fromkeys(self.warnings))
        return ExportReport(files=written, repairs=edits, warnings=warnings, failures=failures)

    def _is_current(self, path: Path, stems: dict[str, _File]) -> bool:
        """Whether an export in its format would now write just that."""
        suffix = _suffix(path)
        if (file := stems.get(str(path).removesuffix(suffix))) is None:
            return False
        formats = [format for format, own in OUTPUT_SUFFIXES.items() if own == suffix]
        contents = [file.content] * (suffix == file.suffix)
        contents += [partial(self._rendered, file.entries[0], format) for format in formats]
        if file.entries[0].source in self.originals:
            contents.append(self.originals[file.entries[0].source])
        for content in contents:
            with suppress(InputError, OSError):
                if content() == path.read_bytes():
                    return True
        return False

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
            options = json.loads(row[3])
            if can_rewrite(own) and number not in incomplete:
                self.originals[number] = partial(self._rewritten, source, own, options, entries)
                if self.format in (None, own):
                    yield _File(source.name, _suffix(source.path), entries, self.originals[number])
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
        self, source: Source, format: str, options: dict[str, Any], entries: list[Entry]
    ) -> bytes:
        encoding = options.get("encoding")
        is_outdated = options.get(READERS_SETTING, 1) < READERS_VERSION
        replacements = {
            entry.name: self._replacements(heard, new_labels(heard, self.speakers[entry.name]))
            for entry in entries
            if self.edits[entry.name] or self.speakers[entry.name]
            for heard in [self.store.transcript(entry.id)]
        }
        data = self.store.source_content(entries[0].source)
        if replacements and is_outdated:
            every = [self.store.transcript(entry.id) for entry in entries]
            if not reads_the_same(data, source, format, every, encoding):
                raise InputError(
                    f"{source.path}: an earlier release read it otherwise, so its repairs would "
                    "land on other words. Run `sdr index` first, or export with --format json."
                )
        data = rewrite_source(data, source, format, replacements, encoding)
        if not (speakers := {e.name: own for e in entries if (own := self.speakers[e.name])}):
            return data
        if (content := with_speakers(data, source, format, speakers, encoding)) is None:
            self.warnings.append(
                f"{source.path}: the speakers' new names cannot be put into this file. "
                "`--format json` or `--format text` has them."
            )
        return content or data

    def _rendered(self, entry: Entry, format: str) -> bytes:
        heard = relabelled(self.store.transcript(entry.id), self.speakers[entry.name])
        return write_transcript(apply_replacements(heard, self._replacements(heard, {})), format)

    def _replacements(self, transcript: Transcript, labels: dict[int, str]) -> list[Replacement]:
        name = transcript.recording
        return as_replacements(edited_words(transcript.words, self.edits[name]) | labels)


def _suffix(path: Path) -> str:
    """What its name lost when it became a recording id, such as ".VTT.gz"."""
    name = unicodedata.normalize("NFC", path.name)
    return name[len(recording_name(name)) :]
