"""Deepgram's response for recorded audio."""

from collections.abc import Iterator

from sdr.transcripts.formats.nodes import Node
from sdr.transcripts.pieces import Piece


def is_deepgram(root: Node) -> bool:
    return root.peek("results", "channels") is not None


def read_deepgram(root: Node) -> Iterator[Piece]:
    channels = root.child("results").children("channels")
    for number, channel in enumerate(channels):
        best = channel.best("alternatives")
        words = best.children("words")
        if not words:
            yield Piece(best.text("transcript"))
        for word in words:
            speaker = word.name("speaker")
            if len(channels) > 1:  # each channel counts its speakers from 0
                speaker = f"{number}-{speaker}" if speaker else str(number)
            yield Piece(
                word.text("punctuated_word", "word"),
                word.number("start"),
                word.number("end"),
                speaker=speaker,
                confidence=word.number("confidence"),
            )
