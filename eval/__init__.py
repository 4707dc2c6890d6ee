"""Measuring against human references, and fitting the scorer.

`evaluate` and its `Report` are public. Every submodule is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from sdr.eval.evaluation import evaluate
    from sdr.eval.report import Report

__all__ = ["Report", "evaluate"]


def __getattr__(name: str) -> Any:
    # They need pandas, which is slow to import, and most submodules do not.
    if name in __all__:
        return getattr(import_module("sdr.eval.evaluation"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
