"""ElevenLabs' Scribe: words, spacings and sounds, with a transcript for each channel if asked.

Source: its API reference, "Create transcript".
"""

from math import exp

from sdr.transcripts.formats.channels import merge_channels
from sdr.transcripts.formats.nodes import Node
from sdr.transcripts.formats.word_times import join_fragments
from sdr.transcripts.pieces import Piece

_TYPES = ("word", "spacing", "audio_event")


def is_elevenlabs(root: Node) -> bool:
    return any(
        root.peek(*path, "words", 0, "type") in _TYPES
        and root.peek(*path, "words", 0, "text") is not None
        for path in ((), ("transcripts", 0))
    ) and not root.has("start")


def read_elevenlabs(root: Node) -> list[Piece]:
    return merge_channels(
        {
            channel.name("channel_index") or str(number): _words(channel)
            for number, channel in enumerate(root.children("transcripts") or [root])
        }
    )


def _words(channel: Node) -> list[Piece]:
    entries = [word for word in channel.children("words") if word.text("type") != "spacing"]
    return join_fragments(
        Piece(
            " " + word.text("text"),
            word.number("start"),
            word.number("end"),
            speaker=word.name("speaker_id"),
            confidence=exp(min(word.number("logprob"), 0)),
            speech=word.text("type") != "audio_event",
        )
        for word in entries
    ) or [Piece(channel.text("text"))]
