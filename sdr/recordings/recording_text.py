"""One recording as it now reads, in paragraphs, with its edits. Made from the store alone."""

import datetime
import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby, pairwise
from pathlib import Path
from typing import Literal

from sdr.index.store.database import Store, open_store
from sdr.index.store.decision_log import Decision, edited_words, written_edits
from sdr.index.store.entries import Entry, published_entries, unknown_recording
from sdr.index.store.speaker_edits import respelled_speakers
from sdr.recordings.media import find_media
from sdr.transcripts.metadata import metadata_for
from sdr.transcripts.model import Transcript
from sdr.transcripts.relabelling import relabelled

# Words after which a paragraph ends: with a sentence, with a cue or line, and in any case.
_AT_SENTENCE, _AT_CUE, _LONGEST = 50, 80, 160


@dataclass(frozen=True, kw_only=True)
class Word:
    """A source word, or the several that one written edit covers."""

    word: int  # place and length in the recording's source words
    words: int
    start: float | None  # seconds; the cue's where words have no time
    text: str  # as it now reads
    heard: str  # what the recogniser wrote
    repaired: Literal["unreviewed", "confirmed"] | None


@dataclass(frozen=True, kw_only=True)
class Paragraph:
    speaker: str | None
    words: list[Word]


@dataclass(frozen=True, kw_only=True)
class RecordingText:
    recording: str
    title: str | None
    date: datetime.date | None
    programme: str | None
    media: Path | str | None  # a file that a browser can play, or a web address
    paragraphs: list[Paragraph]


def recording_text(folder: Path, name: str) -> RecordingText:
    with open_store(folder) as store, store.transaction():
        heard = store.transcript(entry_named(store, name).id)
        heard = relabelled(heard, respelled_speakers(store)[name])
        edits = written_edits(store, name)[name]
        about = metadata_for(name, store.metadata())
        media = find_media(store, folder, [name]).get(name)
    return RecordingText(
        recording=name,
        title=about.title,
        date=about.date,
        programme=about.programme,
        media=media,
        paragraphs=list(_paragraphs(heard, list(_words(heard, edits)))),
    )


def entry_named(store: Store, name: str) -> Entry:
    searched = {entry.name: entry for entry in published_entries(store) if not entry.background}
    if name not in searched:
        raise unknown_recording(name, searched)
    return searched[name]


def _words(heard: Transcript, edits: list[Decision]) -> Iterator[Word]:
    source, starts = heard.words, heard.starts.tolist()
    new = edited_words(source, edits)
    covers = [(range(r.span.word, r.span.word + len(r.span.parts)), r.verdict) for r in edits]
    verdicts = {word: verdict for words, verdict in covers for word in words}
    joined = {word for words, _ in covers for word in words[1:]}
    unreviewed = {word for words, verdict in covers if verdict != "confirmed" for word in words}
    edges = [word for word in range(len(source) + 1) if word not in joined]
    for first, end in pairwise(edges):
        written = " ".join(source[first:end])
        text = " ".join(filter(None, (new.get(n, source[n]) for n in range(first, end))))
        state: Literal["unreviewed", "confirmed"] | None = None
        if first in verdicts:
            state = "confirmed" if unreviewed.isdisjoint(range(first, end)) else "unreviewed"
        start = None if math.isnan(starts[first]) else starts[first]
        yield Word(
            word=first, words=end - first, start=start, text=text, heard=written, repaired=state
        )


def _paragraphs(heard: Transcript, words: list[Word]) -> Iterator[Paragraph]:
    segments = heard.segments.tolist()
    for speaker, turn in groupby(words, lambda word: heard.speakers[word.word]):
        held: list[Word] = []
        for word in turn:
            if len(held) >= _AT_SENTENCE and (
                held[-1].text.rstrip("\"'”’)").endswith((".", "?", "!", "。"))
                or (len(held) >= _AT_CUE and segments[word.word] != segments[word.word - 1])
                or len(held) >= _LONGEST
            ):
                yield Paragraph(speaker=speaker, words=held)
                held = []
            held.append(word)
        yield Paragraph(speaker=speaker, words=held)
