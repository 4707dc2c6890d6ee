"""AssemblyAI's transcript, timed in milliseconds.

Source: assemblyai/types.py in its Python SDK. Lists of its utterances, sentences or paragraphs are
read as records.
"""

from sdr.transcripts.formats.channels import by_channel, merge_channels
from sdr.transcripts.formats.nodes import Node
from sdr.transcripts.pieces import Piece


def is_assemblyai(root: Node) -> bool:
    if root.has("audio_url", "acoustic_model") and "words" in root.fields:
        return True
    has_whole_times = all(type(root.peek("words", 0, key)) is int for key in ("start", "end"))
    return has_whole_times and root.peek("words", 0, "text") is not None and not root.has("start")


def read_assemblyai(root: Node) -> list[Piece]:
    turns = root.children("utterances")
    # Speaker identification puts its names on the utterances.
    speaker_at = {
        (word.name("channel"), word.number("start")): turn.name("speaker")
        for turn in turns
        for word in turn.children("words")
    }
    words = root.children("words") or [
        word for turn in turns for word in turn.children("words") or [turn]
    ]
    pieces = []
    for word in words:
        channel, start = word.name("channel"), word.number("start")
        speaker = speaker_at.get((channel, start)) or word.name("speaker")
        times, confidence = (start / 1000, word.number("end") / 1000), word.number("confidence")
        pieces.append(
            (channel, Piece(word.text("text"), *times, speaker=speaker, confidence=confidence))
        )
    return merge_channels(by_channel(pieces)) or [Piece(root.text("text"))]
