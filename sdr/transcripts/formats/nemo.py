"""NVIDIA NeMo's manifests. `pred_text` is what was recognised; `text` beside it is the reference.

Source: write_transcription in NeMo's transcribe_utils.py, and its manual on timestamps.
"""

from collections.abc import Iterator
from math import isnan

from sdr.transcripts.formats.document import Document
from sdr.transcripts.formats.nodes import Node
from sdr.transcripts.formats.word_times import timed_words
from sdr.transcripts.pieces import Piece
from sdr.transcripts.sources import recording_name

_PREDICTION = "pred_text"  # a model's name may follow


def is_nemo(document: Document) -> bool:
    return any(_prediction(record) for record in document.records[:10])


def read_nemo(document: Document) -> Iterator[Piece]:
    for number, record in enumerate(document.records):
        offset, duration = record.number("offset"), record.number("duration")
        origin = 0 if isnan(offset) else offset
        whole = Piece(
            record.text(_prediction(record) or _PREDICTION),
            offset if isnan(duration) else origin,
            origin + duration,
            number,
            speaker=record.name("speaker", "speaker_id"),
            recording=recording_name(record.text("audio_filepath")) or None,
        )
        parts = [  # timed from the start of the clip
            Piece(word.text("word"), origin + word.number("start"), origin + word.number("end"))
            for word in record.children("word", "timestamps_word")
        ]
        yield from timed_words(whole, parts)


def _prediction(record: Node) -> str | None:
    return min((key for key in record.fields if key.startswith(_PREDICTION)), default=None)
