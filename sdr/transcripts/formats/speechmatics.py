"""Speechmatics: the current layout with "results", and the first with "words" and "speakers".

Source: RecognitionResult in its JavaScript SDK. An entity is read in its written form.
"""

from bisect import bisect_right
from collections.abc import Iterator

from sdr.transcripts.formats.channels import by_channel, merge_channels
from sdr.transcripts.formats.nodes import Node
from sdr.transcripts.formats.word_times import join_fragments
from sdr.transcripts.pieces import Piece

_UNKNOWN_SPEAKER = "UU"


def is_speechmatics(root: Node) -> bool:
    return (
        root.peek("results", 0, "alternatives", 0, "content") is not None
        or root.peek("words", 0, "name") is not None
        or (root.has("job") and root.has("format"))
    )


def read_speechmatics(root: Node) -> list[Piece]:
    if not root.has("results"):
        return join_fragments(_first_layout(root))
    channels = by_channel(_results(root))
    return merge_channels({name: join_fragments(own) for name, own in channels.items()})


def _results(root: Node) -> Iterator[tuple[str | None, Piece]]:
    follows_opening_mark = False
    for result in root.children("results"):
        best = result.best("alternatives")
        if not best.fields:  # such as a change of speaker
            continue
        is_mark = result.text("type") == "punctuation"
        side = result.text("attaches_to") or ("previous" if is_mark else "none")
        space = "" if follows_opening_mark or side in ("previous", "both") else " "
        follows_opening_mark = side in ("next", "both")
        speaker = best.name("speaker")
        yield (
            result.name("channel"),
            Piece(
                space + best.text("content"),
                result.number("start_time"),
                result.number("end_time"),
                speaker=None if speaker == _UNKNOWN_SPEAKER else speaker,
                confidence=best.number("confidence"),
            ),
        )


def _first_layout(root: Node) -> Iterator[Piece]:
    turns = root.children("speakers")
    turn_starts = [turn.number("time") for turn in turns]
    for word in root.children("words"):
        text, start = word.text("name"), word.number("time")
        turn = bisect_right(turn_starts, start) - 1
        speaker = turns[turn].name("name") if turn >= 0 else None
        yield Piece(
            text if text in (".", ",", "?", "!") else " " + text,
            start,
            start + word.number("duration"),
            speaker=None if speaker == _UNKNOWN_SPEAKER else speaker,
            confidence=word.number("confidence"),
        )
