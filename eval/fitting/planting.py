"""Lessons from transcripts that have no reference: names are misheard on purpose.

The corpora with references are small, and hold few names that are frequent and often lost.
Planting errors in broadcast news shows the scorer many, among real rivals and real contexts.
"""

import math
import random
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from sdr.cooccur.counts import PADDING
from sdr.eval.alignment import TokenText
from sdr.eval.fitting.lessons import NOWHERE, Lesson, Question, absent_queries, corpus_of, some
from sdr.eval.fitting.renaming import renamed
from sdr.eval.fitting.sound_alikes import SoundAlikes
from sdr.eval.queries import Vocabulary, reference_vocabulary
from sdr.index.corpus.corpus import Corpus
from sdr.language import english
from sdr.transcripts.model import Transcript
from sdr.transcripts.tokens import Tokens
from sdr.transcripts.writing import Replacement, apply_replacements

_WEIGHT, _RENAMED_WEIGHT = 0.3, 0.4
_ERROR_WEIGHT = 0.7  # planted errors are easier to find than real ones
_PLANTED_SHARE = 0.6  # of the names asked for

Spot = tuple[int, int]  # a recording, and a token in it


def without_case(transcript: Transcript) -> Transcript:
    """As a recogniser without capitals and punctuation would write it."""
    return replace(transcript, words=[w.lower().strip('.,?!"') for w in transcript.words])


def planted_lesson(
    transcripts: Sequence[Transcript],
    alikes: SoundAlikes,
    chance: random.Random,
    most: int,
    strangers: Vocabulary,
    cased: bool,
) -> Lesson:
    texts = [TokenText(transcript) for transcript in transcripts]
    vocabulary = reference_vocabulary(texts)
    spots = spots_of(texts, {name for (name,) in vocabulary.names})
    # Frequent names are asked for more often.
    names = sorted(spots, key=lambda name: chance.random() ** min(len(spots[name]), 30) ** -0.7)
    names = names[-most:]
    corpus, question = _planted(texts, {name: spots[name] for name in names}, alikes, chance, cased)
    phrases = [pair for pair in vocabulary.phrases if not set(names).isdisjoint(pair)]
    queries = [
        *((name,) for name in names),
        *some(phrases, len(names) // 4, chance),
        *some(vocabulary.terms, len(names) // 8 + 1, chance),
        *absent_queries(vocabulary, strangers, len(names) // 4, chance),
    ]
    unchecked = np.zeros(len(texts), bool)
    return Lesson(corpus, [*map(question, queries)], unchecked, _WEIGHT, _ERROR_WEIGHT)


def renamed_lesson(
    transcripts: Sequence[Transcript],
    alikes: SoundAlikes,
    chance: random.Random,
    most: int,
    cased: bool,
) -> Lesson:
    """The same for made-up names that sound like ordinary words."""
    transcripts, names = renamed(transcripts, alikes, chance, most)
    texts = [TokenText(transcript) for transcript in transcripts]
    spots = spots_of(texts, names)
    corpus, question = _planted(texts, spots, alikes, chance, cased)
    questions = [question((name,)) for name in spots]
    return Lesson(corpus, questions, np.ones(len(texts), bool), _RENAMED_WEIGHT, _ERROR_WEIGHT)


def _planted(
    texts: Sequence[TokenText],
    spots: dict[str, list[Spot]],
    alikes: SoundAlikes,
    chance: random.Random,
    cased: bool,
) -> tuple[Corpus, Callable[[Tokens], Question]]:
    """The archive with some of the names misheard, and where that has lost any query."""
    heard: dict[Spot, str] = {}
    for name in spots:
        if chance.random() < _PLANTED_SHARE:
            heard |= _mishear(name, spots[name], texts, alikes, chance, cased)

    corpus, moved = corpus_with(texts, heard, cased)

    def question(query: Tokens) -> Question:
        lost = {
            int(corpus.recording_starts[recording]) + PADDING + moved[recording, token]
            for place, word in enumerate(query)
            for recording, token in spots.get(word, ())
            if (recording, token) in heard
            and tuple(texts[recording].tokens[token - place : token - place + len(query)]) == query
        }
        return Question(query, 1.0, np.array(sorted(lost), int), NOWHERE)

    return corpus, question


def corpus_with(
    texts: Sequence[TokenText], heard: dict[Spot, str], cased: bool
) -> tuple[Corpus, dict[Spot, int]]:
    """The texts with other words at some spots, and the token at which each now begins."""
    changed, moved = _rewritten(texts, heard)
    return corpus_of(changed if cased else [*map(without_case, changed)]), moved


def spots_of(texts: Sequence[TokenText], names: set[str]) -> dict[str, list[Spot]]:
    """Where each name stands as a source word of its own."""
    spots = defaultdict(list)
    for recording, text in enumerate(texts):
        for start, end in zip(text.first_token, text.first_token[1:], strict=False):
            if end - start == 1 and text.tokens[start] in names:
                spots[text.tokens[start]].append((recording, start))
    return spots


def _mishear(
    name: str,
    spots: list[Spot],
    texts: Sequence[TokenText],
    alikes: SoundAlikes,
    chance: random.Random,
    cased: bool,
) -> dict[Spot, str]:
    """A recogniser loses a rare name more often, and repeats itself within a recording."""
    forms = alikes.draw(name, chance, respelled_share=0.45 if cased else 0.15)
    if not forms:
        return {}
    rarity = min(max((english.RARE + 1 - english.log_probability(name)) / 7, 0), 1)
    loss = chance.betavariate(0.4, 6 - 5.6 * rarity**0.5)
    if chance.random() < 0.3 * rarity or len(spots) < 3:
        loss = max(loss, chance.random() ** 0.2 + 0.15 * chance.random())
    habits = [chance.gammavariate(0.3, 1) / rank + 1e-6 for rank in range(1, len(forms) + 1)]
    heard: dict[Spot, str] = {}
    current, loss_here, habit = -1, 0.0, ""
    for recording, token in spots:
        if recording != current:
            current, habit = recording, chance.choices(forms, habits)[0]
            loss_here = min(loss, 0.999) ** math.exp(chance.gauss(0, 0.5))
        if chance.random() < loss_here:
            fits = _fits(forms, ["", "", *texts[recording].tokens[max(token - 2, 0) : token]][-2:],
                         texts[recording].tokens[token + 1 : token + 3])  # fmt: skip
            fitting = chance.choices(forms, [h**0.7 * f for h, f in zip(habits, fits, strict=True)])
            heard[recording, token] = habit if chance.random() < 0.5 else fitting[0]
    return heard


def _fits(forms: list[str], before: list[str], after: list[str]) -> Iterator[float]:
    """A recogniser favours the form that suits its sentence."""
    for form in forms:
        words = form.lower().split()
        in_place = sum(english.log_probabilities([*words, *after], before))
        yield math.exp(0.7 * (in_place - sum(english.log_probabilities(words))))


def _rewritten(
    texts: Sequence[TokenText], heard: dict[Spot, str]
) -> tuple[list[Transcript], dict[Spot, int]]:
    """The transcripts with the errors in, and the token at which each error now begins."""
    replacements: list[list[Replacement]] = [[] for _ in texts]
    grown = [0] * len(texts)
    moved = {}
    for (recording, token), form in sorted(heard.items()):
        text = texts[recording]
        word = bisect_right(text.first_token, token) - 1
        written = text.transcript.words[word]
        closing = written[len(written.rstrip(".,?!")) :]
        replacements[recording].append(Replacement(word, 1, form + closing))
        moved[recording, token] = token + grown[recording]
        grown[recording] += len(form.split()) - 1
    pairs = zip(texts, replacements, strict=True)
    return [apply_replacements(text.transcript, own) for text, own in pairs], moved
