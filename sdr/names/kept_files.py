"""What is kept of the archive's names between calls. It can always be worked out again."""

import io
import json
import zipfile
import zlib
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from sdr.errors import InputError
from sdr.helpers.whole_files import replace_file
from sdr.index.upkeep.upgrading import kept_folder

FOLDER = "names"
_UNREADABLE = (
    OSError,
    ValueError,
    LookupError,
    EOFError,
    RecursionError,
    zipfile.BadZipFile,
    zlib.error,
)


def load(archive: Path, name: str, stamp: str) -> tuple[Any, dict[str, Any]] | None:
    """The plain values and the arrays that were saved under the same stamp."""
    if (path := _path(archive, name)).is_file():
        with suppress(*_UNREADABLE), path.open("rb") as file, np.load(file) as saved:
            if saved["stamp"] == stamp:
                return json.loads(saved["values"].tobytes()), dict(saved)
    return None


def save(archive: Path, name: str, stamp: str, values: object, arrays: dict[str, Any]) -> None:
    content, text = io.BytesIO(), np.frombuffer(json.dumps(values).encode(), np.uint8)
    np.savez(content, stamp=stamp, values=text, **arrays)
    with suppress(InputError):  # a full disk costs only the time of working it out again
        replace_file(_path(archive, name), content.getvalue())


def _path(archive: Path, name: str) -> Path:
    return kept_folder(archive, FOLDER) / f"{name}.npz"
