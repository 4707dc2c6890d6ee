"""Turning files into rows for the store, as jobs for any workers.

A job carries its files' bytes, so a cluster's workers need not see them. The files go out in
waves, which bounds the memory that they and their rows take.
"""

import warnings
import zlib
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, compress
from typing import NamedTuple, TypeVar

import numpy as np

from sdr.errors import InputError
from sdr.index.jobs.workers import Workers
from sdr.index.store.database import pack
from sdr.index.store.papers import FILED_AS
from sdr.papers.reading import read_paper
from sdr.transcripts.model import Transcript
from sdr.transcripts.reading import read_transcripts
from sdr.transcripts.sources import Source

JOB_BYTES = 2**21  # about half a second of work
WAVE_BYTES_A_WORKER = 2**25  # local workers start afresh for each wave, in about half a second
_LARGEST_WAVE_BYTES = 2**28
_WORTH_SHARING_JOBS = 3
_FILE_OVERHEAD_BYTES = 2048  # the time that a tiny file takes


@dataclass(frozen=True)
class Unread:
    source: Source
    data: bytes
    options: dict[str, str]


class Recording(NamedTuple):
    name: str
    words: int
    packed: bytes


@dataclass(frozen=True)
class Read:
    format: str
    content: bytes  # the file, compressed
    recordings: list[Recording]
    speech: str | None  # of its recording, if it has just one
    has_times: bool
    has_speakers: bool
    notes: list[str]


File = TypeVar("File", bound=Unread)


def read_files(
    files: Iterable[File], workers: Workers, done: Callable[[int], None]
) -> Iterator[list[tuple[File, Read | InputError]]]:
    """The files of each job in turn, with what they held. `done` hears how many a job had."""
    wave_bytes = min(WAVE_BYTES_A_WORKER * workers.count, _LARGEST_WAVE_BYTES)
    for wave in _groups(files, wave_bytes):
        jobs = list(_groups(wave, JOB_BYTES))
        sent = [[Unread(file.source, file.data, file.options) for file in job] for job in jobs]
        chosen = workers if len(jobs) >= _WORTH_SHARING_JOBS else Workers()
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")  # Dask, of one large file
            results = chosen.run(_read_all, sent, lambda job: done(len(job)))
        yield from (list(zip(*pair, strict=True)) for pair in zip(jobs, results, strict=True))
        del wave, jobs, sent, results  # before the next wave is fetched


def speech_of(transcript: Transcript) -> str:
    return " ".join(compress(transcript.words, transcript.speech.tolist()))


def _groups(files: Iterable[File], most_bytes: int) -> Iterator[list[File]]:
    group, size = [], 0
    for file in files:
        group.append(file)
        size += len(file.data) + _FILE_OVERHEAD_BYTES
        if size >= most_bytes:
            yield group
            group, size = [], 0
    if group:
        yield group


def _read_all(files: list[Unread]) -> list[Read | InputError]:
    return list(map(_read, files))


def _read(file: Unread) -> Read | InputError:
    try:
        if FILED_AS in file.options:
            reading = read_paper(file.data, file.source)
        else:
            reading = read_transcripts(file.data, file.source, **file.options)
    except InputError as error:
        return type(error)(str(error))  # without the traceback, which holds the file's text
    transcripts = reading.transcripts
    return Read(
        reading.format,
        zlib.compress(file.data, 1),
        [Recording(each.recording, len(each.words), pack(each)) for each in transcripts],
        speech_of(transcripts[0]) if len(transcripts) == 1 else None,
        has_times=not all(np.isnan(each.starts).all() for each in transcripts),
        has_speakers=any(chain.from_iterable(each.speakers for each in transcripts)),
        notes=reading.notes,
    )
