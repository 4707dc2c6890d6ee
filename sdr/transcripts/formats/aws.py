"""Amazon Transcribe's batch output, and that of its Call Analytics, which counts milliseconds.

Source: the examples of diarization and post-call output in the Amazon Transcribe Developer Guide.
"""

from collections.abc import Iterator

from sdr.transcripts.formats.channels import by_channel, merge_channels
from sdr.transcripts.formats.nodes import Node
from sdr.transcripts.formats.word_times import join_fragments, timed_words
from sdr.transcripts.pieces import Piece


def is_aws(root: Node) -> bool:
    is_batch = any(root.peek("results", key) is not None for key in ("items", "transcripts"))
    return is_batch or root.peek("Transcript", 0, "BeginOffsetMillis") is not None


def read_aws(root: Node) -> list[Piece]:
    if not root.has("results"):
        return list(_call(root))
    results = root.child("results")
    labelled = [
        (item, channel.name("channel_label"))
        for channel in results.child("channel_labels").children("channels")
        for item in channel.children("items")
    ] or [(item, item.name("channel_label")) for item in results.children("items")]
    if not labelled:
        return list(_without_items(results))
    # Older jobs name the speakers only in a list of their own.
    speaker_at = {
        item.text("start_time"): item.name("speaker_label")
        for turn in results.child("speaker_labels").children("segments")
        for item in turn.children("items")
    }
    fragments: list[tuple[str | None, Piece]] = []
    for item, channel in labelled:
        best = item.best("alternatives")
        is_mark = item.text("type") == "punctuation"
        piece = Piece(
            ("" if is_mark else " ") + best.text("content"),
            item.number("start_time"),
            item.number("end_time"),
            speaker=item.name("speaker_label") or speaker_at.get(item.text("start_time")),
            confidence=best.number("confidence"),
        )
        fragments.append((channel or (fragments[-1][0] if is_mark and fragments else None), piece))
    channels = by_channel(fragments)
    return merge_channels({name: join_fragments(own) for name, own in channels.items()})


def _without_items(results: Node) -> Iterator[Piece]:
    segments = results.children("audio_segments") or results.children("transcripts")
    for number, segment in enumerate(segments):
        times = segment.number("start_time"), segment.number("end_time")
        speaker = segment.name("speaker_label", "channel_label")
        yield Piece(segment.text("transcript"), *times, number, speaker=speaker)


def _call(root: Node) -> Iterator[Piece]:
    def piece(node: Node) -> Piece:
        times = node.number("BeginOffsetMillis") / 1000, node.number("EndOffsetMillis") / 1000
        return Piece(node.text("Content"), *times, confidence=node.number("Confidence"))

    for number, turn in enumerate(root.children("Transcript")):
        speaker = turn.name("ParticipantRole", "ParticipantId")
        whole = piece(turn)._replace(segment=number, speaker=speaker)
        yield from timed_words(whole, list(map(piece, turn.children("Items"))))
