"""Finding transcript files, naming them and fetching their bytes."""

import os
import re
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from sdr.errors import InputError
from sdr.transcripts.limits import MAX_FILE_BYTES, MAX_FILE_MEGABYTES

MEDIA_SUFFIX = re.compile(
    r"\.(3gp|aac|ac3|aiff?|amr|au|avi|caf|flac|flv|m2ts|m4[abv]|mk[av]|mov|mp[234g]|mpeg|mts|mxf"
    r"|og[agv]|opus|pcm|ra|sph|ts|vob|wav|webm|wm[av]|avif|bmp|gif|heic|jpe?g|png|tiff?|webp)\Z",
    re.IGNORECASE,
)
_SUFFIX = re.compile(r"(?<=[^/])(\.[a-z][a-z0-9]{0,9})?(\.gz)?\Z", re.IGNORECASE)
_HIDDEN_BY_THE_SYSTEM = {"thumbs.db", "desktop.ini", "__macosx", "$recycle.bin"}
_ARCHIVE_STORE = "archive.sqlite"


@dataclass(frozen=True)
class Source:
    """A transcript file. `name` is its recording id, unless the file holds ids of its own."""

    path: Path
    name: str


def find_sources(paths: Iterable[Path]) -> list[Source]:
    """The transcript files in or below `paths`, sorted by name, each once."""
    found: dict[Path, Source] = {}
    media = None
    for path in paths:
        try:
            path.stat()
            if path.is_dir():
                named = [(file, file.relative_to(path).as_posix()) for file in _files_below(path)]
            else:
                named = [(path, path.name)]
        except FileNotFoundError as error:
            raise InputError(f"{path}: no such file or folder. Check the path.") from error
        except OSError as error:
            raise _unreadable(Path(error.filename or path), error) from error
        for file, name in named:
            if not MEDIA_SUFFIX.search(name):
                found.setdefault(file.absolute(), Source(file, recording_name(name)))
            elif file == path:
                media = file
    if media and not found:
        raise InputError(f"{media}: a media file. Run a recogniser on it and give the transcript.")
    return sorted(found.values(), key=lambda source: (source.name, source.path))


def recording_name(file_name: str) -> str:
    """A file's name without its suffix, the same on every system."""
    # macOS decomposes accents, and a name on Linux need not be UTF-8.
    name = file_name.encode(errors="surrogateescape").decode(errors="backslashreplace")
    return _SUFFIX.sub("", unicodedata.normalize("NFC", name), count=1)


def format_suffix(path: Path) -> str:
    """The suffix that hints at the format: ".vtt" for "show.VTT.gz"."""
    return Path(path.name.lower().removesuffix(".gz")).suffix


def read_bytes(path: Path) -> bytes:
    """The file as it is on disk, still compressed if it was."""
    try:
        with path.open("rb") as file:
            size = os.fstat(file.fileno()).st_size
            if size <= MAX_FILE_BYTES:
                data = file.read(size or MAX_FILE_BYTES + 1)  # a pipe has no size
                if len(data) <= MAX_FILE_BYTES:
                    return data
    except OSError as error:
        raise _unreadable(path, error) from error
    raise InputError(f"{path}: larger than the limit of {MAX_FILE_MEGABYTES} MB. Split the file.")


def _files_below(top: Path) -> Iterator[Path]:
    visited: set[Path] = set()  # links to folders are followed, and may form a ring
    folders = [top]
    while folders:
        folder = folders.pop()
        if folder.resolve() in visited or (folder / _ARCHIVE_STORE).exists():
            continue
        visited.add(folder.resolve())
        for path in sorted(folder.iterdir(), reverse=True):
            if path.name.startswith((".", "~$")) or path.name.lower() in _HIDDEN_BY_THE_SYSTEM:
                continue
            if path.is_dir():
                folders.append(path)
            elif path.is_file() or not path.exists():  # a broken link is reported when it is read
                yield path


def _unreadable(path: Path, error: OSError) -> InputError:
    cause = (error.strerror or "unknown cause").lower()
    return InputError(f"{path}: cannot be read ({cause}). Check the path and its permissions.")
