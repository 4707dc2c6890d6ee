"""Fit the scorer's two neural nets on studied lessons, afresh or starting from another scorer."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from sdr.eval.fitting.lessons import Lesson
from sdr.eval.fitting.neural_net import Examples, Schedule, fitted, untrained
from sdr.eval.fitting.study import Labeller, Studied, study
from sdr.repair.model import Channel, Scorer
from sdr.repair.neural_net import NeuralNet

Course = list[tuple[Lesson, list[Studied]]]
Mapper = Callable[[Callable[[Any], Any], Iterable[Any]], Iterable[Any]]  # `map`, or a pool's
Named = tuple[list[str], Examples]

_SPAN_SCHEDULE = Schedule(epochs=10, rate=8e-3, decay=0.3, dropout=0.05)
_PLACE_SCHEDULE = Schedule(epochs=10, rate=8e-3, decay=0.3, dropout=0.15)
_ADAPTING = Schedule(epochs=5, rate=2e-4, decay=0, dropout=0.1)  # gentle: the data is little
_FIRST_MEMBERS, _SPAN_MEMBERS, _PLACE_MEMBERS = 2, 3, 5


def course_of(lessons: Iterable[Lesson], channel: Channel) -> Course:
    return [(lesson, list(study(lesson, channel))) for lesson in lessons]


def fit_scorer(
    courses: Sequence[Course],
    channel: Channel,
    held_out: Collection[str] = (),
    start: Scorer | None = None,
    mapper: Mapper = map,
) -> Scorer:
    """The recordings that are `held_out` stay in the archives, and give no examples."""
    spans = _fitted(
        mapper(partial(span_examples, held_out), courses),
        start.span_net if start else None,
        _SPAN_SCHEDULE,
        _SPAN_MEMBERS,
    )
    places = _fitted(
        mapper(partial(place_examples, held_out, spans), courses),
        start.place_net if start else None,
        _PLACE_SCHEDULE,
        _PLACE_MEMBERS,
    )
    return Scorer(channel, spans, places)


def span_examples(held_out: Collection[str], course: Course) -> list[Named]:
    return [
        (studied.names, labeller.span_examples(studied))
        for lesson, questions in course
        for labeller in [Labeller(lesson, held_out)]
        for studied in questions
    ]


def place_examples(held_out: Collection[str], spans: NeuralNet, course: Course) -> list[Named]:
    return [
        named
        for lesson, questions in course
        for labeller in [Labeller(lesson, held_out)]
        for studied in questions
        if (named := labeller.place_examples(studied, spans))
    ]


def _fitted(
    per_course: Iterable[list[Named]], start: NeuralNet | None, schedule: Schedule, members: int
) -> NeuralNet:
    named = [each for course in per_course for each in course]
    names, examples = named[0][0], Examples.joined([examples for _, examples in named])
    if start is not None:
        table = examples.table[:, [names.index(name) for name in start.names]]
        return fitted(start, replace(examples, table=table), _ADAPTING)
    first = fitted(untrained(names, examples.table, _FIRST_MEMBERS), examples, schedule)
    examples = examples.without_suspects(first)
    return fitted(untrained(names, examples.table, members), examples, schedule)
