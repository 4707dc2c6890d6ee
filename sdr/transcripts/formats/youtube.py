"""YouTube's json3 captions: events of text, in automatic captions with an offset for each word."""

from collections.abc import Iterator

from sdr.transcripts.formats.nodes import Node
from sdr.transcripts.formats.word_times import join_fragments
from sdr.transcripts.pieces import Piece


def is_json3(root: Node) -> bool:
    return root.has("events") and (
        root.has("wireMagic") or root.peek("events", 0, "tStartMs") is not None
    )


def read_json3(root: Node) -> Iterator[Piece]:
    # Other events open a window or scroll it by a line.
    events = [
        event
        for event in root.children("events")
        if any(part.text("utf8").strip() for part in event.children("segs"))
    ]
    for number, event in enumerate(events):
        parts, start = event.children("segs"), event.number("tStartMs")
        end = start + event.number("dDurationMs")
        if number + 1 < len(events):  # a line stays on screen while the next is spoken
            following = events[number + 1].number("tStartMs")
            end = following if start < following and not end < following else end
        starts = [start + (p.number("tOffsetMs") if p.has("tOffsetMs") else 0) for p in parts]
        ends = [later if later > start else end for later in [*starts[1:], end]]
        yield from join_fragments(
            Piece(part.text("utf8"), first / 1000, last / 1000, number)
            for part, first, last in zip(parts, starts, ends, strict=True)
        )
