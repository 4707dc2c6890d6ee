"""Build and search 100 million words on Dask: `python -m sdr.eval.benchmark.on_cluster NEWS WORK`.

NEWS is a folder of WebVTT transcripts, and WORK a folder with room for 10 GB. The cluster runs on
loopback. It needs the `bench` and `dask` extras.
"""

import argparse
import logging
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from statistics import median

import psutil

from sdr.archive import Archive
from sdr.eval.benchmark.rivals import LIMIT
from sdr.eval.benchmark.timing import Cost, command, latencies, row
from sdr.eval.benchmark.workbench import Workbench, drawn_words, gigabytes
from sdr.index.snapshot import open_snapshot

_WARM_UP, _QUERIES, _REPEATS = 10, 100, 5


@contextmanager
def local_cluster(count: int) -> Iterator[tuple[str, list[psutil.Process]]]:
    """Its address, and the processes of its workers."""
    import distributed

    with distributed.LocalCluster(  # type: ignore[no-untyped-call]
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        n_workers=count,
        threads_per_worker=1,
        memory_limit=0,
        silence_logs=logging.ERROR,
    ) as cluster:
        yield cluster.scheduler_address, [psutil.Process(w.pid) for w in cluster.workers.values()]


def measures(bench: Workbench, copies: int, count: int) -> Iterator[str]:
    archive = bench.folder / f"copies-{copies}.sdr"

    def on_cluster(*arguments: object) -> Cost:
        with local_cluster(count) as (address, workers):
            return command(*arguments, "--scheduler", address, cluster=workers)

    def build(path: Path) -> Cost:
        with bench.copies(copies) as source:
            return on_cluster("index", source, "--archive", path)

    built = bench.built(archive.name, build)
    corpus = open_snapshot(archive).corpus
    yield (
        f"{corpus.size / 1e6:.0f} million words, {len(corpus.vocabulary):,} of them distinct, in "
        f"{len(corpus.recordings):,} recordings and {len(corpus.shards)} shards: "
        f"{gigabytes(archive):.2g} GB on disk."
    )
    yield row("work", "seconds", "processor seconds", "largest process, GB", heading=True)
    yield _line(f"`sdr index` on {count} workers", [built])
    words = drawn_words(corpus, _WARM_UP + _QUERIES)
    with bench.clone(archive) as clone:
        repaired = on_cluster("repair", "--terms", bench.glossary(words), "--archive", clone)
    yield _line(f"`sdr repair` of {len(words)} terms on {count} workers", [repaired])
    cold = [command("search", word, "--archive", archive) for word in words[:_REPEATS]]
    yield _line("cold `sdr search`, median", cold)
    warm = (
        latencies(
            {"": partial(Archive(archive).search, limit=LIMIT)},
            words[:_WARM_UP],
            words[_WARM_UP:],
            clock,
        )[""]
        for clock in (time.perf_counter, time.process_time)
    )
    yield row("warm query, median", *(latency.median / 1000 for latency in warm), "")
    yield _line("adding an episode, median", bench.daily_additions(archive))


def _line(work: str, costs: list[Cost]) -> str:
    times = median(cost.seconds for cost in costs), median(cost.processor for cost in costs)
    return row(work, *times, max(cost.largest for cost in costs))


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("news", type=Path)
    parser.add_argument("work", type=Path)
    parser.add_argument("--copies", type=int, default=26, help="of NEWS, each with new words")
    parser.add_argument("--workers", type=int, default=2)
    asked = parser.parse_args(arguments)
    if min(asked.copies, asked.workers) < 1:
        parser.error("it takes a copy and a worker, or more")
    for line in measures(Workbench(asked.news, asked.work), asked.copies, asked.workers):
        print(line, flush=True)


if __name__ == "__main__":
    main()
