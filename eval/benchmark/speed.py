"""Measure the figures of docs/speed.md: `python -m sdr.eval.benchmark.speed NEWS WORK`.

NEWS is a folder of WebVTT transcripts. WORK is a new folder for the indexes. It needs the `bench`
extra and an otherwise idle machine.
"""

import argparse
import random
import shutil
import time
from collections.abc import Iterator
from functools import partial
from itertools import pairwise
from pathlib import Path
from statistics import median

from sdr.archive import Archive
from sdr.eval.benchmark.rivals import LIMIT, RIVALS, Search
from sdr.eval.benchmark.tenfold import write_tenfold
from sdr.eval.benchmark.timing import command, latencies
from sdr.index.corpus.corpus import Corpus
from sdr.index.snapshot import open_snapshot

_WARM_UP, _QUERIES, _GLOSSARY, _REPEATS = 10, 300, 1000, 9
_WHOOSH = next(iter(RIVALS))


def drawn_words(corpus: Corpus, count: int) -> list[str]:
    """Three names to one ordinary word, none twice, and frequent ones more often."""
    chance, drawn = random.Random(0), []
    words = [n for n, word in enumerate(corpus.vocabulary) if word.isalpha() and len(word) > 3]
    words.sort(key=lambda word: -(chance.random() ** (corpus.counts[word] ** -0.5)))
    for is_name, share in (True, 0.75), (False, 0.25):
        own = [word for word in words if (corpus.capital_share[word] > 0.5) == is_name]
        drawn += [corpus.vocabulary[word] for word in own[: round(count * share)]]
    return chance.sample(drawn, len(drawn))


def passages_of(corpus: Corpus) -> Iterator[str]:
    for shard in corpus.searched:
        bounds = [*shard.source_words[shard.passage_tokens].tolist(), len(shard.start_ms)]
        yield from (shard.source_text(first, end) for first, end in pairwise(bounds))


def beside_rivals(news: Path, work: Path) -> Iterator[str]:
    seconds = {"sdr": command("index", news, "--archive", work / "news.sdr").seconds}
    corpus = open_snapshot(work / "news.sdr").corpus
    passages = list(passages_of(corpus))
    engines: dict[str, Search] = {"sdr": _search_of(work / "news.sdr")}
    for name, build in RIVALS.items():
        (folder := work / build.__name__).mkdir()
        began = time.perf_counter()
        engines[name] = build(passages, folder)
        seconds[name] = time.perf_counter() - began
    words = drawn_words(corpus, _WARM_UP + _QUERIES)
    times = latencies(engines, words[:_WARM_UP], words[_WARM_UP:])
    yield _row("engine", "build, s", "median query, ms", "95th percentile, ms", heading=True)
    yield from (_row(name, seconds[name], *times[name]) for name in engines)
    ours, theirs = times["sdr"], times[_WHOOSH]
    ratios = seconds["sdr"] / seconds[_WHOOSH], ours.median / theirs.median, ours.slow / theirs.slow
    yield _row("sdr over Whoosh", *ratios)


def as_it_grows(news: Path, work: Path) -> Iterator[str]:
    write_tenfold(news, work / "tenfold")
    archives = {work / "once.sdr": news, work / "tenfold.sdr": work / "tenfold"}
    builds = [command("index", source, "--archive", path) for path, source in archives.items()]
    corpora = [open_snapshot(path).corpus for path in archives]
    words = drawn_words(corpora[0], _GLOSSARY)
    (glossary := work / "glossary.txt").write_text("\n".join(map(str.title, words)), "utf-8")
    engines = {path.name: _search_of(path) for path in archives}
    times = latencies(engines, words[:_WARM_UP], words[_WARM_UP:][:_QUERIES]).values()
    cold = [
        [command("search", word, "--archive", path) for word in words[:_REPEATS]]
        for path in archives
    ]
    sizes = [sum(file.stat().st_size for file in path.rglob("*")) / 1e9 for path in archives]
    repairs = [command("repair", "--terms", glossary, "--archive", path) for path in archives]
    rows: dict[str, list[float]] = {
        "million words": [corpus.size / 1e6 for corpus in corpora],
        "thousand distinct words": [len(corpus.vocabulary) / 1e3 for corpus in corpora],
        "disk, GB": sizes,
        "`sdr index`, s": [cost.seconds for cost in builds],
        "its peak memory, GB": [cost.gigabytes for cost in builds],
        "warm query, median ms": [latency.median for latency in times],
        "warm query, 95th percentile ms": [latency.slow for latency in times],
        "cold `sdr search`, s": [median(cost.seconds for cost in costs) for costs in cold],
        "its peak memory, GB ": [max(cost.gigabytes for cost in costs) for costs in cold],
        "without mapped files": [max(cost.unmapped for cost in costs) for costs in cold],
        f"`sdr repair` of {len(words):,} terms, s": [cost.seconds for cost in repairs],
        "its peak memory, GB  ": [cost.gigabytes for cost in repairs],
    }
    daily = [_daily_additions(news, path) for path in archives]
    rows["adding an episode, median s"] = [*map(median, daily)]
    rows["adding an episode, longest s"] = [*map(max, daily)]
    yield _row("measure", "the news", "tenfold", "ratio", heading=True)
    yield from (_row(name.strip(), *pair, pair[1] / pair[0]) for name, pair in rows.items())


def _daily_additions(news: Path, archive: Path) -> list[float]:
    """Enough of them to include a merge of small shards."""
    seconds = []
    for day, episode in enumerate(sorted(news.rglob("*.vtt"))[:_REPEATS]):
        copy = shutil.copyfile(episode, archive.with_name(f"{archive.stem}-day-{day}.vtt"))
        seconds.append(command("index", copy, "--archive", archive).seconds)
    return seconds


def _search_of(archive: Path) -> Search:
    return partial(Archive(archive).search, limit=LIMIT)


def _row(*cells: str | float, heading: bool = False) -> str:
    texts = [c if isinstance(c, str) else f"{c:.3g}" if c < 100 else f"{c:,.0f}" for c in cells]
    line = f"| {' | '.join(texts)} |"
    return f"\n{line}\n|{'---|' * len(cells)}" if heading else line


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("news", type=Path)
    parser.add_argument("work", type=Path)
    arguments = parser.parse_args()
    if arguments.work.exists():
        parser.error(f"{arguments.work} exists. Name a new folder.")
    arguments.work.mkdir(parents=True)
    for table in beside_rivals, as_it_grows:
        print(*table(arguments.news, arguments.work), sep="\n", flush=True)


if __name__ == "__main__":
    main()
