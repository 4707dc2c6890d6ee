"""The folder in which the speed benchmarks work. What is slow to build is kept for the next run."""

import json
import os
import random
import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from sdr.eval.benchmark.tenfold import write_copies
from sdr.eval.benchmark.timing import Cost, command
from sdr.index.corpus.corpus import Corpus
from sdr.index.shards.derived import DERIVED_VERSION
from sdr.index.store.database import FILE_NAME

_MARK = "benchmark.json"
_EPISODES = 7  # enough to include a merge of small shards


class Workbench:
    def __init__(self, news: Path, folder: Path) -> None:
        self.news, self.folder = news, folder
        if not any(news.rglob("*.vtt")):
            raise SystemExit(f"There are no WebVTT files in {news}. Name the folder of the news.")
        mark, ours = folder / _MARK, json.dumps([str(news.resolve()), DERIVED_VERSION])
        if any(folder.glob("*")) and not (mark.is_file() and mark.read_text("utf-8") == ours):
            raise SystemExit(f"{folder} holds other work. Name a new folder.")
        folder.mkdir(parents=True, exist_ok=True)
        mark.write_text(ours, "utf-8")

    def built(self, name: str, build: Callable[[Path], Cost]) -> Cost:
        """What it cost to make a file or folder of that name, now or in an earlier run."""
        record = self.folder / f"{name}.json"
        if not record.exists():
            shutil.rmtree(self.folder / name, ignore_errors=True)
            record.write_text(json.dumps(build(self.folder / name)), "utf-8")
        return Cost(*json.loads(record.read_bytes()))

    @contextmanager
    def copies(self, count: int) -> Iterator[Path]:
        with self._scratch("copies") as folder:
            write_copies(self.news, folder, count)
            yield folder

    @contextmanager
    def clone(self, archive: Path, name: str = "clone") -> Iterator[Path]:
        """An archive to write to. Derived files are never changed, so it shares them."""

        def copy(source: str, to: str) -> None:
            (shutil.copyfile if Path(source).name == FILE_NAME else os.link)(source, to)

        with self._scratch(f"{archive.stem}-{name}.sdr") as folder:
            without_lock = shutil.ignore_patterns("*.lock")
            yield shutil.copytree(archive, folder, ignore=without_lock, copy_function=copy)

    def glossary(self, words: list[str]) -> Path:
        (path := self.folder / "glossary.txt").write_text("\n".join(map(str.title, words)), "utf-8")
        return path

    def daily_additions(self, archive: Path) -> list[Cost]:
        with self.clone(archive) as clone:
            return [self.add_episode(clone, day) for day in range(_EPISODES)]

    def add_episode(self, archive: Path, day: int) -> Cost:
        """It has a line of its own, since a mere copy would be taken for a file that moved."""
        text = sorted(self.news.rglob("*.vtt"))[day].read_text("utf-8").rstrip()
        episode = archive / f"{day}.vtt"
        episode.write_text(f"{text}\n\n02:00:00.000 --> 02:00:01.000\nGood night.\n", "utf-8")
        return command("index", episode, "--archive", archive)

    @contextmanager
    def _scratch(self, name: str) -> Iterator[Path]:
        shutil.rmtree(self.folder / name, ignore_errors=True)
        try:
            yield self.folder / name
        finally:
            shutil.rmtree(self.folder / name, ignore_errors=True)


def drawn_words(corpus: Corpus, count: int) -> list[str]:
    """Three names to one ordinary word, none twice, and frequent ones more often."""
    chance, drawn = random.Random(0), []
    words = [n for n, word in enumerate(corpus.vocabulary) if word.isalpha() and len(word) > 3]
    words.sort(key=lambda word: -(chance.random() ** (corpus.counts[word] ** -0.5)))
    for is_name, share in (True, 0.75), (False, 0.25):
        own = [word for word in words if (corpus.capital_share[word] > 0.5) == is_name]
        drawn += [corpus.vocabulary[word] for word in own[: round(count * share)]]
    return chance.sample(drawn, len(drawn))


def gigabytes(folder: Path) -> float:
    return sum(file.stat().st_size for file in folder.rglob("*")) / 1e9
