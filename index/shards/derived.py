"""Folders of derived files: their names, their version, and the manifest that seals each."""

import json
import os
import re
import secrets
import shutil
import stat
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from sdr.errors import ArchiveError, SdrError
from sdr.helpers.system_faults import explained, refusal

# Raise this with any change to what a derived file holds, or to how it is computed.
DERIVED_VERSION = 3
SHARDS, SUMMARIES, OVERLAYS = "shards", "summaries", "overlays"
MANIFEST = "manifest.json"
_ABSENT = FileNotFoundError, NotADirectoryError, IsADirectoryError
_CHUNK_BYTES = 1 << 20
_NAME = re.compile(r"[0-9a-f]{16}")


def new_name() -> str:
    return secrets.token_hex(8)


def is_name(name: object) -> bool:
    return isinstance(name, str) and bool(_NAME.fullmatch(name))


def derived_folder(archive: Path, kind: str, name: object) -> Path:
    """The name comes from the store, which may be anybody's: it must not lead elsewhere."""
    if not is_name(name):
        raise ValueError(f"{name!r} is not the name of one of its {kind}")
    return archive / kind / str(name)


def seal(folder: Path) -> None:
    """List the files, and flush them: the store must never name what a power cut can take back."""
    manifest = {
        name: [found.st_size, _crc(folder / name)]
        for name, found in _files(folder)
        if name != MANIFEST
    }
    (folder / MANIFEST).write_text(json.dumps(manifest), encoding="utf-8")
    for path in [*folder.rglob("*"), folder, folder.parent, folder.parent.parent]:
        flush(path)


def flush(path: Path) -> None:
    if path.is_file() or os.name == "posix":
        descriptor = os.open(path, os.O_RDWR if path.is_file() else os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def discard(folder: Path) -> None:
    """Renamed first, so that a job which still writes there fails, and seals no remainder."""
    with suppress(OSError):
        if folder.is_symlink():
            folder.unlink()
        elif folder.is_dir():
            gone = folder.rename(folder.with_name(f"{new_name()}.gone"))
            shutil.rmtree(gone, ignore_errors=True)


def faults(folder: Path, contents: bool = False) -> Iterator[str]:
    """How a folder differs from its manifest: in names and sizes, and if asked in contents."""
    # A link could show another file's text as a snippet, and a pipe would block the reader.
    odd = [path for path in (folder.parent, folder) if path.is_symlink()]
    files = {} if odd else dict(_files(folder))
    odd += [folder / name for name, found in files.items() if not stat.S_ISREG(found.st_mode)]
    if odd:
        yield f"{odd[0]} is a link or a special file"
        return
    try:
        listed = json.loads((folder / MANIFEST).read_bytes())
        expected = {name: (size, crc) for name, (size, crc) in listed.items()}
    except (*_ABSENT, ValueError, TypeError, AttributeError, RecursionError):
        yield f"{folder / MANIFEST} is missing or unreadable"
        return
    for name, (size, crc) in expected.items():
        if name not in files:
            yield f"{folder}/{name} is missing"
        elif files[name].st_size != size:
            yield f"{folder / name} has {files[name].st_size} bytes in place of {size}"
        elif contents and _crc(folder / name) != crc:
            yield f"{folder / name} has changed since it was written"
    # Whoosh would take up a stray table of contents. Other strays, such as .DS_Store, are harmless.
    strays = sorted(files.keys() - expected.keys())
    yield from (f"{folder / name} is not in the manifest" for name in strays if _is_contents(name))


def opened(archive: Path, kind: str, name: object, contents: bool = False) -> Path:
    folder = derived_folder(archive, kind, name)
    if fault := next(faults(folder, contents), None):
        raise ValueError(fault)
    return folder


@contextmanager
def damage_reported(archive: Path) -> Iterator[None]:
    """Damaged bytes can make numpy and Whoosh raise anything, at any time."""
    try:
        yield
    except SdrError:
        raise
    except Exception as error:
        if lack := _lack(error, archive):
            raise ArchiveError(f"Cannot use {lack}") from error
        cause = str(error)[:300] or type(error).__name__
        raise ArchiveError(
            f"The index in {archive} seems damaged ({cause}). Run `sdr check --rebuild`."
        ) from error


def _lack(error: Exception, archive: Path) -> str | None:
    """The place and the cure, if the fault lies with the system or the installation."""
    if isinstance(error, OSError) and error.errno and not isinstance(error, _ABSENT):
        return f"{error.filename or archive}: {explained(error)}"
    if isinstance(error, MemoryError):
        return f"{archive}: {explained(error)}"
    if refused := refusal(archive):
        return f"{archive}: {explained(refused)}"
    if isinstance(error, ImportError):
        return (
            f"{archive}: a part of sdr did not load ({error}). "
            "Check that there is memory to spare, or install sdr again."
        )
    return None


def _is_contents(name: str) -> bool:
    return name.rpartition("/")[2].startswith("_") and name.rstrip().endswith("toc")


def _files(folder: Path | str, prefix: str = "") -> Iterator[tuple[str, os.stat_result]]:
    """All but folders, with no link followed. `rglob` would hide a folder that it may not read."""
    with suppress(*_ABSENT):
        with os.scandir(folder) as listing:
            entries = sorted(listing, key=lambda entry: entry.name)
        for entry in entries:
            if entry.is_dir(follow_symlinks=False):
                yield from _files(entry.path, f"{prefix}{entry.name}/")
            else:
                yield prefix + entry.name, entry.stat(follow_symlinks=False)


def _crc(path: Path) -> int:
    crc = 0
    with path.open("rb") as file:
        while chunk := file.read(_CHUNK_BYTES):
            crc = zlib.crc32(chunk, crc)
    return crc
