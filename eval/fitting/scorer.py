"""Fit the scorer's nets, afresh or starting from another scorer.

The nets that choose what is judged are fitted first, on recordings that are never measured.
Every other example is then worked out once, and any fold or data set can be left out of it.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from sdr.eval.fitting.examples import Examples
from sdr.eval.fitting.lessons import Lesson
from sdr.eval.fitting.neural_net import Schedule, fitted, untrained, widened
from sdr.eval.fitting.study import Groundwork, Labeller, Studied, study
from sdr.repair.model import Channel, Scorer
from sdr.repair.neural_net import NeuralNet

Course = list[tuple[Lesson, list[Studied]]]

_SPAN_SCHEDULE = Schedule(epochs=10, rate=8e-3, decay=0.3, dropout=0.05)
_PLACE_SCHEDULE = Schedule(epochs=6, rate=8e-3, decay=1.0, dropout=0.2)
_FORM_SCHEDULE = Schedule(epochs=40, rate=2e-2, decay=0.005, dropout=0)
_RECORD_SCHEDULE = Schedule(epochs=8, rate=2e-3, decay=0.3, dropout=0.1)
_ADAPTING = Schedule(epochs=5, rate=2e-4, decay=0, dropout=0.1)  # gentle: the data is little
_SPAN_MEMBERS, _PLACE_MEMBERS = 3, 4


@dataclass(frozen=True, eq=False)
class Material:
    """The examples that one course gives for the nets that are measured."""

    places: Examples
    forms: Examples
    recorded: Examples

    def without_fold(self, fold: int | None) -> "Material":
        return Material(*(each.without_fold(fold) for each in vars(self).values()))


def course_of(lessons: Iterable[Lesson], channel: Channel) -> Course:
    return [(lesson, list(study(lesson, channel))) for lesson in lessons]


def span_examples(course: Course) -> Examples:
    return Examples.joined(
        labeller.span_examples(studied)
        for lesson, questions in course
        for labeller in [Labeller(lesson)]
        for studied in questions
    )


def material_of(ground: Groundwork, course: Iterable[tuple[Lesson, Iterable[Studied]]]) -> Material:
    places, forms, recorded = list[Examples](), list[Examples](), list[Examples]()
    for lesson, questions in course:
        labeller = Labeller(lesson)
        for studied in questions:
            if examples := labeller.place_examples(studied, ground):
                places.append(examples[0])
                forms.append(examples[1])
        recorded += labeller.recorded_examples(ground)
    return Material(*map(Examples.joined, (places, forms, recorded)))


def fit_span_net(examples: Examples) -> NeuralNet:
    trusted = examples.without_suspects(_first_fit(examples, _SPAN_SCHEDULE))
    return fitted(untrained(trusted, _SPAN_MEMBERS), trusted, _SPAN_SCHEDULE)


def without_suspects(materials: Sequence[Material]) -> list[Material]:
    """For courses without references, which hold real errors that nobody marked."""
    judge = _first_fit(Examples.joined(each.places for each in materials), _PLACE_SCHEDULE)
    return [replace(each, places=each.places.without_suspects(judge)) for each in materials]


def fit_scorer(ground: Groundwork, materials: Sequence[Material]) -> Scorer:
    places, forms, recorded = (
        Examples.joined(parts) for parts in zip(*(vars(m).values() for m in materials), strict=True)
    )
    place_net = fitted(untrained(places, _PLACE_MEMBERS), places, _PLACE_SCHEDULE)
    form_net = fitted(untrained(forms, 1, hidden=(), prior=0), forms, _FORM_SCHEDULE)
    record_net = None
    if len(recorded.labels):
        record_net = fitted(widened(place_net, recorded), recorded, _RECORD_SCHEDULE)
    return Scorer(ground.channel, ground.span_net, place_net, ground.pair_net, form_net, record_net)


def adapted(start: Scorer, lesson: Lesson, channel: Channel) -> Scorer:
    """Company and records do not depend on the recogniser, so those nets stay."""
    course = course_of([lesson], channel)
    span_net = fitted(start.span_net, span_examples(course), _ADAPTING)
    places = material_of(Groundwork(channel, span_net, start.pair_net), course).places
    place_net = fitted(start.place_net, places, _ADAPTING)
    return replace(start, channel=channel, span_net=span_net, place_net=place_net)


def _first_fit(examples: Examples, schedule: Schedule) -> NeuralNet:
    return fitted(untrained(examples, 2), examples, schedule)
