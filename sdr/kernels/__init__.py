"""The inner loops of a search: in C where the install could compile them, else in numpy."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from sdr.kernels import plain as loops
else:
    try:
        import sdr.kernels.compiled as loops
    except ImportError:
        from sdr.kernels import plain as loops

__all__ = ["is_compiled", "loops"]


def is_compiled() -> bool:
    return loops.__name__.endswith("compiled")
