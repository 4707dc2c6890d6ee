"""The JSON transcript of Podcasting 2.0: segments of a word or more.

Source: docs/examples/transcripts in Podcastindex-org/podcast-namespace.
"""

from sdr.transcripts.formats.nodes import Node
from sdr.transcripts.formats.word_times import segmented_if_phrases
from sdr.transcripts.pieces import Piece


def is_podcast(root: Node) -> bool:
    return root.peek("segments", 0, "body") is not None


def read_podcast(root: Node) -> list[Piece]:
    pieces, speaker = [], None
    for segment in root.children("segments"):
        if "speaker" in segment.fields:  # some hosts name the speaker only at a change
            speaker = segment.name("speaker")
        times = segment.number("startTime"), segment.number("endTime")
        pieces.append(Piece(segment.text("body"), *times, speaker=speaker))
    return segmented_if_phrases(pieces)
