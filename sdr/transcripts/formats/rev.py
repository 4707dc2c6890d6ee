"""Rev's JSON: monologues of words and punctuation."""

from collections.abc import Iterator

from sdr.transcripts.formats.nodes import Node
from sdr.transcripts.formats.word_times import join_fragments
from sdr.transcripts.pieces import Piece


def is_rev(root: Node) -> bool:
    return root.has("monologues")


def read_rev(root: Node) -> Iterator[Piece]:
    for monologue in root.children("monologues"):
        name = monologue.child("speaker_info").name("display_name")
        yield from join_fragments(
            Piece(
                ("" if element.text("type") == "punct" else " ") + element.text("value"),
                element.number("ts"),
                element.number("end_ts"),
                speaker=name or monologue.name("speaker"),
                confidence=element.number("confidence"),
            )
            for element in monologue.children("elements")
        )
