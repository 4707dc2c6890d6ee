"""Hugging Face's speech recognition pipeline: chunks of a sentence or a word, with two times.

Source: utils/result.py of insanely-fast-whisper, which adds the chunks again with their speakers.
"""

from collections.abc import Iterator

from sdr.transcripts.formats.document import Document
from sdr.transcripts.formats.nodes import Node
from sdr.transcripts.formats.word_times import join_fragments, segmented_if_phrases
from sdr.transcripts.pieces import Piece

_WINDOW_SECONDS = 30


def is_hugging_face(document: Document) -> bool:
    return any(
        isinstance(root.peek(*path, "timestamp"), list) and root.peek(*path, "text") is not None
        for root in document.records[:1]
        for path in ((), ("chunks", 0), ("speakers", 0))
    )


def read_hugging_face(document: Document) -> list[Piece]:
    chunks = list(
        _rising([piece for root in document.records for piece in _chunks(root)], document)
    )
    # Whisper puts a space before each word, and none before the rest of one, such as "-19".
    if sum(chunk.text.startswith(" ") for chunk in chunks) * 2 > len(chunks):
        return join_fragments(segmented_if_phrases(chunks))
    return segmented_if_phrases(chunks)


def _chunks(root: Node) -> list[Piece]:
    is_diarized = isinstance(root.peek("speakers", 0), dict)
    diarized = list(map(_piece, root.children("speakers"))) if is_diarized else []
    chunks = list(map(_piece, root.children("chunks")))
    if not chunks:
        return diarized or [_piece(root)]
    # Diarization may stop before the last chunks, or join those of one turn.
    speakers = iter([piece.speaker for piece in diarized for _ in piece.text.split()])
    named = []
    for chunk in chunks:
        own = [next(speakers, None) for _ in chunk.text.split()]
        named.append(chunk._replace(speaker=chunk.speaker or next(iter(own), None)))
    return named


def _piece(chunk: Node) -> Piece:
    times = chunk.row("timestamp", "start", "end")
    return Piece(
        chunk.text("text"),
        times.number("start"),
        times.number("end"),
        speaker=chunk.name("speaker"),
    )


def _rising(chunks: list[Piece], document: Document) -> Iterator[Piece]:
    """Some versions start again from 0 with each window of long audio."""
    origin = latest = 0.0
    for chunk in chunks:
        if chunk.start == 0 and _WINDOW_SECONDS / 2 < latest - origin <= _WINDOW_SECONDS:
            if not origin:
                document.notes.append("its times start again from 0, and were added up.")
            origin = latest
        yield chunk._replace(start=chunk.start + origin, end=chunk.end + origin)
        latest = max(latest, chunk.end + origin)
