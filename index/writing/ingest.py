"""Read new and changed transcript files into the store."""

import hashlib
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from sdr.errors import InputError
from sdr.index.jobs.workers import Workers
from sdr.index.writing.reading_jobs import Read, Unread, read_files, speech_of
from sdr.index.writing.stored_files import StoredFile, left_out_recordings, store_file, stored_files
from sdr.index.writing.writer import Writer
from sdr.papers.reading import NotAPaper
from sdr.reports import IndexReport, Progress
from sdr.transcripts.sources import Source, read_bytes
from sdr.transcripts.tokens import tokens_of


@dataclass(frozen=True)
class _Changed(Unread):
    new: StoredFile  # still without an id
    old: StoredFile | None


class Ingest:
    def __init__(
        self, writer: Writer, report: IndexReport, background: bool, options: dict[str, str]
    ) -> None:
        self.writer, self.report, self.background = writer, report, background
        self.options = options
        self.own_options: dict[Path, dict[str, str]] = {}  # of single files
        self.held: dict[int, list[str]] = defaultdict(list)  # source: its recordings
        for entry in writer.entries.values():
            if entry.background == background:
                self.held[entry.source].append(entry.name)
        self.stored = {n: file for n, file in stored_files(writer).items() if n in self.held}
        self.by_path = {stored.path: stored for stored in self.stored.values()}
        self.by_digest = {stored.digest: stored for stored in self.stored.values()}
        self.partial = left_out_recordings(writer).keys()
        self.this_run: dict[str, str] = {}  # recording: the file that gave it

    def run(
        self, sources: Sequence[tuple[Path, Source]], workers: Workers, progress: Progress | None
    ) -> None:
        """Each source comes with its resolved path."""
        step = "Reading background text" if self.background else "Reading transcripts"
        done = 0

        def advance(files: int) -> None:
            nonlocal done
            done += files
            if progress:
                progress(step, done, len(sources))

        def changed() -> Iterator[_Changed]:
            for real, source in sources:
                with self._failure_reported():
                    if file := self._fetch(_printable(str(real)), source):
                        yield file
                        continue
                advance(1)

        for batch in read_files(changed(), workers, advance):
            with self.writer.store.transaction():  # short, so that readers do not wait
                for file, read in batch:
                    with self._failure_reported():
                        self._take(file, read)

    @contextmanager
    def _failure_reported(self) -> Iterator[None]:
        try:
            yield
        except NotAPaper as error:
            self.report.warnings.append(str(error))
        except InputError as error:
            self.report.failures.append(str(error))

    def _fetch(self, path: str, source: Source) -> _Changed | None:
        stamp, old = _stamp(source.path), self.by_path.get(path)
        # A file keeps the id and the options that it was first read with.
        own = self.own_options.get(source.path, {})
        options = own | (old.options if old else {}) | self.options
        same_way = old is not None and old.id not in self.partial and options == old.options
        if old and same_way and old.stamp == stamp:
            self._keep(old, path, stamp)
            return None
        data = read_bytes(source.path)
        digest = hashlib.sha256(data).hexdigest()
        if old and same_way and old.digest == digest:
            self._keep(old, path, stamp)
            return None
        if not old and not self.background and (same := self.by_digest.get(digest)):
            options = same.options | options  # it may have been renamed
        name = old.name if old else _printable(source.name)
        new = StoredFile(0, path, name, stamp, digest, options)
        return _Changed(Source(source.path, name), data, options, new, old)

    def _take(self, file: _Changed, read: Read | InputError) -> None:
        if isinstance(read, InputError):
            raise read
        new, old, given = file.new, file.old, file.source.path
        if twin := self._twin(read, new.path):
            self.report.warnings.append(f"{given} is passed over: {twin} has the same words.")
            return
        names = [recording.name for recording in read.recordings]
        rivals = self._rivals(names, new.path, new.digest)
        is_copy = len(rivals) == 1 and rivals[0].digest == new.digest
        if not old and is_copy and rivals[0].id not in self.partial and not self.options:
            self._keep(rivals[0], new.path, new.stamp)  # the same file, moved or copied
            return
        for name in sorted(set(self.held[old.id] if old else ()).difference(names)):
            self.writer.drop(name, self.background)
            self.report.warnings.append(f"{given} no longer holds {name}: removed.")
        store_file(self.writer, new, read, self.background, self.report)
        self.this_run |= dict.fromkeys(names, new.path)

    def _keep(self, stored: StoredFile, path: str, stamp: str) -> None:
        self.report.unchanged += self.held[stored.id]
        self.this_run |= dict.fromkeys(self.held[stored.id], path)
        if (path, stamp) != (stored.path, stored.stamp):
            self.writer.statements.append(
                ("UPDATE sources SET path = ?, stamp = ? WHERE id = ?", (path, stamp, stored.id))
            )

    def _twin(self, read: Read, path: str) -> str | None:
        """The name of a file beside this one that gave the same recording in another format."""
        entry = self.writer.entries.get((read.recordings[0].name, self.background))
        if read.speech is None or entry is None:
            return None
        other = Path(self.this_run.get(entry.name) or self.stored[entry.source].path)
        if other == Path(path) or other.parent != Path(path).parent or not other.exists():
            return None
        held = speech_of(self.writer.store.transcript(entry.id))
        return other.name if tokens_of(read.speech) == tokens_of(held) else None

    def _rivals(self, names: list[str], path: str, digest: str) -> list[StoredFile]:
        """The other files whose recordings this one takes over. Refuses if they still stand."""
        rivals = {}
        for name in names:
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
