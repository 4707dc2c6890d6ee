"""Fit the scorer's last net, which weighs the archive's evidence against that of written text.

Its examples are judged by scorers and linkers that never saw their recording, as a user's will be.
"""

import random
from dataclasses import replace
from pathlib import Path

import numpy as np

from sdr.eval.fitting.curriculum import CALLS
from sdr.eval.fitting.examples import Examples, fold_of
from sdr.eval.fitting.forest import with_trees
from sdr.eval.fitting.lessons import (
    Lesson,
    labels_of,
    question_for,
    referenced_lesson,
    some,
)
from sdr.eval.fitting.name_lessons import NAMED_NEWS, NameLesson
from sdr.eval.fitting.neural_net import Schedule, fitted, untrained
from sdr.index.snapshot import Snapshot
from sdr.known.sources import knowledge_of
from sdr.known.world import world_names
from sdr.linking.model import Linker
from sdr.linking.searching import judged_places, known_evidence
from sdr.repair.forest import Panel
from sdr.repair.model import Scorer
from sdr.repair.record_evidence import Recorded
from sdr.repair.target import Target
from sdr.transcripts.tokens import Tokens

# With how many of its names each archive is searched.
SEARCHED = {
    NameLesson("talk-python", weight=0.8): 1500,
    NameLesson(NAMED_NEWS): 3000,
    NameLesson(NAMED_NEWS, "among all", weight=0.6): 700,
    NameLesson("earnings22"): 1800,
    NameLesson("python-bytes", weight=0.7): 1200,
    NameLesson(CALLS): 1200,
    NameLesson("python-bytes", "own text", weight=0.5): 700,
    NameLesson(CALLS, "own text", weight=0.7): 800,
    NameLesson(CALLS, "plain", "google", 0.6): 700,
    NameLesson(CALLS, "plain", "rev-kaldi", 0.6): 700,
    NameLesson(CALLS, "own text", "microsoft", 0.5): 500,
    NameLesson(NAMED_NEWS, "no capitals", weight=0.6): 700,
    NameLesson(NAMED_NEWS, "background", weight=0.5): 500,
    **{NameLesson(NAMED_NEWS, f"from {n} to {n + 8}"): 300 for n in (0, 25, 50)},
    **{NameLesson(NAMED_NEWS, f"from {n} to {n + 1}"): 100 for n in range(10, 50, 8)},
}
_ABSENT_WEIGHT = 1.5
_REPEAT_DAMPING = 0.3
_SCHEDULE = Schedule(epochs=12, rate=4e-3, decay=1.0, dropout=0.08)


def searched_lesson(lesson: NameLesson, data: Path, snapshot: Snapshot) -> Lesson:
    """Beside the usual questions, it asks for names in the news that nobody said."""
    truth, corpus, chance = (
        lesson.truth(data, snapshot),
        snapshot.corpus,
        random.Random(lesson.name),
    )
    aligned, numbers = [*truth.aligned.values()], np.array([*truth.aligned])
    asked = referenced_lesson(aligned, chance, SEARCHED[lesson], within=(corpus, numbers))
    table, spoken = world_names(), {token for each in aligned for token in each.said.tokens}
    frequent = np.flatnonzero(table.counts[: table.name_end] > 2).tolist()
    unspoken: list[Tokens] = [
        (word,) for word in map(table.words.__getitem__, frequent) if word not in spoken
    ]
    absent = some(unspoken, min(SEARCHED[lesson], len(truth.names)) // 4, chance)
    starts = corpus.recording_starts[numbers]
    questions = asked.questions + [question_for(q, _ABSENT_WEIGHT, aligned, starts) for q in absent]
    unreferenced = np.flatnonzero(truth.is_unclear & ~truth.is_wrong)
    return replace(
        asked,
        questions=questions,
        unreferenced=np.union1d(asked.unreferenced, unreferenced),
        weight=lesson.weight,
    )


def known_examples(lesson: Lesson, snapshot: Snapshot, scorer: Scorer, linker: Linker) -> Examples:
    folds, found = np.array([*map(fold_of, snapshot.corpus.recordings)]), []
    for question in lesson.questions:
        target = Target(question.query, snapshot.corpus, snapshot.lexicon)
        if not target.sounds:
            continue
        recorded = Recorded(snapshot.catalogue, snapshot.catalogue.mentions(target.tokens))
        parts = judged_places(target, recorded, scorer)
        if hopeful := known_evidence(target, parts, knowledge_of(snapshot), linker):
            places, about = hopeful
            del about["is_frequent_name"]  # it chooses between the nets
            labels = labels_of(lesson, question, places)
            weights = lesson.weight * question.weight * np.where(labels == 1, 1, question.caution)
            weights *= np.exp(-_REPEAT_DAMPING * about["form_places"])
            examples = Examples.of(
                about, labels, weights, 0, folds[snapshot.corpus.recording_of(places.starts)]
            )
            found.append(examples.pick(~np.isnan(labels)))
    return Examples.joined(found)


def fit_known_net(examples: Examples) -> Panel:
    return with_trees(
        fitted(untrained(examples, 3, (48, 16), -3), examples, _SCHEDULE), examples, 250
    )
