"""Many named arrays and lists of strings in one file, which is mapped and not read.

The file begins with the size of a JSON table, in eight bytes, and that table. For each name it
gives the kind of value, and the type, shape and place of each of its arrays. Places count from the
end of the table.
"""

import json
import math
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from sdr.helpers.mapped_files import mapped
from sdr.helpers.packed_texts import PackedTexts

ARRAYS = "arrays.bin"
_ALIGNMENT = 64
_TYPES = {np.dtype(code).str: np.dtype(code) for code in "?BHIQiqefd"}
_KINDS: dict[str, Callable[..., Any]] = {
    "array": lambda array: array,
    "tuple": lambda *arrays: arrays,
    "texts": PackedTexts,
}


def save_arrays(folder: Path, values: Mapping[str, Any]) -> None:
    """Each value is an array, a tuple of arrays or a list of strings."""
    table: dict[str, list[Any]] = {}
    placed, size = [], 0
    for name, value in values.items():
        kind, arrays = _taken_apart(value)
        table[name] = [kind]
        for array in arrays:
            table[name].append((array.dtype.str, array.shape, size))
            placed.append(array)
            size += array.nbytes + -array.nbytes % _ALIGNMENT
    head = json.dumps(table).encode()
    head += b" " * (-(8 + len(head)) % _ALIGNMENT)
    with (folder / ARRAYS).open("wb") as file:
        file.write(len(head).to_bytes(8, "little") + head)
        for array in placed:
            file.write(np.ascontiguousarray(array).data)
            file.write(bytes(-array.nbytes % _ALIGNMENT))


def load_arrays(folder: Path) -> dict[str, Any]:
    content = mapped(folder / ARRAYS)
    first = 8 + int.from_bytes(content[:8], "little")
    if first > len(content):
        raise ValueError(f"{folder / ARRAYS} has no table of its arrays")
    values = {}
    for name, (kind, *parts) in json.loads(bytes(content[8:first])).items():
        arrays = [
            np.frombuffer(content, _TYPES[code], math.prod(shape), first + place).reshape(shape)
            for code, shape, place in parts
        ]
        values[name] = _KINDS[kind](*arrays)
    return values


def _taken_apart(value: Any) -> tuple[str, tuple[Any, ...]]:
    if isinstance(value, np.ndarray):
        return "array", (value,)
    return ("tuple", value) if isinstance(value, tuple) else ("texts", PackedTexts.of(value).arrays)
