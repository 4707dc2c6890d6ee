"""The inner loops of a search: in C where the install could compile them, else in numpy."""

from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING

from sdr.kernels import plain

__all__ = ["is_compiled", "loops"]


def _quickest() -> ModuleType:
    """A checkout that has moved on since it was installed holds a build that lacks some kernels."""
    try:
        compiled = import_module("sdr.kernels.compiled")
    except ImportError:
        return plain
    own = (
        n for n, each in vars(plain).items() if getattr(each, "__module__", "") == plain.__name__
    )
    return compiled if all(hasattr(compiled, name) for name in own if name[0] != "_") else plain


if TYPE_CHECKING:
    from sdr.kernels import plain as loops
else:
    loops = _quickest()


def is_compiled() -> bool:
    return loops.__name__.endswith("compiled")
