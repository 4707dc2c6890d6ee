"""The American Archive of Public Broadcasting's JSON: timed parts of a line each."""

from collections.abc import Iterator

from sdr.transcripts.formats.nodes import Node
from sdr.transcripts.pieces import Piece


def is_aapb(root: Node) -> bool:
    return isinstance(root.peek("parts"), list)


def read_aapb(root: Node) -> Iterator[Piece]:
    names = {speaker.name("id"): speaker.name("name") for speaker in root.children("speakers")}
    for number, part in enumerate(root.children("parts")):
        speaker = part.name("speaker_id")
        yield Piece(
            part.text("text"),
            part.number("start_time"),
            part.number("end_time"),
            number,
            speaker=names.get(speaker) or speaker,
        )
