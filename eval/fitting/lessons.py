"""Lessons: archives, with queries whose lost occurrences are known, to fit the scorer on."""

import random
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from sdr.cooccur.counts import DEFAULT_WINDOW, PADDING
from sdr.eval.alignment import AlignedRecording, TokenText
from sdr.eval.queries import Vocabulary, reference_vocabulary, unspoken_words
from sdr.eval.truth import TOLERANCE, truth_of
from sdr.helpers.arrays import Flags, Floats, Ints
from sdr.index.corpus.corpus import Corpus
from sdr.index.shards.building import build_shard
from sdr.index.shards.shard import Shard
from sdr.phonetics.lexicon import Lexicon
from sdr.repair.target import Places
from sdr.transcripts.model import Transcript
from sdr.transcripts.tokens import Tokens

NOWHERE: Ints = np.zeros(0, int)
_ASKED_IF_NEVER_LOST = 0.4  # the rest would cost time and teach little


@dataclass(frozen=True, eq=False)
class Question:
    query: Tokens
    weight: float
    lost: Ints  # corpus positions, in order
    neutral: Ints


@dataclass(frozen=True, eq=False)
class Lesson:
    corpus: Corpus
    questions: list[Question]
    checked: Flags  # per recording: it has a reference; in the others, errors may lie unmarked
    weight: float = 1.0
    error_weight: float = 1.0  # on top of that, for the examples that are errors


def labels_of(question: Question, places: Places) -> Floats:
    """1 where the query was lost, 0 where it was not said, NaN where there is no telling."""

    def near(positions: Ints, reach: int) -> Flags:
        return places.overlap(Places(positions - reach, positions + reach + 1))

    labels = np.zeros(len(places))
    labels[near(question.lost, TOLERANCE - 1) | near(question.neutral, 1)] = np.nan
    labels[near(question.lost, 0)] = 1
    return labels


def corpus_of(transcripts: Sequence[Transcript], more: Sequence[Shard] = ()) -> Corpus:
    shard = build_shard(transcripts, Lexicon(), DEFAULT_WINDOW)
    return Corpus([shard, *more], [], DEFAULT_WINDOW)


def aligned_with(
    transcripts: Iterable[Transcript], references: Mapping[str, Transcript]
) -> list[AlignedRecording]:
    return [
        AlignedRecording(TokenText(references[heard.recording]), TokenText(heard))
        for heard in transcripts
    ]


def referenced_lesson(
    aligned: Sequence[AlignedRecording],
    chance: random.Random,
    most: int,
    strangers: Vocabulary | None = None,
    beside: Sequence[Shard] = (),
) -> Lesson:
    """Ask for up to `most` of the references' names, as many words, and some that nobody said.

    `strangers` offers names from another source. `beside` fills the archive with other speech.
    """
    corpus = corpus_of([recording.heard.transcript for recording in aligned], beside)
    vocabulary = reference_vocabulary(recording.said for recording in aligned)
    questions = []
    # Users mostly search for names. Ordinary words teach what a mishearing sounds like.
    for queries, limit, weight in (
        (vocabulary.names, most, 1.0),
        (vocabulary.phrases, most // 2, 1.0),
        (vocabulary.terms, most, 0.4),
    ):
        for query in some(queries, limit, chance):
            question = question_for(query, weight, aligned, corpus)
            asked = _ASKED_IF_NEVER_LOST * weight
            if len(question.lost):
                questions.append(question)
            elif chance.random() < asked:
                questions.append(Question(query, weight / asked, NOWHERE, question.neutral))
    absent = absent_queries(vocabulary, strangers, min(len(vocabulary.names), most) // 6, chance)
    questions += [question_for(query, 2.0, aligned, corpus) for query in absent]
    return Lesson(corpus, questions, np.arange(len(corpus.recordings)) < len(aligned))


def question_for(
    query: Tokens, weight: float, aligned: Sequence[AlignedRecording], corpus: Corpus
) -> Question:
    lost: list[int] = []
    neutral: list[int] = []
    for recording, start in zip(aligned, corpus.recording_starts.tolist(), strict=False):
        truth = truth_of(query, recording)
        lost += [start + PADDING + position for position in truth.lost]
        neutral += [start + PADDING + position for position in truth.neutral]
    return Question(query, weight, np.array(sorted(lost), int), np.array(sorted(neutral), int))


def absent_queries(
    vocabulary: Vocabulary, strangers: Vocabulary | None, count: int, chance: random.Random
) -> Iterator[Tokens]:
    yield from unspoken_words(vocabulary, count // 2 + 1, chance)
    if strangers:
        for queries, share in (strangers.names, 2), (strangers.phrases, 5):
            unspoken = [query for query in queries if not vocabulary.spoken.issuperset(query)]
            yield from some(unspoken, count // share + 1, chance)


def some(queries: list[Tokens], count: int, chance: random.Random) -> list[Tokens]:
    return chance.sample(queries, min(count, len(queries)))
