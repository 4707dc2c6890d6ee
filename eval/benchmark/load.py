"""Hold users on `sdr serve` and report latency: `python -m sdr.eval.benchmark.load ARCHIVE`.

It serves a copy of the archive on loopback, since the users also write. The exit status is 1 if
any request failed.
"""

import argparse
import itertools
import json
import os
import random
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from http.client import HTTPConnection, HTTPException
from pathlib import Path
from urllib.parse import urlencode

import numpy as np

from sdr.archive import Archive
from sdr.errors import ArchiveError, SdrError

_SAMPLED_RECORDINGS = 100
_DOWNLOADS, _REVIEWS = 0.1, 0.2  # shares of the visits; a review needs a proposed repair


@dataclass(frozen=True)
class Answer:
    step: str
    seconds: float
    error: str | None


class _VisitEnded(Exception):
    """The time is up, or a request gave nothing to go on with."""


class User:
    """Searches for something new, then does what a reader does with the hits."""

    def __init__(self, number: int, port: int, pause: float, until: float) -> None:
        self.port, self.pause, self.until = port, pause, until
        self.chance = random.Random(number)
        self.answers: list[Answer] = []

    def run(self, queries: list[str]) -> list[Answer]:
        for query in itertools.cycle(queries):
            if time.monotonic() >= self.until:
                break
            with suppress(_VisitEnded):
                self.visit(query)
        return self.answers

    def visit(self, query: str) -> None:
        search = {"q": query}
        self._ask("new search", "/", search)
        hits = json.loads(self._ask("same search, as JSON", "/api/search", search))["hits"]
        if not hits:
            return
        place = {"recording": self.chance.choice(hits)["recording"]}
        self._ask("transcript", "/transcript", search | place)
        if self.chance.random() < _DOWNLOADS:
            self._ask("CSV", "/api/hits.csv", search)
        proposed = [hit["id"] for hit in hits if hit["kind"] == "repair"]
        if proposed and self.chance.random() < _REVIEWS:
            report = json.loads(
                self._ask("accept", "/api/review", search, {"accept": proposed[:1]})
            )
            if report.get("run"):
                self._ask("undo", "/api/undo", {}, {"run": report["run"]})

    def _ask(self, step: str, path: str, query: dict[str, str], body: object = None) -> bytes:
        time.sleep(self.chance.uniform(0, 2 * self.pause))
        if time.monotonic() >= self.until:
            raise _VisitEnded
        method, content = ("GET", None) if body is None else ("POST", json.dumps(body).encode())
        started, error = time.perf_counter(), None
        try:
            with closing(HTTPConnection("127.0.0.1", self.port, timeout=60)) as connection:
                headers = {"Content-Type": "application/json"}
                connection.request(method, f"{path}?{urlencode(query)}", content, headers)
                response = connection.getresponse()
                answer = response.read()
            # 409 is the right answer where another user's verdict came first.
            if response.status not in (200, 409):
                error = f"{path} {query}: status {response.status}"
        except (OSError, HTTPException) as fault:
            error = f"{path} {query}: {fault!r}"
        self.answers.append(Answer(step, time.perf_counter() - started, error))
        if error:
            raise _VisitEnded
        return answer


def queries_from(archive: Archive) -> list[str]:
    """Distinct names, drawn as often as they are said; in lower-case text, longer words."""
    chance = random.Random(0)
    names = [about.recording for about in archive.info().recordings if not about.background]
    text = " ".join(
        word.text
        for name in chance.sample(names, min(len(names), _SAMPLED_RECORDINGS))
        for paragraph in archive.transcript(name).paragraphs
        for word in paragraph.words
    )
    words = re.findall(r"(?<=[a-z,] )[A-Z][a-z]{3,}\b", text) or re.findall(r"[^\W\d_]{6,}", text)
    if not words:
        raise ArchiveError(f"{archive.path} has no words to search for. Name a larger archive.")
    chance.shuffle(words)
    return list(dict.fromkeys(words))


@contextmanager
def serving_a_copy(archive: Path) -> Iterator[int]:
    with tempfile.TemporaryDirectory() as scratch:
        copy = shutil.copytree(archive, Path(scratch) / "copy.sdr")
        command = [sys.executable, "-m", "sdr", "serve", "--archive", str(copy), "--port", "0"]
        settings = {name: value for name, value in os.environ.items() if name != "SDR_TOKEN"}
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=settings) as server:
            try:
                assert server.stdout is not None
                if not (address := re.search(r"127\.0\.0\.1:(\d+)/", server.stdout.readline())):
                    raise ArchiveError("The server did not start. Its own message says why.")
                yield int(address[1])
            finally:
                server.terminate()


def answers_under_load(archive: Path, count: int, seconds: float, pause: float) -> list[Answer]:
    queries = queries_from(Archive(archive))
    with serving_a_copy(archive) as port, ThreadPoolExecutor(count) as pool:
        until = time.monotonic() + seconds
        users = [User(number, port, pause, until) for number in range(count)]
        shares = [queries[number::count] or queries for number in range(count)]
        return list(itertools.chain(*pool.map(User.run, users, shares)))


def table(answers: list[Answer]) -> str:
    by_step = defaultdict(list)
    for answer in answers:
        by_step[answer.step].append(1000 * answer.seconds)
    lines = [
        "| request | count | median, ms | 95th percentile | slowest |",
        "|---|---|---|---|---|",
    ]
    for step, times in [*by_step.items(), ("all", [1000 * each.seconds for each in answers])]:
        figures = [len(times), *np.percentile(times, [50, 95, 100])]
        lines.append(f"| {step} | {' | '.join(f'{figure:,.0f}' for figure in figures)} |")
    return "\n".join(lines)


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("archive", type=Path)
    parser.add_argument("--users", type=int, default=20)
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--pause", type=float, default=1, help="mean seconds before each request")
    asked = parser.parse_args(arguments)
    if asked.users < 1 or not 0 <= 2 * asked.pause < asked.seconds:
        parser.error("it takes a user or more, and more seconds than two pauses")
    try:
        answers = answers_under_load(asked.archive, asked.users, asked.seconds, asked.pause)
    except SdrError as error:
        parser.error(str(error))
    errors = [answer.error for answer in answers if answer.error]
    print(
        f"{asked.users} users, {asked.seconds:g} s: {len(answers):,} requests, {len(errors)} errors"
    )
    print("", table(answers), *errors[:10], sep="\n")
    return 1 if errors else 0


if __name__ == "__main__":
    sys.exit(main())
