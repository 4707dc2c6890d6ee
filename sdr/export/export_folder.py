"""The folder of an export: nothing is written outside it, over a source, or twice to one name."""

import os
import re
from collections.abc import Iterable, Mapping
from itertools import islice
from pathlib import Path

from sdr.errors import InputError
from sdr.index.store.database import FILE_NAME

_NOT_IN_NAMES = re.compile(r'[\x00-\x1f\x7f\\:*?"<>|]' if os.name == "nt" else r"[\x00-\x1f\x7f]")
_MOST_FOLDERS = 10_000  # that are looked through: --out may name a whole disk
_LONGEST_NAME = 230  # bytes, which leaves room for a number and a suffix


class ExportFolder:
    """`sources` gives the stamp of each indexed file by its path."""

    def __init__(
        self, out: Path, archive: Path, sources: Mapping[str, str], warnings: list[str]
    ) -> None:
        self.out, self.archive, self.warnings = out, _real(archive), warnings
        self.sources = {_real(Path(path)) for path in sources}
        self.stamps = {stamp.rpartition(":")[0] for stamp in sources.values()}
        self.claimed: set[str] = set()
        if out.exists() and not out.is_dir():
            raise InputError(f"{out} is a file. Name a folder with --out.")

    def claim(self, name: str, suffix: str) -> Path:
        """The path for a file. A recording id may hold anything, such as "../"."""
        stem = "/".join(map(_harmless, name.split("/")))
        path, copies = self.out / f"{stem}{suffix}", 1
        while str(path).casefold() in self.claimed:  # some disks do not tell capitals apart
            copies += 1
            path = self.out / f"{stem}-{copies}{suffix}"
        self.claimed.add(str(path).casefold())
        if stem != name or copies > 1:
            self.warnings.append(f"The name {name + suffix!r} is taken or unsafe: using {path}.")
        real = _real(path)
        if real in self.sources or self._is_moved_source(path):
            fault = "is a source of the archive, and is never overwritten"
        elif real.is_relative_to(self.archive):
            fault = "lies inside the archive"
        elif not _real(path.parent).is_relative_to(_real(self.out)):
            fault = f"lies behind a link that leads out of {self.out}"
        else:
            return path
        raise InputError(f"{path} {fault}. Name another folder with --out.")

    def others(self, suffixes: Iterable[str], written: Iterable[Path]) -> list[Path]:
        """The files here that an earlier export may have written."""
        endings, own, found = tuple(filter(None, suffixes)), set(written), []
        for top, folders, names in islice(os.walk(self.out), _MOST_FOLDERS):
            folders[:] = sorted(name for name in folders if not name.startswith("."))
            if FILE_NAME in names:
                folders.clear()
                continue
            paths = (Path(top, name) for name in sorted(names) if name.endswith(endings))
            found += [
                path
                for path in paths
                if path not in own and not path.name.startswith(".") and path.is_file()
                if _real(path) not in self.sources and not self._is_moved_source(path)
            ]
        return found

    def remove(self, path: Path) -> None:
        """A file of an earlier export, whose path has been claimed."""
        try:
            path.unlink(missing_ok=True)
        except OSError as error:
            raise InputError(
                f"Cannot remove {path}: {error.strerror}. Name another folder with --out."
            ) from error

    def _is_moved_source(self, path: Path) -> bool:
        """A file that was moved since it was indexed still has its size and time."""
        try:
            status = path.stat()
        except OSError:
            return False
        return f"{status.st_size}:{status.st_mtime_ns}" in self.stamps


def _harmless(part: str) -> str:
    part = _NOT_IN_NAMES.sub("_", part).encode()[:_LONGEST_NAME].decode(errors="ignore")
    return part if part.strip(". ") else "_"


def _real(path: Path) -> Path:
    return Path(os.path.realpath(str(path).replace("\0", "")))
