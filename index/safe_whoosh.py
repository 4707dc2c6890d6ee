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
from types import SimpleNamespace
from typing import IO, Any

with warnings.catch_warnings():
    warnings.simplefilter("ignore")  # its source has escapes and `is` tests that Python frowns on
    from whoosh import analysis, columns, fields, formats, index, legacy, reading, scoring, writing
    from whoosh.codec import whoosh3
    from whoosh.filedb import structfile

__all__ = ["analysis", "fields", "index", "reading", "restricted", "scoring", "writing"]

_ALLOWED = {
    "_codecs": {"encode"},
    "array": {"array", "_array_reconstructor"},
    "builtins": {"int"},
    "collections": {"defaultdict"},
    "re": {"_compile"},
    "whoosh.analysis.tokenizers": {"IDTokenizer", "RegexTokenizer"},
    "whoosh.codec.whoosh3": {"W3Codec", "W3Segment"},
    "whoosh.fields": {"ID", "KEYWORD", "STORED", "Schema", "TEXT"},
    "whoosh.formats": {"Existence", "Frequency"},
}
_restricting = ContextVar("restricting", default=False)


@contextmanager
def restricted() -> Iterator[None]:
    token = _restricting.set(True)
    try:
        yield
    finally:
        _restricting.reset(token)


class _Unpickler(pickle.Unpickler):
    def find_class(self, module: str, name: str) -> Any:
        if name not in _ALLOWED.get(module, ()):
            raise pickle.UnpicklingError(f"it asks to load {module}.{name}, which is not allowed")
        return super().find_class(module, name)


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
