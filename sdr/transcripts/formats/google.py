"""Google Cloud Speech-to-Text, versions 1 and 2, as REST or a client library saves it.

Source: speech_v2/types/cloud_speech.py in its Python SDK. A batch lists its results by audio file.
"""

from collections.abc import Iterator
from math import isnan, nan

from sdr.transcripts.formats.channels import merge_channels
from sdr.transcripts.formats.nodes import Node
from sdr.transcripts.pieces import Malformed, Piece, quoted
from sdr.transcripts.sources import recording_name

_INLINE = ("inlineResult", "inline_result")
_ELSEWHERE = ("cloudStorageResult", "cloud_storage_result", "uri")
_WORD_END = ("endTime", "end_time", "endOffset", "end_offset")
_RESULT_END = ("resultEndTime", "result_end_time", "resultEndOffset", "result_end_offset")


def is_google(root: Node) -> bool:
    results = root.peek("results")
    if isinstance(results, dict):
        files = (Node(file) for file in results.values() if isinstance(file, dict))
        return any(file.has(*_INLINE, *_ELSEWHERE, "transcript") for file in files)
    return isinstance(results, list) and any(
        isinstance(result, dict) and "alternatives" in result for result in results
    )


def read_google(root: Node) -> Iterator[Piece]:
    if not isinstance(root.peek("results"), dict):
        yield from _response(root)
        return
    files = root.child("results")
    names = {uri: recording_name(uri.rpartition("/")[2]) for uri in files.fields}
    if len(set(names.values())) < len(names):
        names = {uri: recording_name(uri.rpartition("://")[2]) for uri in names}
    for uri, name in names.items():
        file = files.child(uri)
        transcript = (file.child(*_INLINE) if file.has(*_INLINE) else file).child("transcript")
        if not transcript.fields and file.has(*_ELSEWHERE, "error"):
            raise Malformed(
                f"the batch holds no text for {quoted(uri)}, which failed or was written to Cloud "
                "Storage. Index the result files from there."
            )
        recording = name if len(names) > 1 else None
        yield from (piece._replace(recording=recording) for piece in _response(transcript))


def _response(response: Node) -> list[Piece]:
    channels: dict[str | None, list[Piece]] = {}
    ends: dict[str, float] = {}
    for result in response.children("results"):
        if result.peek("isFinal") is False or result.peek("is_final") is False:
            continue  # a stream's interim result comes again
        best = result.best("alternatives")
        channel = _tag(result, "channelTag", "channel_tag") or "1"
        earlier = channels.setdefault(channel, [])
        words = list(map(_word, best.children("words")))
        if _starts_over(words, earlier, best.text("transcript")):
            earlier.clear()
        # Without word times, a result lies between the end of the last and its own.
        start, end = ends.get(channel, 0.0), _seconds(result, *_RESULT_END)
        whole = Piece(best.text("transcript"), confidence=best.number("confidence") or nan)
        pieces = words or [whole]
        if not isnan(end):
            ends[channel] = end
            if all(isnan(piece.start) for piece in pieces):
                pieces = [piece._replace(start=start, end=end) for piece in pieces]
        earlier += pieces
    return merge_channels(channels)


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
        _seconds(word, *_WORD_END),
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
    if not word.has(*keys) and keys[0] == "startTime" and word.has(*_WORD_END):
        return 0.0  # an offset of zero is left out
    return word.number(*keys)
