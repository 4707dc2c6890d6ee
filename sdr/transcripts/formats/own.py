"""The JSON that sdr exports: every source word with all that is known about it."""

import json
from collections.abc import Iterator
from math import isnan

from sdr.transcripts.formats.nodes import Node
from sdr.transcripts.model import Transcript
from sdr.transcripts.pieces import Malformed, Piece, quoted

_NAME = "sdr-transcript"
_VERSION = 1


def is_own(root: Node) -> bool:
    return root.peek("format") == _NAME


def read_own(root: Node) -> Iterator[Piece]:
    if root.peek("version") != _VERSION:
        raise Malformed(f"{_NAME} version {quoted(root.peek('version'))} is unknown. Upgrade sdr.")
    recording, segment, previous = root.text("recording") or None, 0, None
    for word in root.children("words"):
        segment += word.peek("segment") != previous
        previous = word.peek("segment")
        yield Piece(
            word.name("text") or "",
            word.number("start"),
            word.number("end"),
            segment,
            speaker=word.name("speaker"),
            confidence=word.number("confidence"),
            recording=recording,
            speech=word.peek("speech") is not False,
        )


def write_own(transcript: Transcript) -> str:
    """One word a line, so that two exports can be compared with diff."""
    columns = {
        "text": transcript.words,
        "start": _rounded(transcript.starts.tolist()),
        "end": _rounded(transcript.ends.tolist()),
        "confidence": _rounded(transcript.confidences.tolist()),
        "speaker": transcript.speakers,
        "segment": transcript.segments.tolist(),
        "speech": transcript.speech.tolist(),
    }
    rows = (dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True))
    words = ",\n".join(json.dumps(row, ensure_ascii=False) for row in rows)
    head = {"format": _NAME, "version": _VERSION, "recording": transcript.recording}
    return f'{json.dumps(head, ensure_ascii=False)[:-1]}, "words": [\n{words}\n]}}\n'


def _rounded(values: list[float]) -> list[float | None]:
    return [None if isnan(value) else round(value, 6) for value in values]
