"""The lessons that the bundled scorer is fitted on: many recognisers, and archives of any size."""

import random
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from pathlib import Path

import numpy as np

from sdr.cooccur.counts import DEFAULT_WINDOW
from sdr.eval.alignment import AlignedRecording, TokenText
from sdr.eval.fitting.channel import fit_channel
from sdr.eval.fitting.lessons import Lesson, aligned_with, corpus_of, referenced_lesson
from sdr.eval.fitting.planting import planted_lesson, renamed_lesson
from sdr.eval.fitting.sound_alikes import SoundAlikes
from sdr.eval.queries import Vocabulary, reference_vocabulary
from sdr.index.shards.building import build_shard
from sdr.phonetics.lexicon import Lexicon
from sdr.repair.model import Channel
from sdr.transcripts.model import Transcript
from sdr.transcripts.reading import read_transcripts
from sdr.transcripts.sources import find_sources, read_bytes

CALLS, ARTICLES, NEWS = "earnings21", "spoken-squad", "global-news"
Recipe = Callable[[Channel], list[Lesson]]


@cache
def transcripts_in(folder: Path) -> list[Transcript]:
    readings = (read_transcripts(read_bytes(each.path), each) for each in find_sources([folder]))
    return [transcript for reading in readings for transcript in reading.transcripts]


def recognisers(data_set: Path) -> list[Path]:
    return sorted(path for path in data_set.iterdir() if path.is_dir() and path.name != "reference")


def aligned_in(recogniser: Path) -> list[AlignedRecording]:
    references = transcripts_in(recogniser.parent / "reference")
    return aligned_with(transcripts_in(recogniser), {each.recording: each for each in references})


def channel_from(data: Path) -> Channel:
    """From the articles alone, which does as well, so that any call can be held out later."""
    return fit_channel(aligned_in(recognisers(data / ARTICLES)[0]))


def recipes(data: Path) -> dict[str, Recipe]:
    """Longest first, for the workers' sake. Each name begins with the data set that it uses."""
    calls = recognisers(data / CALLS)
    return {
        f"{NEWS} whole": partial(_whole_news, data),
        f"{CALLS} among news": partial(_among_news, calls[-1]),
        f"{NEWS} in parts": partial(_parts_of_news, data),
        f"{NEWS} renamed": partial(_renamed_news, data),
        **{
            f"{path.parent.name} {path.name}": partial(_referenced, path)
            for path in [*recognisers(data / ARTICLES), *calls]
        },
    }


@cache
def _strangers(data_set: Path) -> Vocabulary:
    other = data_set.with_name(CALLS if data_set.name == ARTICLES else ARTICLES)
    return reference_vocabulary(map(TokenText, transcripts_in(other / "reference")))


def _referenced(recogniser: Path, _: Channel) -> list[Lesson]:
    chance = random.Random(recogniser.name)
    aligned, strangers = aligned_in(recogniser), _strangers(recogniser.parent)
    errors = sum(len(said) for each in aligned for said, _ in each.errors())
    poor = errors > 0.35 * sum(len(each.said.tokens) for each in aligned)
    most = 600 if poor else 2400 if recogniser.parent.name == ARTICLES else 1500
    whole = referenced_lesson(aligned, chance, most, strangers)
    small = [
        referenced_lesson(chance.sample(aligned, n), chance, 60, strangers) for n in (1, 1, 1, 3)
    ]
    return [replace(lesson, weight=0.4 if poor else 1) for lesson in (whole, *small)]


def _among_news(recogniser: Path, _: Channel) -> list[Lesson]:
    news = transcripts_in(recogniser.parent.with_name(NEWS))
    shards = [build_shard(news[part::3], Lexicon(), DEFAULT_WINDOW) for part in range(3)]
    chance, strangers = random.Random("among"), _strangers(recogniser.parent)
    lesson = referenced_lesson(aligned_in(recogniser), chance, 1000, strangers, shards)
    return [replace(lesson, weight=2)]


def _whole_news(data: Path, channel: Channel) -> list[Lesson]:
    news = transcripts_in(data / NEWS)
    alikes = SoundAlikes(corpus_of(news[::5]), channel)
    lesson = planted_lesson(
        news, alikes, random.Random("whole"), 1300, _strangers(data / CALLS), True
    )
    return [lesson]


def _parts_of_news(data: Path, channel: Channel) -> list[Lesson]:
    news, chance = transcripts_in(data / NEWS), random.Random("parts")
    alikes = SoundAlikes(corpus_of(news[::20]), channel)
    lessons: list[Lesson] = []
    # Archives, episodes in each, words in each episode, names asked for.
    for archives, episodes, words, names in (
        (2, 150, None, 350), (4, 35, None, 200), (16, 12, 400, 30), (6, 1, None, 30),
        (30, 2, 150, 5), (60, 1, 25, 2),
    ):  # fmt: skip
        for _ in range(archives):
            first = chance.randrange(len(news) - episodes)
            part = [_excerpt(each, words, chance) for each in news[first : first + episodes]]
            cased = len(lessons) % 2 == 1
            lesson = planted_lesson(part, alikes, chance, names, _strangers(data / CALLS), cased)
            lessons.append(lesson)
    return lessons


def _renamed_news(data: Path, channel: Channel) -> list[Lesson]:
    news, chance = transcripts_in(data / NEWS), random.Random("renamed")
    alikes = SoundAlikes(corpus_of(news[::8]), channel)
    parts = (news, 900, True), (news[:150], 250, False), (news[-40:], 120, True)
    return [renamed_lesson(part, alikes, chance, names, cased) for part, names, cased in parts]


def _excerpt(transcript: Transcript, words: int | None, chance: random.Random) -> Transcript:
    if words is None or words >= len(transcript.words):
        return transcript
    first = chance.randrange(len(transcript.words) - words)
    columns = {name: value for name, value in vars(transcript).items() if np.ndim(value)}
    return replace(transcript, **{n: value[first : first + words] for n, value in columns.items()})
