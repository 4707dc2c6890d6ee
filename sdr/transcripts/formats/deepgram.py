"""Deepgram's response for recorded audio, and the messages of a live stream.

Source: SyncPrerecordedResponse in its JavaScript SDK.
"""

from collections.abc import Iterator

from sdr.transcripts.formats.channels import by_channel, merge_channels
from sdr.transcripts.formats.document import Document
from sdr.transcripts.formats.nodes import Node
from sdr.transcripts.pieces import Piece


def is_deepgram(document: Document) -> bool:
    return any(
        root.peek("results", "channels") is not None or root.peek("channel", "alternatives")
        for root in document.records[:10]
    )


def read_deepgram(document: Document) -> list[Piece]:
    pieces = (
        (name, word)
        for root in document.records
        for name, channel in _channels(root)
        for word in _words(channel.best("alternatives"))
    )
    return merge_channels(by_channel(pieces), numbered_apart=True)


def _channels(root: Node) -> Iterator[tuple[str, Node]]:
    if not isinstance(root.peek("channel"), dict):
        channels = root.child("results").children("channels")
        yield from ((str(number), channel) for number, channel in enumerate(channels))
    elif root.peek("is_final") is not False:  # an interim result comes again
        index = root.peek("channel_index", 0)
        yield str(index if isinstance(index, int) else 0), root.child("channel")


def _words(best: Node) -> list[Piece]:
    return [
        Piece(
            word.text("punctuated_word", "word"),
            word.number("start"),
            word.number("end"),
            speaker=word.name("speaker"),
            confidence=word.number("confidence"),
        )
        for word in best.children("words")
    ] or [Piece(best.text("transcript"))]
