"""Measure the figures of docs/speed.md: `python -m sdr.eval.benchmark.speed NEWS WORK`.

NEWS is a folder of WebVTT transcripts. WORK is a folder for the indexes; a second run reuses them,
and what they took to build. It needs the `bench` extra and an otherwise idle machine.
"""

import argparse
import random
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import ExitStack
from functools import partial
from itertools import cycle, pairwise
from pathlib import Path
from statistics import median

import psutil

from sdr.archive import Archive
from sdr.eval.benchmark import load
from sdr.eval.benchmark.rivals import LIMIT, RIVALS, Search
from sdr.eval.benchmark.timing import Cost, command, latencies, row
from sdr.eval.benchmark.workbench import Workbench, drawn_words, gigabytes
from sdr.index.corpus.corpus import Corpus
from sdr.index.snapshot import open_snapshot
from sdr.index.store.decision_log import Decision
from sdr.index.writing.writer import open_writer

_WARM_UP, _QUERIES, _GLOSSARY, _REPEATS, _COPIES, _REPAIRS = 10, 300, 1000, 9, 10, 12_000
_OF_RIVALS = 100  # of the queries: Whoosh takes seconds over some
_USERS, _LOAD_SECONDS = 20, 60
_WHOOSH = next(iter(RIVALS))
_NEWS, _TENFOLD = "news.sdr", "tenfold.sdr"


def passages_of(corpus: Corpus) -> Iterator[str]:
    for shard in corpus.searched:
        bounds = [*shard.source_words[shard.passage_tokens].tolist(), len(shard.start_ms)]
        yield from (shard.source_text(first, end) for first, end in pairwise(bounds))


def beside_rivals(bench: Workbench) -> Iterator[str]:
    seconds = {"sdr, with repair": _news(bench).seconds}
    corpus = open_snapshot(bench.folder / _NEWS).corpus
    passages, words = list(passages_of(corpus)), drawn_words(corpus, _WARM_UP + _QUERIES)
    engines = dict.fromkeys(seconds, _search_of(bench.folder / _NEWS))
    with tempfile.TemporaryDirectory(dir=bench.folder) as scratch:
        for name, build in RIVALS.items():
            (folder := Path(scratch) / build.__name__).mkdir()
            began = time.perf_counter()
            engines[name] = build(passages, folder)
            seconds[name] = time.perf_counter() - began
        times = latencies(engines, words[:_WARM_UP], words[_WARM_UP:][:_OF_RIVALS])
    figures = {name: (seconds[name], *times[name]) for name in engines}
    yield row("engine", "build, s", "median query, ms", "95th percentile, ms", heading=True)
    yield from (row(name, *own) for name, own in figures.items())
    pairs = zip(next(iter(figures.values())), figures[_WHOOSH], strict=True)
    yield row("sdr over Whoosh", *(ours / theirs for ours, theirs in pairs))


def as_it_grows(bench: Workbench) -> Iterator[str]:
    builds = _news(bench), _tenfold(bench)
    archives = bench.folder / _NEWS, bench.folder / _TENFOLD
    corpora = [open_snapshot(path).corpus for path in archives]
    words = drawn_words(corpora[0], _GLOSSARY)
    engines = {path.name: _search_of(path) for path in archives}
    times = latencies(engines, words[:_WARM_UP], words[_WARM_UP:][:_QUERIES]).values()
    cold, with_repairs = _cold_searches(bench, archives, words)
    repairs = []
    for path in archives:
        with bench.clone(path) as clone:
            repairs.append(command("repair", "--terms", bench.glossary(words), "--archive", clone))
    daily = [[cost.seconds for cost in bench.daily_additions(path)] for path in archives]
    rows: list[tuple[str, list[float]]] = [
        ("million words", [corpus.size / 1e6 for corpus in corpora]),
        ("thousand distinct words", [len(corpus.vocabulary) / 1e3 for corpus in corpora]),
        ("disk, GB", [*map(gigabytes, archives)]),
        ("`sdr index`, s", [cost.seconds for cost in builds]),
        ("its memory, GB", [cost.gigabytes for cost in builds]),
        ("warm query, median ms", [latency.median for latency in times]),
        ("warm query, 95th percentile ms", [latency.slow for latency in times]),
        ("cold `sdr search`, s", [median(c.seconds for c in costs) for costs in cold]),
        ("its memory, GB", [max(c.gigabytes for c in costs) for costs in cold]),
        (
            f"the same search with {_REPAIRS:,} written repairs, s",
            [median(c.seconds for c in costs) for costs in with_repairs],
        ),
        ("files that stay open after a search", [_open_files(p, words[0]) for p in archives]),
        (f"`sdr repair` of {len(words):,} terms, s", [cost.seconds for cost in repairs]),
        ("its memory, GB", [cost.gigabytes for cost in repairs]),
        ("adding an episode, median s", [*map(median, daily)]),
        ("adding an episode, longest s", [*map(max, daily)]),
    ]
    yield row("measure", "the news", "tenfold", "ratio", heading=True)
    yield from (row(name, one, ten, ten / one if one else "") for name, (one, ten) in rows)


def under_load(bench: Workbench) -> Iterator[str]:
    _news(bench)
    answers = load.answers_under_load(bench.folder / _NEWS, _USERS, _LOAD_SECONDS, pause=1)
    yield "\n" + load.table(answers)
    yield from (f"\nA request failed: {answer.error}" for answer in answers if answer.error)


def with_names(bench: Workbench) -> Iterator[str]:
    costs, built = {}, _news(bench)
    with bench.clone(bench.folder / _NEWS) as clone:
        costs["`sdr repair --all`"] = command("repair", "--all", "--archive", clone)
    with bench.clone(bench.folder / _NEWS) as clone:
        names = partial(command, "names", "--doubtful", "--archive", clone)
        costs["`sdr names --doubtful`, the first call"] = names()
        costs["a later call"] = sorted(names() for _ in range(3))[1]
        bench.add_episode(clone, 0)
        costs["after adding an episode"] = names()
    yield "\n" + row("work", "seconds", "over `sdr index`", "memory, GB", heading=True).lstrip()
    for work, cost in costs.items():
        yield row(work, cost.seconds, cost.seconds / built.seconds, cost.gigabytes)


def _news(bench: Workbench) -> Cost:
    return bench.built(_NEWS, partial(command, "index", bench.news, "--archive"))


def _tenfold(bench: Workbench) -> Cost:
    def build(path: Path) -> Cost:
        with bench.copies(_COPIES) as source:
            return command("index", source, "--archive", path)

    return bench.built(_TENFOLD, build)


def _cold_searches(
    bench: Workbench, archives: tuple[Path, Path], words: list[str]
) -> tuple[list[list[Cost]], list[list[Cost]]]:
    """Of each archive as it is, and with repairs. They take turns with each word."""
    with ExitStack() as stack:
        repaired = [stack.enter_context(bench.clone(path)) for path in archives]
        for path in repaired:
            _write_repairs(path, words)
        costs: dict[Path, list[Cost]] = {path: [] for path in (*archives, *repaired)}
        for word in words[:_REPEATS]:
            for path, own in costs.items():
                own.append(command("search", word, "--archive", path))
    return [costs[path] for path in archives], [costs[path] for path in repaired]


def _write_repairs(archive: Path, words: list[str]) -> None:
    """The words in turn, at random places, so that their number does not depend on the scorer."""
    snapshot, chance = open_snapshot(archive), random.Random(0)
    starts = snapshot.corpus.passage_starts.tolist()
    logs = defaultdict(list)
    for start, word in zip(chance.sample(starts, min(_REPAIRS, len(starts))), cycle(words)):
        span = snapshot.overlay.locations.span(start, start + 1)
        logs[span.recording].append(Decision(span, word, word.title(), "unreviewed", 0.9))
    with open_writer(archive) as writer:
        for recording, log in logs.items():
            writer.set_log(recording, log)
        writer.publish()


def _open_files(path: Path, word: str) -> int:
    before = len(psutil.Process().open_files())
    with Archive(path) as archive:
        archive.search(word, limit=LIMIT)
        return len(psutil.Process().open_files()) - before


def _search_of(archive: Path) -> Search:
    return partial(Archive(archive).search, limit=LIMIT)


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("news", type=Path)
    parser.add_argument("work", type=Path)
    asked = parser.parse_args(arguments)
    bench = Workbench(asked.news, asked.work)
    for table in beside_rivals, as_it_grows, under_load, with_names:
        print(*table(bench), sep="\n", flush=True)


if __name__ == "__main__":
    main()
