"""Time warm queries for an archive's most frequent names, in turns with another release."""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import NamedTuple

import numpy as np

from sdr.errors import SdrError
from sdr.index.corpus.corpus import Corpus
from sdr.index.store.database import FILE_NAME
from sdr.index.upkeep.upgrading import open_upgraded

_WARM_UP = 5  # queries, which are not among those timed
_TOP_FOLDERS = "index", "cooccur", "eval"  # of a checkout, which install inside `sdr`


class Answer(NamedTuple):
    processor: float  # seconds, on all threads
    clock: float
    found: object


def frequent_names(corpus: Corpus, count: int) -> list[str]:
    """The words that are mostly written with a capital, most frequent first."""
    names = np.flatnonzero(corpus.capital_share > 0.5)
    words = (corpus.vocabulary[n] for n in names[np.argsort(-corpus.counts[names], kind="stable")])
    return [word.title() for word in words if word.isalpha() and len(word) > 3][:count]


def compare(archive: Path, other: Path, count: int, limit: int) -> str:
    """Each side searches a copy of its own, since releases may differ in their index."""
    with tempfile.TemporaryDirectory() as scratch, ExitStack() as running:
        ours, theirs = (shutil.copytree(archive, Path(scratch, name)) for name in ("a", "b"))
        names = frequent_names(open_upgraded(ours).corpus, count + _WARM_UP)[::-1]
        if len(names) <= _WARM_UP:
            raise SystemExit(f"{archive} has too few names with capitals. Name a larger archive.")
        python, modules = _release(other, Path(scratch, "modules"))
        sides = [
            running.enter_context(_side(sys.executable, None, ours, limit)),
            running.enter_context(_side(python, modules, theirs, limit)),
        ]
        answers: list[list[Answer]] = [[], []]
        for number, name in enumerate(names):
            for side in number % 2, 1 - number % 2:  # neither always finds the caches warm
                answers[side].append(sides[side](name))
    return _table(*(own[_WARM_UP:] for own in answers))


def _release(other: Path, links: Path) -> tuple[str, Path | None]:
    """The interpreter that runs it, and the folder in which that finds `sdr`, if it needs one."""
    if other.is_file():
        return str(other.absolute()), None
    if not (other / "sdr" / "__init__.py").is_file():
        raise SystemExit(f"There is no sdr in {other}. Name a checkout, or an interpreter with it.")
    (links / "sdr").mkdir(parents=True)
    for path in *(other / "sdr").iterdir(), *(other / name for name in _TOP_FOLDERS):
        if path.exists():
            (links / "sdr" / path.name).symlink_to(path.resolve())
    return sys.executable, links


@contextmanager
def _side(
    python: str, modules: Path | None, archive: Path, limit: int
) -> Iterator[Callable[[str], Answer]]:
    script = Path(__file__).with_name("answering.py")
    with subprocess.Popen(
        [python, "-P", script, archive, str(limit)],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=os.environ | ({"PYTHONPATH": str(modules)} if modules else {}),
        text=True,
    ) as process:

        def heard() -> str:
            assert process.stdout
            if line := process.stdout.readline():
                return line
            raise SystemExit(f"The search with {python} failed. Its message is above.")

        def ask(query: str) -> Answer:
            print(json.dumps(query), file=process.stdin, flush=True)
            return Answer(*json.loads(heard()))

        if not json.loads(heard()):
            print("warning: one side lacks its kernels. Install it with pip.", file=sys.stderr)
        yield ask


def _table(ours: list[Answer], theirs: list[Answer]) -> str:
    lines = ["| warm query, ms | this | the other | ratio |", "|---|---|---|---|"]
    for clock in "processor", "clock":
        times = (
            np.array([[getattr(each, clock) for each in side] for side in (ours, theirs)]) * 1000
        )
        for name, (own, other) in ("mean", times.mean(axis=1)), ("median", np.median(times, 1)):
            lines.append(f"| {name}, {clock} | {own:.1f} | {other:.1f} | {own / other:.2f} |")
    same = sum(own.found == other.found for own, other in zip(ours, theirs, strict=True))
    return "\n".join([*lines, "", f"{same} of {len(ours)} queries have the same hits and scores."])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("archive", type=Path, help="it is copied, and stays as it is")
    parser.add_argument("other", type=Path, help="a checkout, or an interpreter that has sdr")
    parser.add_argument("--names", type=int, default=200, help="how many [200]")
    parser.add_argument("--limit", type=int, default=20, help="hits to fetch; 0 is all [20]")
    asked = parser.parse_args()
    if not (asked.archive / FILE_NAME).is_file():
        parser.error(f"there is no archive at {asked.archive}. Make one with `sdr index`.")
    try:
        print(compare(asked.archive, asked.other, asked.names, asked.limit))
    except (SdrError, OSError) as error:
        raise SystemExit(str(error)) from None


if __name__ == "__main__":
    main()
