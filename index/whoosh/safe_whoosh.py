"""Whoosh, imported without its warnings and kept from running an archive's code.

Whoosh unpickles its files. While `restricted()` is in force, it may load only the classes
that our own index holds. Other uses of Whoosh in the same process are left as they were.
"""

import io
import pickle
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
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
_restricting = ContextVar("restricting", default=False)


@contextmanager
def restricted() -> Iterator[None]:
    token = _restricting.set(True)
    try:
        yield
    finally:
        _restricting.reset(token)


def open_reader(folder: Path, schema: Any) -> Any:
    return index.FileIndex(_OwnFiles(str(folder), readonly=True), schema).reader()


class _OwnFiles(filestore.FileStorage):  # type: ignore[misc]
    """The table of contents names the other files, and could name some outside the folder."""

    def _fpath(self, name: str) -> Any:
        if Path(name).name != name:
            raise ValueError(f"it names the file {name}, which lies outside it")
        return super()._fpath(name)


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
