"""Refit the bundled scorer: `python -m sdr.eval.fitting.refit DATA`.

DATA holds the folders earnings21, spoken-squad and global-news; docs/method.md describes them.
"""

import argparse
import sys
from concurrent.futures import Executor, ProcessPoolExecutor
from functools import partial
from pathlib import Path

from sdr.eval.fitting.curriculum import Recipe, channel_from, recipes
from sdr.eval.fitting.scorer import Course, course_of, fit_scorer
from sdr.repair.model import BUNDLED, Channel


def studied_courses(data: Path, pool: Executor) -> tuple[Channel, dict[str, Course]]:
    channel, every = channel_from(data), recipes(data)
    courses = {}
    for name, course in zip(
        every, pool.map(partial(_course, channel), every.values()), strict=True
    ):
        print(f"{name}: {sum(len(each) for _, each in course):,} queries", file=sys.stderr)
        courses[name] = course
    return channel, courses


def _course(channel: Channel, recipe: Recipe) -> Course:
    return course_of(recipe(channel), channel)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--out", type=Path, default=BUNDLED)
    arguments = parser.parse_args()
    with ProcessPoolExecutor() as pool:
        channel, courses = studied_courses(arguments.data, pool)
        fit_scorer([*courses.values()], channel, mapper=pool.map).save(arguments.out)


if __name__ == "__main__":
    main()
