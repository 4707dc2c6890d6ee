"""Fit the scorer's last net, which weighs the archive's evidence against that of written text.

Its examples are judged by scorers and linkers that never saw their recording, as a user's will be.
"""

from pathlib import Path

import numpy as np

from sdr.eval.fitting.examples import Examples, fold_of
from sdr.eval.fitting.forest import with_trees
from sdr.eval.fitting.lessons import labels_of
from sdr.eval.fitting.neural_net import Schedule, fitted, untrained
from sdr.eval.fitting.search_lessons import Asked, searched, targets_of
from sdr.helpers.arrays import end_to_end
from sdr.linking.model import Linker
from sdr.linking.query_evidence import Suspects, query_evidence
from sdr.repair.forest import Panel
from sdr.repair.model import Scorer

_QUERIES_AT_ONCE = 500
_REPEAT_DAMPING = 0.3
_SCHEDULE = Schedule(epochs=10, rate=4e-3, decay=1.0, dropout=0.1)


def known_examples(asked: Asked, scorer: Scorer, linker: Linker, kept: Path) -> Examples:
    """`kept` is the file for the scorer's part of the work."""
    lesson, known = asked
    pairs = [(q, t) for q, t in zip(lesson.questions, targets_of(lesson), strict=True) if t.sounds]
    hopeful = searched(lesson, [target for _, target in pairs], scorer, kept)
    found = [
        (question, suspects)
        for (question, target), own in zip(pairs, hopeful, strict=True)
        if len((suspects := Suspects.of(target, own, known, linker.channel)).places)
    ]
    folds, parts = np.array([*map(fold_of, lesson.corpus.recordings)]), []
    for first in range(0, len(found), _QUERIES_AT_ONCE):
        own = found[first : first + _QUERIES_AT_ONCE]
        about = query_evidence([suspects for _, suspects in own], known, linker)
        labels = np.concatenate([labels_of(lesson, q, suspects.places) for q, suspects in own])
        weights, cautions = np.repeat(
            [(q.weight, q.caution) for q, _ in own], [len(s.places) for _, s in own], axis=0
        ).T
        weights *= lesson.weight * np.where(labels == 1, 1, cautions)
        weights *= np.exp(-_REPEAT_DAMPING * about["form_places"])
        recordings = lesson.corpus.recording_of(end_to_end(s.places.starts for _, s in own))
        parts.append(Examples.of(about, labels, weights, 0, folds[recordings]).pick(labels >= 0))
    return Examples.joined(parts)


def fit_known_net(examples: Examples) -> Panel:
    return with_trees(
        fitted(untrained(examples, 3, (48, 16), -3), examples, _SCHEDULE), examples, 350
    )
