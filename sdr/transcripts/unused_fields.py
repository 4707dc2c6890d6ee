"""Times and speakers that a file holds and its reader did not use. The user is told of them."""

import re
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

import numpy as np

from sdr.transcripts.formats.document import Document
from sdr.transcripts.formats.records import TEXT_COLUMNS
from sdr.transcripts.model import Transcript
from sdr.transcripts.pieces import line_at, quoted
from sdr.transcripts.spreadsheets import column_name, find_header, read_rows

_TIME = re.compile(
    r"(start|begin|onset|offset|time(?!zone|out|unit)|tc).*|.*(start|time|timecode|offset|ticks)s?"
    r"|t\d?|ts|from|in"
)
_SPEAKER = re.compile(r".*(speaker|spk|talker|participant).*|who|voice|name|person|actor|role")
_ABOUT_SPEAKERS = re.compile(r".*(expected|count|number|num|max|min|confidence|frames|turnnext).*")
_TIME_VALUE = re.compile(r"(PT)?[\d:;.,]*\d[\d:;.,]* ?(m?s)?", re.IGNORECASE)
_TIME_IN_TEXT = re.compile(
    r"\n[ \t]*+[\[(<]?(\d+:\d\d(?! ?[ap]\.?m)|\d+\.\d+s?[,;\t])|\b\d\d?:\d\d:\d\d\b", re.IGNORECASE
)
_TAG = re.compile(r"</[a-z]\w*>(?<!</s>)|<[a-z]+ \w+=[^<>\n]*>", re.IGNORECASE)
_FEWEST_IN_TEXT = 2
_ROWS_SAMPLED = 50


def unused_fields(document: Document, format: str, transcripts: Sequence[Transcript]) -> list[str]:
    if format == "text":
        return list(_in_prose(document.text))
    lacks_times = all(np.isnan(transcript.starts).all() for transcript in transcripts)
    if format == "markdown" and lacks_times:
        words, speech = transcripts[0].words, transcripts[0].speech.tolist()
        said = {word for word, is_speech in zip(words, speech, strict=True) if is_speech}
        rows = document.text.split("\n")
        kept = (row if said.intersection(row.split()[:1]) else "" for row in rows)
        return list(_in_prose("\n".join(kept)))[:1]
    lacks_speakers = not any(any(transcript.speakers) for transcript in transcripts)
    if not (lacks_times or lacks_speakers):
        return []
    if format in ("csv", "tsv"):
        fields, kind = list(_cells(document)), "column"
    elif document.is_json:
        fields, kind = list(_values(document.values, "", False)), "field"
    else:
        return []
    times = [name for name, value in fields if lacks_times and _is_time(name, value)]
    speakers = [name for name, value in fields if lacks_speakers and _is_speaker(name, value)]
    return [
        f"the {kind} {quoted(names[0])} seems to hold {what}, but was not used, so hits will have "
        f"none. In a table or a list of records, name it {usual!r}."
        for names, what, usual in ((times, "times", "start"), (speakers, "speakers", "speaker"))
        if names
    ]


def _in_prose(text: str) -> Iterator[str]:
    for sign, what in (_TIME_IN_TEXT, "times"), (_TAG, "markup"):
        found = list(islice(sign.finditer("\n" + text), 1000))
        if len(found) >= max(_FEWEST_IN_TEXT, min(text.count("\n") // 50, 1000)):
            yield (
                f"read as plain text, but it holds {what}, such as {quoted(found[0][0])} on line "
                f"{line_at(text, found[0].end() - 1)}, which will be searched like speech. "
                "If that is wrong, save it as SRT, WebVTT or a table."
            )


def _cells(document: Document) -> Iterator[tuple[str, str]]:
    if header := find_header(document.text, TEXT_COLUMNS):
        for _, row in islice(read_rows(document.text, header), _ROWS_SAMPLED):
            yield from reversed(row.items())


def _values(value: Any, place: str, in_list: bool) -> Iterator[tuple[str, str]]:
    """Those inside a list of objects. The others are about the job, and not about its words."""
    if isinstance(value, dict):
        for key, inner in value.items():
            yield from _values(inner, f"{place}.{key}" if place else key, in_list)
    elif isinstance(value, list):
        for inner in value[:_ROWS_SAMPLED]:
            yield from _values(inner, place, in_list or bool(place) or len(value) > 1)
    elif in_list and value is not None and not isinstance(value, bool):
        yield place, str(value)


def _is_time(name: str, value: str) -> bool:
    is_named = any(_TIME.fullmatch(column_name(part)) for part in name.split(".")[-2:])
    is_clock = re.fullmatch(r"\d+:\d\d[\d:;.,]*", value)
    return bool(is_clock or (is_named and _TIME_VALUE.fullmatch(value[:40])))


def _is_speaker(name: str, value: str) -> bool:
    name = column_name(name.rpartition(".")[2])
    is_named = _SPEAKER.fullmatch(name) and not _ABOUT_SPEAKERS.fullmatch(name)
    # Google, Speechmatics, Azure and whisper.cpp have these for "not known"; Vosk has a vector.
    return bool(is_named) and value not in ("", "0", "UU", "Unknown", "?") and name != "spk"
