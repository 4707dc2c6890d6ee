"""Clocks and a memory gauge for the speed benchmark."""

import subprocess
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np
import psutil

_POLL_SECONDS = 0.1


class Cost(NamedTuple):
    seconds: float
    gigabytes: float  # the most that the process and its workers had resident together
    unmapped: float  # the same without mapped files, which the system shares and may drop


class Latency(NamedTuple):
    median: float  # milliseconds
    slow: float  # the 95th percentile


def command(*arguments: object) -> Cost:
    """Run `sdr` as a user would, in a process of its own."""
    began, peak, unmapped = time.perf_counter(), 0, 0
    line = [sys.executable, "-m", "sdr", *map(str, arguments)]
    with subprocess.Popen(line, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        watched = psutil.Process(process.pid)
        while process.poll() is None:
            with suppress(psutil.Error):
                family = [watched, *watched.children(recursive=True)]
                held = [member.memory_info() for member in family]
                peak = max(peak, sum(each.rss for each in held))
                unmapped = max(
                    unmapped, sum(each.rss - getattr(each, "shared", 0) for each in held)
                )
            with suppress(subprocess.TimeoutExpired):
                process.wait(_POLL_SECONDS)
    if process.returncode:
        raise SystemExit(f"This failed; run it to see why: {' '.join(line)}")
    return Cost(time.perf_counter() - began, peak / 1e9, unmapped / 1e9)


def latencies(
    engines: Mapping[str, Callable[[str], object]], warm_up: Sequence[str], queries: Sequence[str]
) -> dict[str, Latency]:
    """The engines take turns with each query, so a busy spell of the machine slows them alike."""
    times: dict[str, list[float]] = {name: [] for name in engines}
    for query in [*warm_up, *queries]:
        for name, search in engines.items():
            began = time.perf_counter()
            search(query)
            times[name].append(1000 * (time.perf_counter() - began))
    return {
        name: Latency(*np.percentile(own[len(warm_up) :], [50, 95])) for name, own in times.items()
    }
