"""Fit the linker, on everything or without a fold of recordings or a data set."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from sdr.eval.fitting.examples import FOLDS, Examples, fold_of
from sdr.eval.fitting.forest import with_trees
from sdr.eval.fitting.name_lessons import LESSONS, NameLesson
from sdr.eval.fitting.name_study import Sieve, StudiedNames, Study
from sdr.eval.fitting.neural_net import Schedule, fitted, untrained
from sdr.eval.fitting.search_lessons import Searches
from sdr.helpers.one_thread import one_blas_thread
from sdr.linking.links import Links
from sdr.linking.model import Linker
from sdr.linking.rivalry import rivalry, second_doubts
from sdr.phonetics.confusions import PhonePosteriors, count_confusions
from sdr.phonetics.costs import LETTERS, letters_of, uniform_costs
from sdr.phonetics.lexicon import Lexicon
from sdr.repair.model import Channel, bundled_scorer
from sdr.repair.neural_net import Features, NeuralNet
from sdr.transcripts.tokens import Tokens

LeftOut = int | str | None  # a fold, a data set, or nothing
EVERY_FOLD: tuple[int | None, ...] = None, *range(FOLDS)
_KEPT_OF_START = 0.15  # the weight of the scorer's confusions against those of names
_KEPT_OF_WRONG = 0.35
_VARIANT = 8.0  # the weight of a claim that would respell an accepted variant; they are few
_FORM = Schedule(epochs=6, rate=8e-3, decay=0.1, dropout=0.03)
_PLACE = Schedule(epochs=8, rate=6e-3, decay=0.5, dropout=0.1)
_LAST = Schedule(epochs=8, rate=1e-2, decay=0.1, dropout=0)
_LAST_SAID = Schedule(epochs=14, rate=1e-2, decay=0.2, dropout=0)
_SETTLED = Schedule(epochs=12, rate=6e-3, decay=0.5, dropout=0.08)


def linker_path(work: Path, left_out: LeftOut) -> Path:
    return work / ("linker.npz" if left_out is None else f"linker-without-{left_out}.npz")


def fit_linkers(
    data: Path, work: Path, pool: Executor, wanted: Sequence[LeftOut] = EVERY_FOLD
) -> None:
    """What WORK holds already is kept."""
    work.mkdir(parents=True, exist_ok=True)
    missing = [each for each in wanted if not linker_path(work, each).exists()]
    sieves = _sieves(data, work, pool, [*dict.fromkeys([*EVERY_FOLD, *missing])])
    [*pool.map(partial(_study, data, work, sieves), LESSONS)]
    unfitted = [each for each in sieves if missing and not _first_path(work, each).exists()]
    [*pool.map(partial(_fit_first, work), unfitted, map(sieves.__getitem__, unfitted))]
    if missing:
        examples = [*pool.map(partial(_last_examples, work), LESSONS)]
        for left_out in missing:
            _fit_last(work, left_out, examples)


def _first_path(work: Path, left_out: LeftOut) -> Path:
    """Of a linker whose last two nets are still to be fitted."""
    return linker_path(work, left_out).with_suffix(".first.npz")


def _sieves(data: Path, work: Path, pool: Executor, wanted: list[LeftOut]) -> dict[LeftOut, Sieve]:
    paths = {left_out: work / f"sieve-{left_out}.npz" for left_out in wanted}
    if missing := [left_out for left_out, path in paths.items() if not path.exists()]:
        plain = [lesson for lesson in LESSONS if lesson.variant == "plain"]
        errors = dict(zip(plain, pool.map(partial(_mishearings, data, work), plain), strict=True))
        kept = [
            sorted(
                {e for n, own in errors.items() if n.data_set != out for f, e in own if f != out}
            )
            for out in wanted
        ]
        channels = dict(zip(wanted, pool.map(_channel, kept), strict=True))
        varied = [lesson for lesson in LESSONS if lesson.teaches_forms]
        forms = [*pool.map(partial(_form_examples, data, work, channels), varied)]
        nets = pool.map(
            _form_net, [without(out, zip(varied, forms, strict=True)) for out in missing]
        )
        for left_out, net in zip(missing, nets, strict=True):
            Sieve(channels[left_out], net).save(paths[left_out])
    return {left_out: Sieve.load(path) for left_out, path in paths.items()}


def without(left_out: LeftOut, parts: Iterable[tuple[NameLesson | Searches, Examples]]) -> Examples:
    fold = left_out if isinstance(left_out, int) else None
    return Examples.joined(
        e.without_fold(fold) for lesson, e in parts if lesson.data_set != left_out
    )


def _mishearings(
    data: Path, work: Path, lesson: NameLesson
) -> list[tuple[int, tuple[str, Tokens]]]:
    snapshot = lesson.archive(data, work)._snapshot()
    folds = [*map(fold_of, snapshot.corpus.recordings)]
    found = lesson.truth(data, snapshot).mishearings
    return [(folds[recording], (name, heard)) for recording, name, heard in found]


def _channel(errors: Sequence[tuple[str, Tokens]]) -> Channel:
    start = bundled_scorer().channel
    words = sorted({word for name, heard in errors for word in (name, *heard)})
    sounds = {
        w: b"".join(own[:1]) for w, own in zip(words, Lexicon().pronounce(words), strict=True)
    }
    phones = [(sounds[name], b"".join(map(sounds.__getitem__, heard))) for name, heard in errors]
    letters = [(letters_of(name), letters_of("".join(heard))) for name, heard in errors]
    return Channel(
        PhonePosteriors.learn(phones, prior=start.phone_confusions * _KEPT_OF_START).counts,
        count_confusions(
            letters, uniform_costs(len(LETTERS)), start.letter_confusions * _KEPT_OF_START
        ),
    )


@one_blas_thread()
def _form_examples(
    data: Path, work: Path, channels: Mapping[LeftOut, Channel], lesson: NameLesson
) -> Examples:
    return Study(lesson, data, work).form_examples(channels)


@one_blas_thread()
def _form_net(examples: Examples) -> NeuralNet:
    return fitted(untrained(examples, 2, (32, 16)), examples, _FORM)


@one_blas_thread()
def _study(data: Path, work: Path, sieves: Mapping[LeftOut, Sieve], lesson: NameLesson) -> None:
    if not (path := work / f"{lesson.name}.npz").exists():
        Study(lesson, data, work).studied(sieves).save(path)


@one_blas_thread()
def _fit_first(work: Path, left_out: LeftOut, sieve: Sieve) -> None:
    studied = {lesson: StudiedNames.load(work / f"{lesson.name}.npz") for lesson in LESSONS}

    def examples(of: Callable[[NameLesson, StudiedNames], Examples]) -> Examples:
        return without(left_out, ((each, of(each, own)) for each, own in studied.items()))

    def net(own: Examples, members: int) -> NeuralNet:
        return fitted(untrained(own, members, (64, 24)), own, _PLACE)

    claims = examples(lambda lesson, own: _thinned(_cautious(lesson, own)))
    heard = examples(lambda _, own: _thinned(own.as_heard))
    same_net = net(examples(lambda _, own: _thinned(replace(own.claims, labels=own.same))), 1)
    settled = examples(lambda _, own: own.settled)
    Linker(
        *sieve,
        said_net=with_trees(net(claims, 2), claims, 300),
        same_net=same_net,
        doubt_net=with_trees(net(heard, 1), heard, 150),
        settled_net=fitted(untrained(settled, 3, (24,), 1), settled, _SETTLED),
        last_said_net=same_net,
        last_doubt_net=same_net,
    ).save(_first_path(work, left_out))


@one_blas_thread()
def _last_examples(work: Path, lesson: NameLesson) -> tuple[Examples, Examples]:
    """From the log odds of nets that never saw the recording, as they will be in use."""
    studied = StudiedNames.load(work / f"{lesson.name}.npz")
    claims, heard = _cautious(lesson, studied), studied.as_heard
    said, same = np.zeros((2, len(studied.links)))
    for fold in range(FOLDS):
        linker = Linker.load(_first_path(work, fold))
        rows = np.flatnonzero(claims.folds == fold)
        said[rows] = linker.said_net.log_odds(claims.table[rows])
        same[rows] = linker.same_net.log_odds(claims.table[rows])
        rows = np.flatnonzero(heard.folds == fold)
        said[len(claims.labels) + rows] = linker.doubt_net.log_odds(heard.table[rows])
    links: Links = replace(studied.links, said=said, same=same)
    kept = links.is_hopeful | links.is_as_heard
    links, recordings = links.pick(kept), studied.recordings[kept]
    claims = claims.pick(kept[: len(claims.labels)])

    def examples(about: Features, like: Examples) -> Examples:
        return _thinned(Examples.of(about, like.labels, like.weights, 0, like.folds))

    return examples(rivalry(links, recordings), claims), examples(
        second_doubts(links, recordings), heard
    )


@one_blas_thread()
def _fit_last(work: Path, left_out: LeftOut, examples: list[tuple[Examples, Examples]]) -> None:
    said, doubt = (
        without(left_out, zip(LESSONS, own, strict=True)) for own in zip(*examples, strict=True)
    )
    replace(
        Linker.load(_first_path(work, left_out)),
        last_said_net=fitted(untrained(said, 3, (24,), 0), said, _LAST_SAID),
        last_doubt_net=fitted(untrained(doubt, 1, (24,)), doubt, _LAST),
    ).save(linker_path(work, left_out))


def _cautious(lesson: NameLesson, studied: StudiedNames) -> Examples:
    claims = studied.claims
    return replace(
        claims, weights=claims.weights * np.array([1, lesson.caution, _VARIANT])[studied.harms]
    )


def _thinned(examples: Examples) -> Examples:
    """Wrong claims are many, and alike."""
    rates = np.where(examples.labels == 0, _KEPT_OF_WRONG, 1)
    kept = (np.random.default_rng(0).random(len(rates)) < rates) & ~np.isnan(examples.labels)
    return replace(examples, weights=(examples.weights / rates).astype("f4")).pick(kept)
