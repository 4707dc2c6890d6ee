"""Whoosh, imported without its warnings and kept from running an archive's code.

Whoosh unpickles its files. While `restricted()` is in force, it may load only the classes
that our own index holds. Other uses of Whoosh in the same process are left as they were.
"""

import io
import pickle
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from types import SimpleNamespace
from typing import IO, Any

with warnings.catch_warnings():
    warnings.simplefilter("ignore")  # its source has escapes and `is` tests that Python frowns on
    from whoosh import analysis, columns, fields, formats, index, legacy, reading, scoring
    from whoosh.codec import whoosh3
    from whoosh.filedb import filestore, structfile

__all__ = [
    "analysis",
    "fields",
    "index",
    "open_reader",
    "reading",
    "restricted",
    "scoring",
    "whoosh3",
]

# Plain containers and two records. The stored schema is never loaded: the caller supplies it.
_CLASSES = {
    ("collections", "defaultdict"),
    ("whoosh.codec.whoosh3", "W3Codec"),
    ("whoosh.codec.whoosh3", "W3Segment"),
}
_BUILT_IN = {
    ("_codecs", "encode"),
    ("array", "array"),
    ("array", "_array_reconstructor"),
    ("builtins", "int"),
}
_LONGEST_LINE = 1000  # in a pickle, where it is the name of a class
_restricting = ContextVar("restricting", default=False)


@contextmanager
def restricted() -> Iterator[None]:
    token = _restricting.set(True)
    try:
        yield
    finally:
        _restricting.reset(token)


def open_reader(files: Mapping[str, memoryview], schema: Any) -> Any:
    """Of an index whose files are mapped. Whoosh would hold them open, and copy them to memory."""
    return index.FileIndex(_MappedFiles(files), schema).reader()


class _MappedFiles(filestore.Storage):  # type: ignore[misc]
    readonly = True

    def __init__(self, files: Mapping[str, memoryview]) -> None:
        self._files = files

    def list(self) -> list[str]:
        return [*self._files]

    def file_exists(self, name: str) -> bool:
        return name in self._files

    def open_file(self, name: str, **_: object) -> Any:
        if name not in self._files:  # the table of contents could name any
            raise ValueError(f"it names the file {name}, which lies outside it")
        return _MappedFile(self._files[name])


class _MappedFile(structfile.StructFile):  # type: ignore[misc]
    def __init__(self, content: memoryview) -> None:
        super().__init__(_Cursor(content))

    def get(self, position: int, length: int) -> bytes:
        return bytes(self.file.content[position : position + length])

    def subset(self, position: int, length: int, name: str | None = None) -> "_MappedFile":
        return _MappedFile(self.file.content[position : position + length])


class _Cursor:
    """What Whoosh and pickle ask of a file."""

    def __init__(self, content: memoryview) -> None:
        self.content, self._place = content, 0

    def read(self, size: int = -1) -> bytes:
        found = bytes(self.content[self._place : None if size < 0 else self._place + size])
        self._place += len(found)
        return found

    def readline(self) -> bytes:
        ahead = bytes(self.content[self._place : self._place + _LONGEST_LINE])
        return self.read(ahead.find(b"\n") + 1)

    def seek(self, place: int, whence: int = io.SEEK_SET) -> None:
        self._place = place + (0, self._place, len(self.content))[whence]

    def tell(self) -> int:
        return self._place


class _Unpickler(pickle.Unpickler):
    def find_class(self, module: str, name: str) -> Any:
        if (module, name) not in _CLASSES | _BUILT_IN:
            raise pickle.UnpicklingError(f"it asks to load {module}.{name}, which is not allowed")
        found = super().find_class(module, name)
        # A pickle can set attributes on a class, so it gets one that nobody else uses.
        return type(name, (found,), {}) if (module, name) in _CLASSES else found


def _load(file: IO[bytes]) -> Any:
    return (_Unpickler if _restricting.get() else pickle.Unpickler)(file).load()


def _loads(data: bytes) -> Any:
    return _Unpickler(io.BytesIO(data)).load() if _restricting.get() else pickle.loads(data)


def _unless_restricted(loader: Any) -> Any:
    def load(*arguments: Any) -> Any:
        if _restricting.get():
            raise pickle.UnpicklingError("it is in an old Whoosh format")
        return loader(*arguments)

    return load


structfile.load_pickle = _load
whoosh3.loads = columns.loads = formats.loads = _loads
index.pickle = SimpleNamespace(**vars(pickle) | {"loads": _loads})
legacy.toc_loaders.update(
    {version: _unless_restricted(loader) for version, loader in legacy.toc_loaders.items()}
)
