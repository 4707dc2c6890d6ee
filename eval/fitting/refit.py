"""Refit the bundled scorer: `python -m sdr.eval.fitting.refit DATA`.

docs/method.md describes the folders in DATA.
"""

import argparse
import sys
from concurrent.futures import Executor, ProcessPoolExecutor
from functools import partial
from pathlib import Path

from sdr.eval.fitting.curriculum import (
    ARTICLES,
    NEWS,
    Recipe,
    channel_from,
    pair_net_from,
    recipes,
)
from sdr.eval.fitting.examples import Examples
from sdr.eval.fitting.scorer import (
    Course,
    Material,
    course_of,
    fit_scorer,
    fit_span_net,
    material_of,
    span_examples,
    without_suspects,
)
from sdr.eval.fitting.study import Groundwork, study
from sdr.helpers.one_thread import one_blas_thread
from sdr.repair.model import BUNDLED, Channel


def studied_material(data: Path, pool: Executor) -> tuple[Groundwork, dict[str, Material]]:
    channel, every = channel_from(data), recipes(data)
    early = [name for name in every if name.startswith((NEWS, ARTICLES))]
    studies = pool.map(partial(_course, channel), [every[name] for name in early])
    pair_net = pool.submit(pair_net_from, data)
    courses = dict(zip(early, studies, strict=True))
    spans = Examples.joined(examples for _, examples in courses.values())
    with one_blas_thread():
        ground = Groundwork(channel, fit_span_net(spans), pair_net.result())
    jobs = {
        name: pool.submit(_material, ground, courses.pop(name)[0] if name in early else recipe)
        for name, recipe in sorted(every.items(), key=lambda item: item[0] in early)
    }
    materials = {}
    for name, job in jobs.items():
        materials[name] = job.result()
        print(f"{name}: {len(materials[name].places.labels):,} examples", file=sys.stderr)
    news = [name for name in early if name.startswith(NEWS)]
    materials |= zip(news, without_suspects([materials[name] for name in news]), strict=True)
    return ground, materials


@one_blas_thread()
def _course(channel: Channel, recipe: Recipe) -> tuple[Course, Examples]:
    course = course_of(recipe(channel), channel)
    return course, span_examples(course)


@one_blas_thread()
def _material(ground: Groundwork, source: Course | Recipe) -> Material:
    if isinstance(source, list):
        return material_of(ground, source)
    lessons = source(ground.channel)
    return material_of(ground, ((each, study(each, ground.channel)) for each in lessons))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--out", type=Path, default=BUNDLED)
    arguments = parser.parse_args()
    with ProcessPoolExecutor() as pool:
        ground, materials = studied_material(arguments.data, pool)
    with one_blas_thread():
        fit_scorer(ground, [*materials.values()]).save(arguments.out)


if __name__ == "__main__":
    main()
