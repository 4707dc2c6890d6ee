"""Writing a transcript afresh as text, SRT, WebVTT or CTM."""

from collections.abc import Iterator
from itertools import groupby
from math import isnan
from typing import NamedTuple

from sdr.errors import InputError
from sdr.transcripts.cue_times import playable, stamp
from sdr.transcripts.formats.markup import escape_srt, escape_vtt
from sdr.transcripts.model import Transcript

_CUE_CHARACTERS = 84  # two lines of subtitles
_CUE_SECONDS = 7


class _Run(NamedTuple):
    """Neighbouring words that share their times, cue and speaker."""

    words: list[str]
    start: float
    end: float
    segment: int
    speaker: str | None
    confidence: float


def render_text(transcript: Transcript) -> str:
    numbered = zip(transcript.segments.tolist(), transcript.words, strict=True)
    lines = groupby(numbered, key=lambda pair: pair[0])
    return "".join(" ".join(word for _, word in line if word) + "\n" for _, line in lines)


def render_srt(transcript: Transcript) -> str:
    return "".join(
        f"{number}\n{timing}\n{escape_srt(' '.join(cue.words))}\n\n"
        for number, (timing, cue) in enumerate(_timed_cues(transcript, ","), 1)
    )


def render_vtt(transcript: Transcript) -> str:
    blocks = ["WEBVTT\n"]
    for timing, cue in _timed_cues(transcript, "."):
        voice = f"<v {escape_vtt(cue.speaker)}>" if cue.speaker else ""
        blocks.append(f"{timing}\n{voice}{escape_vtt(' '.join(cue.words))}\n")
    return "\n".join(blocks)


def render_ctm(transcript: Transcript) -> str:
    """CTM needs a time for each word, so the words of a cue get equal shares of it."""
    recording = "_".join(transcript.recording.split())
    rows = []
    for run in _runs(transcript):
        duration = (run.end - run.start) / len(run.words)
        confidence = "" if isnan(run.confidence) else f" {run.confidence:.3f}"
        rows += [
            f"{recording} A {run.start + i * duration:.3f} {duration:.3f} {word}{confidence}\n"
            for i, word in enumerate(run.words)
        ]
    return "".join(rows)


def _runs(transcript: Transcript) -> list[_Run]:
    starts, ends = transcript.starts.tolist(), transcript.ends.tolist()
    if starts and all(map(isnan, starts)):
        raise InputError(
            f"{transcript.recording}: the transcript has no times. Export it as text or JSON."
        )
    segments, confidences = transcript.segments.tolist(), transcript.confidences.tolist()
    runs: list[_Run] = []
    for i, word in enumerate(transcript.words):
        start = max(starts[i], 0) if not isnan(starts[i]) else runs[-1].end if runs else 0
        end = start if isnan(ends[i]) else max(ends[i], start)
        run = _Run(word.split(), start, end, segments[i], transcript.speakers[i], confidences[i])
        if runs and runs[-1][1:5] == run[1:5]:
            runs[-1].words.extend(run.words)
        elif run.words:
            runs.append(run)
    return runs


def _cues(transcript: Transcript) -> Iterator[_Run]:
    """A cue for each segment and speaker, cut to a readable length where word times allow."""
    cue = None
    for run in _runs(transcript):
        if (
            cue
            and (cue.segment, cue.speaker) == (run.segment, run.speaker)
            and cue.start <= run.start
            and run.end - cue.start <= _CUE_SECONDS
            and len(" ".join(cue.words + run.words)) <= _CUE_CHARACTERS
        ):
            cue = cue._replace(words=cue.words + run.words, end=max(cue.end, run.end))
            continue
        if cue:
            yield cue
        cue = run
    if cue:
        yield cue


def _timed_cues(transcript: Transcript, decimal_mark: str) -> Iterator[tuple[str, _Run]]:
    cues = list(_cues(transcript))
    for cue, start, end in playable([(round(c.start * 1000), round(c.end * 1000)) for c in cues]):
        yield f"{stamp(start, decimal_mark)} --> {stamp(end, decimal_mark)}", cues[cue]
