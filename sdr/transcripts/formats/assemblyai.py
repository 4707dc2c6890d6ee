"""AssemblyAI's transcript, timed in milliseconds."""

from collections.abc import Iterator

from sdr.transcripts.formats.nodes import Node
from sdr.transcripts.pieces import Piece


def is_assemblyai(root: Node) -> bool:
    if root.has("audio_url", "acoustic_model") and "words" in root.fields:
        return True
    has_whole_times = all(type(root.peek("words", 0, key)) is int for key in ("start", "end"))
    return has_whole_times and root.peek("words", 0, "text") is not None and not root.has("start")


def read_assemblyai(root: Node) -> Iterator[Piece]:
    words = root.children("words")
    if not words:
        yield Piece(root.text("text"))
    for word in words:
        yield Piece(
            word.text("text"),
            word.number("start") / 1000,
            word.number("end") / 1000,
            speaker=word.name("speaker", "channel"),
            confidence=word.number("confidence"),
        )
