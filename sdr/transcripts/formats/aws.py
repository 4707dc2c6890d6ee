"""Amazon Transcribe's batch output."""

from sdr.transcripts.formats.nodes import Node
from sdr.transcripts.formats.word_times import join_fragments
from sdr.transcripts.pieces import Piece


def is_aws(root: Node) -> bool:
    return any(root.peek("results", key) is not None for key in ("items", "transcripts"))


def read_aws(root: Node) -> list[Piece]:
    results = root.child("results")
    channels = results.child("channel_labels").children("channels")
    labelled = [
        (item, channel.name("channel_label"))
        for channel in channels
        for item in channel.children("items")
    ] or [(item, None) for item in results.children("items")]
    if not labelled:
        return [Piece(results.best("transcripts").text("transcript"))]
    # Older jobs name the speakers only in a list of their own.
    speaker_at = {
        item.text("start_time"): item.name("speaker_label")
        for turn in results.child("speaker_labels").children("segments")
        for item in turn.children("items")
    }
    fragments = []
    for item, channel in labelled:
        best = item.best("alternatives")
        space = "" if item.text("type") == "punctuation" else " "
        speaker = item.name("speaker_label") or speaker_at.get(item.text("start_time")) or channel
        fragments.append(
            Piece(
                space + best.text("content"),
                item.number("start_time"),
                item.number("end_time"),
                speaker=speaker,
                confidence=best.number("confidence"),
            )
        )
    return join_fragments(fragments)
