"""The searches that the scorer's last net learns from, and the places that the scorer finds."""

import random
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from sdr.eval.fitting.curriculum import CALLS, NEWS, transcripts_in
from sdr.eval.fitting.examples import save_whole
from sdr.eval.fitting.lessons import (
    Lesson,
    QueryWeights,
    corpus_of,
    question_for,
    referenced_lesson,
    some,
)
from sdr.eval.fitting.name_lessons import NAMED_NEWS, NameLesson
from sdr.eval.fitting.sound_alikes import SoundAlikes
from sdr.eval.fitting.twins import twin_lesson
from sdr.helpers.arrays import offsets
from sdr.index.corpus.catalogue import Catalogue
from sdr.known.knowledge import Knowledge, Source
from sdr.known.sources import knowledge_of, month_of_date
from sdr.known.world import world_names
from sdr.linking.hopeful import Hopeful, judged_places
from sdr.phonetics.lexicon import Lexicon
from sdr.repair.model import Scorer, bundled_scorer
from sdr.repair.record_evidence import Recorded
from sdr.repair.target import Places, Target
from sdr.transcripts.dates import date_in_name
from sdr.transcripts.tokens import Tokens

# People search for a recurring name far more often than for a rare one.
_WEIGHTS = QueryWeights(recurring=7.0, absent=5.6)
_ABSENT_WEIGHT = 1.2  # of unspoken names in the news, for each name that is asked for
_TWIN_WEIGHT = 1.5


class Asked(NamedTuple):
    lesson: Lesson
    known: Knowledge


@dataclass(frozen=True)
class RealSearches:
    """For the names of an archive with references, and for names in the news that nobody said."""

    archive: NameLesson
    names: int

    @property
    def name(self) -> str:
        return self.archive.name

    @property
    def data_set(self) -> str:
        return self.archive.data_set

    def asked(self, data: Path, work: Path) -> Asked:
        snapshot, chance = self.archive.archive(data, work)._snapshot(), random.Random(self.name)
        truth, corpus = self.archive.truth(data, snapshot), snapshot.corpus
        aligned, numbers = [*truth.aligned.values()], np.array([*truth.aligned])
        lesson = referenced_lesson(aligned, chance, self.names, None, (corpus, numbers), _WEIGHTS)
        table, spoken = world_names(), {token for each in aligned for token in each.said.tokens}
        frequent = np.flatnonzero(table.counts[: table.name_end] > 2).tolist()
        unspoken: list[Tokens] = [
            (word,) for word in map(table.words.__getitem__, frequent) if word not in spoken
        ]
        # Few of them sound like anything in an archive, and most of those in a news archive.
        share = 1.0 if self.data_set == NAMED_NEWS else 0.25
        absent = some(unspoken, int(share * min(self.names, len(truth.names))), chance)
        starts = corpus.recording_starts[numbers]
        more = [question_for(query, _ABSENT_WEIGHT / share, aligned, starts) for query in absent]
        unreferenced = np.flatnonzero(truth.is_unclear & ~truth.is_wrong)
        lesson = replace(
            lesson,
            questions=lesson.questions + more,
            unreferenced=np.union1d(lesson.unreferenced, unreferenced),
            weight=self.archive.weight,
            catalogue=snapshot.catalogue,
        )
        return Asked(lesson, knowledge_of(snapshot))


@dataclass(frozen=True)
class TwinSearches:
    """References hold few pairs of frequent forms, and one error in them spoils many places."""

    step: int  # every so many episodes of the news
    pairs: int
    data_set: str = NEWS

    @property
    def name(self) -> str:
        return f"{NEWS}-twins-{self.step}"

    def asked(self, data: Path, work: Path) -> Asked:
        news = transcripts_in(data / NEWS)
        alikes = SoundAlikes(corpus_of(news[:2]), bundled_scorer().channel)
        lesson = twin_lesson(news[:: self.step], alikes, random.Random(self.name), self.pairs, True)
        corpus = lesson.corpus
        months = [month_of_date(date_in_name(name)) for name in corpus.recordings]
        known = Knowledge(
            corpus, {"world": Source(world_names(), corpus, "world")}, months.__getitem__
        )
        return Asked(replace(lesson, weight=_TWIN_WEIGHT), known)


Searches = RealSearches | TwinSearches
SEARCHES: tuple[Searches, ...] = (
    RealSearches(NameLesson("talk-python", weight=0.8), 1500),
    RealSearches(NameLesson(NAMED_NEWS), 3000),
    RealSearches(NameLesson(NAMED_NEWS, "among all", weight=0.6), 700),
    RealSearches(NameLesson("earnings22"), 1800),
    RealSearches(NameLesson("python-bytes", weight=0.7), 1200),
    RealSearches(NameLesson(CALLS), 1200),
    RealSearches(NameLesson(NAMED_NEWS, "made records", weight=0.5), 700),
    RealSearches(NameLesson("python-bytes", "own text", weight=0.5), 700),
    RealSearches(NameLesson(CALLS, "own text", weight=0.7), 800),
    RealSearches(NameLesson(CALLS, "plain", "google", 0.6), 700),
    RealSearches(NameLesson(CALLS, "plain", "rev-kaldi", 0.6), 700),
    RealSearches(NameLesson(CALLS, "own text", "microsoft", 0.5), 500),
    TwinSearches(2, 400),
    TwinSearches(7, 250),
    TwinSearches(25, 120),
    RealSearches(NameLesson(NAMED_NEWS, "no capitals", weight=0.6), 700),
    RealSearches(NameLesson(NAMED_NEWS, "background", weight=0.5), 500),
    *(RealSearches(NameLesson(NAMED_NEWS, f"from {n} to {n + 8}"), 300) for n in (0, 25, 50)),
    *(RealSearches(NameLesson(NAMED_NEWS, f"from {n} to {n + 1}"), 100) for n in range(10, 50, 8)),
)


def searched(
    lesson: Lesson, targets: Sequence[Target], scorer: Scorer, path: Path
) -> list[Hopeful]:
    """Per target. This is the slow step, so the file keeps it for any later linker."""
    kept = _load(path) if path.exists() else {}
    catalogue = lesson.catalogue or Catalogue(lesson.corpus, {}, {})
    if missing := [target for target in targets if target.text not in kept]:
        for target in missing:
            recorded = Recorded(catalogue, catalogue.mentions(target.tokens))
            kept[target.text] = Hopeful.among(judged_places(target, recorded, scorer), scorer)
        _save(path, kept)
    return [kept[target.text] for target in targets]


def targets_of(lesson: Lesson) -> list[Target]:
    lexicon = Lexicon()
    return [Target(question.query, lesson.corpus, lexicon) for question in lesson.questions]


def _save(path: Path, found: dict[str, Hopeful]) -> None:
    parts = [*found.values()]
    arrays = {
        "queries": [*found],
        "bounds": offsets([len(each.places) for each in parts]),
        "names": parts[0].names,
        "table": np.concatenate([each.table for each in parts]),
    }
    save_whole(path, arrays | vars(Places.end_to_end([each.places for each in parts])))


def _load(path: Path) -> dict[str, Hopeful]:
    with np.load(path, allow_pickle=False) as arrays:
        places = Places(arrays["starts"], arrays["ends"])
        every, bounds = Hopeful(places, arrays["table"], arrays["names"].tolist()), arrays["bounds"]
        parts = map(every.pick, map(np.arange, bounds, bounds[1:]))
        return dict(zip(arrays["queries"].tolist(), parts, strict=True))
