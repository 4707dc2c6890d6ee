"""Google Cloud Speech-to-Text, versions 1 and 2, as REST or a client library saves it."""

from collections.abc import Iterator
from math import isnan, nan

from sdr.transcripts.formats.nodes import Node
from sdr.transcripts.pieces import Piece


def is_google(root: Node) -> bool:
    results = root.peek("results") or root.peek("response", "results")
    return isinstance(results, list) and any(
        isinstance(result, dict) and "alternatives" in result for result in results
    )


def read_google(root: Node) -> Iterator[Piece]:
    response = root if root.has("results") else root.child("response")
    channels: dict[str, list[Piece]] = {}
    for result in response.children("results"):
        best = result.best("alternatives")
        earlier = channels.setdefault(_tag(result, "channelTag", "channel_tag") or "1", [])
        words = list(map(_word, best.children("words")))
        if _starts_over(words, earlier, best.text("transcript")):
            earlier.clear()
        earlier += words or [Piece(best.text("transcript"))]
    for channel, pieces in channels.items():
        side = channel if len(channels) > 1 else None
        yield from (piece._replace(speaker=piece.speaker or side) for piece in pieces)


def _starts_over(words: list[Piece], earlier: list[Piece], transcript: str) -> bool:
    """With diarization, a result lists every word since the beginning again, with its speaker."""
    if not (words and earlier and words[0].speaker):
        return False
    if not isnan(words[0].start - earlier[0].start):
        return words[0].start <= earlier[0].start
    return len(words) > len(transcript.split())


def _word(word: Node) -> Piece:
    return Piece(
        word.text("word"),
        _seconds(word, "startTime", "start_time", "startOffset", "start_offset"),
        _seconds(word, "endTime", "end_time", "endOffset", "end_offset"),
        speaker=word.name("speakerLabel", "speaker_label")
        or _tag(word, "speakerTag", "speaker_tag"),
        confidence=word.number("confidence") or nan,  # 0 stands for "not set"
    )


def _tag(node: Node, *keys: str) -> str | None:
    tag = node.name(*keys)
    return None if tag == "0" else tag


def _seconds(word: Node, *keys: str) -> float:
    """A duration is "1.5s", or seconds and nanos with any zero left out."""
    if any(isinstance(word.peek(key), dict) for key in keys):
        time = word.child(*keys)
        seconds, nanos = time.number("seconds"), time.number("nanos") / 1e9
        return sum(part for part in (seconds, nanos) if not isnan(part))
    if not word.has(*keys) and keys[0] == "startTime" and word.has("endOffset", "end_offset"):
        return 0.0  # version 2 leaves out an offset of zero
    return word.number(*keys)
