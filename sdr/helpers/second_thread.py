"""Let a second core do some work, which must let go of the interpreter to gain by it."""

import threading
from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

T = TypeVar("T")


def meanwhile(work: Callable[[], T]) -> Callable[[], T]:
    """Starts the work, and gives a function that waits for its result."""
    results: list[T] = []

    def attempt() -> None:
        with suppress(Exception):
            results.append(work())

    def result() -> T:
        if thread.ident:
            thread.join()
        if not results:  # it failed or never began: here, any error reaches the caller
            results.append(work())
        return results[0]

    thread = threading.Thread(target=attempt)
    with suppress(RuntimeError):
        thread.start()
    return result
