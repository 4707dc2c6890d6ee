"""Clocks and a memory gauge for the speed benchmarks."""

import os
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np
import psutil

_FIRST_POLL, _LONGEST_POLL = 0.02, 0.5  # seconds


class Cost(NamedTuple):
    seconds: float
    processor: float  # seconds that the process and its workers computed
    gigabytes: float  # the most that they held together, without mapped files
    largest: float  # the same for one process


class Latency(NamedTuple):
    median: float  # milliseconds
    slow: float  # the 95th percentile


def command(*arguments: object, cluster: Sequence[psutil.Process] = ()) -> Cost:
    """Run `sdr` as a user would, in a process of its own. A cluster's workers count as its own."""
    line = [sys.executable, "-m", "sdr", *map(str, arguments)]
    held, ended = [[0]], threading.Event()

    def computed() -> float:
        of_cluster: float = sum(sum(worker.cpu_times()[:2]) for worker in cluster)
        return sum(os.times()[2:4]) + of_cluster

    def watch(pid: int) -> None:
        while not ended.wait(min(_FIRST_POLL * (1 + len(held) // 50), _LONGEST_POLL)):
            with suppress(psutil.Error):
                family = [own := psutil.Process(pid), *own.children(recursive=True), *cluster]
                memory = [member.memory_info() for member in family]
                held.append([each.rss - getattr(each, "shared", 0) for each in memory])

    began, before = time.perf_counter(), computed()
    with subprocess.Popen(line, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as process:
        threading.Thread(target=watch, args=[process.pid], daemon=True).start()
        said = process.communicate()[1].decode(errors="replace")
    ended.set()
    if process.returncode:
        raise SystemExit(f"This failed: {' '.join(line)}\n{said[-2000:]}")
    peaks = max(map(sum, held)) / 1e9, max(map(max, held)) / 1e9
    return Cost(time.perf_counter() - began, computed() - before, *peaks)


def latencies(
    engines: Mapping[str, Callable[[str], object]],
    warm_up: Sequence[str],
    queries: Sequence[str],
    clock: Callable[[], float] = time.perf_counter,
) -> dict[str, Latency]:
    """The engines take turns with each query, so a busy spell of the machine slows them alike."""
    times: dict[str, list[float]] = {name: [] for name in engines}
    for query in [*warm_up, *queries]:
        for name, search in engines.items():
            began = clock()
            search(query)
            times[name].append(1000 * (clock() - began))
    return {
        name: Latency(*np.percentile(own[len(warm_up) :], [50, 95])) for name, own in times.items()
    }


def row(*cells: str | float, heading: bool = False) -> str:
    texts = [c if isinstance(c, str) else f"{c:.3g}" if c < 100 else f"{c:,.0f}" for c in cells]
    line = f"| {' | '.join(texts)} |"
    return f"\n{line}\n|{'---|' * len(cells)}" if heading else line
