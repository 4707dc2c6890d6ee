"""Read new and changed transcript files into the store."""

import hashlib
import json
import zlib
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress
from pathlib import Path

from sdr.errors import InputError
from sdr.index.store.database import pack
from sdr.index.store.entries import Entry
from sdr.index.writing.writer import Writer
from sdr.reports import IndexReport, Progress
from sdr.transcripts.reading import Reading, read_transcripts
from sdr.transcripts.sources import Source, read_bytes
from sdr.transcripts.tokens import tokens_of

_FILES_PER_COMMIT = 50  # short transactions keep readers from waiting


@dataclass(frozen=True)
class _Stored:
    id: int
    path: str
    name: str
    stamp: str
    digest: str
    options: str


class Ingest:
    def __init__(
        self, writer: Writer, report: IndexReport, background: bool, options: dict[str, str]
    ) -> None:
        self.writer, self.report, self.background = writer, report, background
        self.options = options
        self.held: dict[int, list[str]] = defaultdict(list)  # source: its recordings
        for entry in writer.entries.values():
            if entry.background == background:
                self.held[entry.source].append(entry.name)
        rows = writer.store.sql.execute(
            "SELECT id, path, name, stamp, digest, options FROM sources"
        )
        self.stored = {row[0]: _Stored(*row) for row in rows if row[0] in self.held}
        self.by_path = {stored.path: stored for stored in self.stored.values()}
        self.partial = writer.store.partial_sources()
        self.this_run: dict[str, str] = {}  # recording: the file that gave it

    def run(self, sources: Sequence[tuple[Path, Source]], progress: Progress | None) -> None:
        """Each source comes with its resolved path."""
        step = "Reading background text" if self.background else "Reading transcripts"
        for first in range(0, len(sources), _FILES_PER_COMMIT):
            with self.writer.store.transaction():
                for done, (real, source) in enumerate(
                    sources[first : first + _FILES_PER_COMMIT], first + 1
                ):
                    try:
                        self._take(_printable(str(real)), source)
                    except InputError as error:
                        self.report.failures.append(str(error))
                    if progress:
                        progress(step, done, len(sources))

    def _take(self, path: str, source: Source) -> None:
        stamp, old = _stamp(source.path), self.by_path.get(path)
        # A file keeps the id and the options that it was first read with.
        options = (json.loads(old.options) if old else {}) | self.options
        is_whole = old is not None and old.id not in self.partial
        same_way = old is not None and is_whole and options == json.loads(old.options)
        if old and same_way and old.stamp == stamp:
            self._keep(old, path, stamp)
            return
        data = read_bytes(source.path)
        digest = hashlib.sha256(data).hexdigest()
        if old and same_way and old.digest == digest:
            self._keep(old, path, stamp)
            return
        source = Source(source.path, old.name if old else _printable(source.name))
        reading = read_transcripts(data, source, **options)
        if twin := self._twin(reading, path):
            self.report.warnings.append(f"{source.path} is passed over: {twin} has the same words.")
            return
        rivals = self._rivals(reading, path, digest)
        is_copy = len(rivals) == 1 and rivals[0].digest == digest
        if not old and is_copy and rivals[0].id not in self.partial and not self.options:
            self._keep(rivals[0], path, stamp)  # the same file, moved or copied
            return

        sql = self.writer.store.sql
        row = (path, source.name, stamp, digest, reading.format, json.dumps(options))
        source_id = sql.execute(
            "INSERT INTO sources VALUES (NULL, ?, ?, ?, ?, ?, ?, ?)", (*row, zlib.compress(data, 1))
        ).lastrowid
        assert source_id is not None
        self.by_path[path] = _Stored(source_id, path, source.name, stamp, digest, row[-1])
        names = {transcript.recording for transcript in reading.transcripts}
        for name in self.held[old.id] if old else ():
            if name not in names:
                self.writer.drop(name, self.background)
                self.report.warnings.append(f"{source.path} no longer holds {name}: removed.")
        for transcript in reading.transcripts:
            name, size = transcript.recording, len(transcript.words)
            known = (name, self.background) in self.writer.entries
            recording_id = sql.execute(
                "INSERT INTO recordings VALUES (NULL, ?, ?, ?, ?)",
                (source_id, name, size, pack(transcript)),
            ).lastrowid
            assert recording_id is not None
            self.writer.put(Entry(recording_id, name, self.background, size, source_id))
            self.this_run[name] = path
            (self.report.updated if known else self.report.added).append(name)
            self.report.words += size
        self.report.warnings += reading.notes

    def _keep(self, stored: _Stored, path: str, stamp: str) -> None:
        self.report.unchanged += self.held[stored.id]
        self.this_run |= dict.fromkeys(self.held[stored.id], path)
        if (path, stamp) != (stored.path, stored.stamp):
            self.writer.statements.append(
                ("UPDATE sources SET path = ?, stamp = ? WHERE id = ?", (path, stamp, stored.id))
            )

    def _twin(self, reading: Reading, path: str) -> str | None:
        """The name of a file beside this one that gave the same recording in another format."""
        transcript, *others = reading.transcripts
        entry = self.writer.entries.get((transcript.recording, self.background))
        if others or entry is None:
            return None
        other = Path(self.this_run.get(entry.name) or self.stored[entry.source].path)
        if other == Path(path) or other.parent != Path(path).parent or not other.exists():
            return None
        both = transcript, self.writer.store.transcript(entry.id)
        new, held = (tokens_of(" ".join(compress(each.words, each.speech))) for each in both)
        return other.name if new == held else None

    def _rivals(self, reading: Reading, path: str, digest: str) -> list[_Stored]:
        """The other files whose recordings this one takes over. Refuses if they still stand."""
        rivals = {}
        for name in (transcript.recording for transcript in reading.transcripts):
            if (other := self.this_run.get(name, path)) != path:
                raise _collision(path, name, other)
            entry = self.writer.entries.get((name, self.background))
            if entry and (rival := self.stored[entry.source]).path != path:
                if rival.digest != digest and Path(rival.path).exists():
                    raise _collision(path, name, rival.path)
                rivals[rival.id] = rival
        self.report.warnings += [
            f"{path} replaces {rival.path}, which is gone and had the same recording id."
            for rival in rivals.values()
            if rival.digest != digest
        ]
        return list(rivals.values())


def _collision(path: str, name: str, other: str) -> InputError:
    return InputError(
        f"{path}: the recording id {name} already belongs to {other}. "
        "Rename one of them, or index them into separate archives."
    )


def _stamp(path: Path) -> str:
    try:
        status = path.stat()
    except OSError:
        return ""  # reading it will say what is wrong
    return f"{status.st_size}:{status.st_mtime_ns}:{status.st_ctime_ns}"


def _printable(name: str) -> str:
    """File names need not be valid Unicode, and SQLite takes nothing else."""
    return name.encode(errors="backslashreplace").decode()
