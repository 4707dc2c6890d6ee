"""Fit `crf`. Every feature of a training network comes from models that never saw its reference."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import pycrfsuite

from sdr.cooccur.lsa import LatentSpace
from sdr.correctors.context import Semantics
from sdr.correctors.crf import CrfCorrector, edits_of
from sdr.correctors.detection import Detector, Features
from sdr.correctors.gate import describe
from sdr.correctors.network import CANDIDATES, Network
from sdr.correctors.rescoring import Rescoring
from sdr.eval.correctors.fit_gate import Trial
from sdr.eval.correctors.knowledge import Knowledge
from sdr.eval.correctors.pairs import Pair, first_words, folds, split
from sdr.eval.correctors.slot_labels import count_omissions, said_in_slots
from sdr.language import english
from sdr.language.mixture import Mixture

_FOLDS = 4
_TRAINING = {"c1": 0.0, "c2": 10.0, "max_iterations": 60, "feature.minfreq": -1e9}
_WORDS_FOR_RESCORING = 4000
_RANK = 50
_DOCUMENT = 100  # content words
_LABELS = "false", "true"

Labelled = tuple[list[Features], list[bool]]


class _Lesson(NamedTuple):
    """One fold's networks, under the models of the other folds."""

    corrector: CrfCorrector
    networks: list[Network]
    said: list[list[str]]


def fit_crf(
    pairs: Sequence[Pair],
    knowledge: Knowledge,
    report: Callable[[int, int], None],
    steps: int = 2,
    context: bool = True,
    widen: bool = True,
) -> tuple[CrfCorrector, list[Trial]]:
    """The corrector, and what detectors that had not seen each pair made of it."""
    said = {pair.heard: said_in_slots(pair) for pair in pairs if widen}

    def untrained(known: Sequence[Pair]) -> CrfCorrector:
        semantics = fit_semantics(known) if context and steps > 1 else None
        omissions = count_omissions((p.heard, said[p.heard]) for p in known if widen)
        language = knowledge.language(known)
        return CrfCorrector(language, knowledge.domain, Rescoring(), [], semantics, omissions)

    lessons: list[_Lesson] = []
    rescoring = None
    for rest, held_out in (split(pairs, fold) for fold in folds(pairs, _FOLDS)):
        report(len(lessons), _FOLDS * (1 + steps))
        corrector = untrained(rest)
        rescoring = rescoring or _best_rescoring(held_out, corrector.language)
        networks = replace(corrector, rescoring=rescoring).networks([p.heard for p in held_out])
        wide = [Pair(n.utterance, p.said) for n, p in zip(networks, held_out, strict=True)]
        lessons.append(_Lesson(corrector, networks, [*map(said_in_slots, wide)]))
    detectors = []
    for step in range(steps):
        report(_FOLDS * (1 + step), _FOLDS * (1 + steps))
        rows = [list(_rows(lesson, step)) for lesson in lessons]
        detectors.append(fit_detector([row for own in rows for row in own]))
        # As in the paper, a step learns from text that the one before corrected without knowing it.
        for half in range(2):
            detector = fit_detector([row for own in rows[1 - half :: 2] for row in own])
            for corrector, networks, _ in lessons[half::2]:
                for network, semantic in zip(
                    networks, corrector.scorers(networks, step), strict=True
                ):
                    network.correct(detector, semantic)
    edits = (
        describe(edits_of(network), network.utterance, lesson.corrector)
        for lesson in lessons
        for network in lesson.networks
    )
    fitted = replace(untrained(pairs), rescoring=rescoring or Rescoring(), steps=detectors)
    return fitted, [*map(Trial, pairs, edits)]


def fit_detector(rows: Sequence[Labelled]) -> Detector:
    trainer = pycrfsuite.Trainer("lbfgs", _TRAINING, verbose=False)
    for features, labels in rows:
        trainer.append(features, [_LABELS[label] for label in labels])
    weights: dict[str, float] = {}
    with TemporaryDirectory() as folder:
        trainer.train(path := str(Path(folder) / "model"))
        with pycrfsuite.Tagger().open(path) as tagger:
            fitted = tagger.info()
    for (name, label), weight in fitted.state_features.items():
        weights[name] = weights.get(name, 0.0) + (weight if label == "true" else -weight)
    transitions = [[fitted.transitions.get((a, b), 0.0) for b in _LABELS] for a in _LABELS]
    return Detector({name: round(weight, 5) for name, weight in weights.items()}, transitions)


def fit_semantics(pairs: Sequence[Pair]) -> Semantics | None:
    documents: list[list[str]] = []
    for _, turns in groupby(pairs, key=lambda pair: pair.heard.conversation):
        words = [word for pair in turns for word in pair.said if word not in english.STOP_WORDS]
        documents += [words[at : at + _DOCUMENT] for at in range(0, len(words), _DOCUMENT)]
    spread = Counter(word for document in documents for word in dict.fromkeys(document))
    numbers = {word: at for at, word in enumerate(word for word in spread if spread[word] > 1)}
    if not numbers:
        return None
    numbered = [[numbers[word] for word in document if word in numbers] for document in documents]
    return Semantics(numbers, LatentSpace.of(numbered, len(numbers), _RANK))


def _rows(lesson: _Lesson, step: int) -> Iterator[Labelled]:
    """A network's present words are one sequence, its second choices another, and so on."""
    scorers = lesson.corrector.scorers(lesson.networks, step)
    for network, semantic, said in zip(lesson.networks, scorers, lesson.said, strict=True):
        slots = [(said[at], [*network.features(at, semantic).items()]) for at in network.odds]
        for rank in range(CANDIDATES + 1):
            if row := [(right, *ranked[rank]) for right, ranked in slots if rank < len(ranked)]:
                yield [features for *_, features in row], [right == word for right, word, _ in row]


def _best_rescoring(held_out: Sequence[Pair], language: Mixture) -> Rescoring:
    """Change one weight at a time, for as long as the best path gets better."""
    sample = first_words(held_out, _WORDS_FOR_RESCORING)

    def errors(rescoring: Rescoring) -> int:
        posteriors = (rescoring.posteriors(pair.heard.slots, language) for pair in sample)
        paths = ([max(words, key=words.__getitem__) for words in each] for each in posteriors)
        return sum(
            p.errors(tuple(filter(None, path))) for p, path in zip(sample, paths, strict=True)
        )

    best, least = Rescoring(), errors(Rescoring())
    for name in Rescoring._fields:
        for factor in 1.5, 1 / 1.5:
            for _ in range(3):
                tried = best._replace(**{name: getattr(best, name) * factor})
                if (count := errors(tried)) >= least:
                    break
                best, least = tried, count
    return best
