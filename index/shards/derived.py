"""Folders of derived files: their names, their version, and the manifest that seals each."""

import json
import os
import re
import secrets
import shutil
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from sdr.errors import ArchiveError, SdrError

# Raise this with any change to what a shard or an overlay holds, or to how it is computed.
DERIVED_VERSION = 2
SHARDS, OVERLAYS = "shards", "overlays"
MANIFEST = "manifest.json"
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
    manifest = {name: [path.stat().st_size, _crc(path)] for name, path in _files(folder).items()}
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
    files = _files(folder)
    # A link could show another file's text as a snippet, and a pipe would block the reader.
    for path in [folder.parent, folder, folder / MANIFEST, *files.values()]:
        if path.is_symlink() or (path.exists() and not (path.is_file() or path.is_dir())):
            yield f"{path} is a link or a special file"
            return
    try:
        listed = json.loads((folder / MANIFEST).read_bytes())
        expected = {name: (size, crc) for name, (size, crc) in listed.items()}
    except (OSError, ValueError, TypeError, AttributeError, RecursionError):
        yield f"{folder / MANIFEST} is missing or unreadable"
        return
    for name, (size, crc) in expected.items():
        if name not in files:
            yield f"{folder}/{name} is missing"
        elif (actual := files[name].stat().st_size) != size:
            yield f"{files[name]} has {actual} bytes in place of {size}"
        elif contents and _crc(files[name]) != crc:
            yield f"{files[name]} has changed since it was written"
    # Whoosh would take up a stray table of contents. Other strays, such as .DS_Store, are harmless.
    strays = sorted(files.keys() - expected.keys())
    yield from (f"{files[name]} is not in the manifest" for name in strays if _is_contents(name))


def opened(archive: Path, kind: str, name: object) -> Path:
    folder = derived_folder(archive, kind, name)
    if fault := next(faults(folder), None):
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
        cause = str(error)[:300] or type(error).__name__
        raise ArchiveError(
            f"The index in {archive} seems damaged ({cause}). Run `sdr check --rebuild`."
        ) from error


def _is_contents(name: str) -> bool:
    return name.rpartition("/")[2].startswith("_") and name.rstrip().endswith("toc")


def _files(folder: Path) -> dict[str, Path]:
    return {
        path.relative_to(folder).as_posix(): path
        for path in sorted(folder.rglob("*"))
        if (path.is_symlink() or not path.is_dir()) and path != folder / MANIFEST
    }


def _crc(path: Path) -> int:
    return zlib.crc32(path.read_bytes())
