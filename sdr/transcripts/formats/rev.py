"""Rev's JSON: monologues of words and punctuation, from its recogniser or its typists.

Source: models/asynchronous/transcript.py in the Rev AI Python SDK.
"""

from collections.abc import Iterator

from sdr.transcripts.formats.nodes import Node
from sdr.transcripts.formats.word_times import join_fragments
from sdr.transcripts.pieces import Piece


def is_rev(root: Node) -> bool:
    return root.has("monologues")


def read_rev(root: Node) -> Iterator[Piece]:
    for monologue in root.children("monologues"):
        name = monologue.child("speaker_info").name("display_name") or monologue.name(
            "speaker_name"
        )
        yield from join_fragments(
            Piece(
                _text(element),
                element.number("ts", "timestamp"),
                element.number("end_ts", "end_timestamp"),
                speaker=name or monologue.name("speaker"),
                confidence=element.number("confidence"),
                speech=element.text("type") not in ("unknown", "tag"),
            )
            for element in monologue.children("elements")
        )


def _text(element: Node) -> str:
    """The typists' files give punctuation the type of a word."""
    value = element.text("value")
    is_mark = element.text("type") == "punct" or not value.strip(" .,?!;:")
    return value if is_mark else " " + value
