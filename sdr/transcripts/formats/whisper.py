"""JSON from Whisper and its kin: WhisperX, whisper-timestamped, OpenAI's API and whisper.cpp.

Source: TranscriptionDiarizedSegment in OpenAI's Python SDK, and output_json in whisper.cpp.
"""

import re
from collections.abc import Iterator
from itertools import chain, islice

from sdr.transcripts.formats.nodes import Node
from sdr.transcripts.formats.word_times import join_fragments, spelling_parts, timed_words
from sdr.transcripts.pieces import Piece

WORD_LISTS = ("words", "word_segments")
_UNSPACED_SCRIPT = re.compile("[\u0e00-\u109f\u3041-\u9fff]")


def is_whisper(root: Node) -> bool:
    if isinstance(root.peek("segments"), list):
        return True
    # Asked for word times only, the API leaves out the segments.
    return root.has("text") and root.has("words") and not root.has("start")


def segments_of(root: Node) -> list[Node]:
    return root.children("segments") or [root]


def text_of(segment: Node) -> str:
    if segment.has("text"):
        return segment.text("text")
    return " ".join(word.text("word", "text") for word in segment.children(*WORD_LISTS))


def _word_pieces(segment: Node) -> list[Piece]:
    return [
        Piece(
            word.text("word", "text"),
            word.number("start"),
            word.number("end"),
            speaker=word.name("speaker"),
            confidence=word.number("probability", "score", "confidence"),
        )
        for word in segment.children(*WORD_LISTS)
    ]


def _words(root: Node, segments: list[Node]) -> list[list[Piece]]:
    """Per segment. Asked for both, OpenAI's API lists the words beside the segments."""
    own = list(map(_word_pieces, segments))
    if any(own) or not (every := _word_pieces(root)):
        return own
    texts = [text_of(segment).split() for segment in segments]
    spans = iter(spelling_parts([*chain(*texts)], [word.text for word in every]))
    parts = ([part for span in islice(spans, len(text)) for part in span] for text in texts)
    return [every[each[0] : each[-1] + 1] if each else [] for each in parts]


def read_whisper(root: Node) -> Iterator[Piece]:
    segments = segments_of(root)
    for number, (segment, words) in enumerate(zip(segments, _words(root, segments), strict=True)):
        whole = Piece(
            text_of(segment),
            segment.number("start"),
            segment.number("end"),
            -1 if segment is root else number,
            speaker=segment.name("speaker"),
        )
        yield from timed_words(whole, words)


def is_whisper_cpp(root: Node) -> bool:
    return (
        root.peek("transcription") == []
        or any(
            root.peek("transcription", 0, key) is not None
            for key in ("offsets", "timestamps", "tokens")
        )
        or (root.has("systeminfo") and root.has("transcription"))
    )


def read_whisper_cpp(root: Node) -> list[Piece]:
    segments = root.children("transcription")
    # With --max-len a segment may begin inside a word, and then has no space in front.
    texts = [segment.text("text") for segment in segments]
    spaces = sum(text.startswith(" ") for text in texts)
    spaced = 2 * spaces > len(texts) or (spaces > 0 and not _UNSPACED_SCRIPT.search("".join(texts)))
    is_word_each = all(len(text.split()) < 2 for text in texts)
    fragments = []
    for number, segment in enumerate(segments):
        speaker = segment.name("speaker")  # with --diarize, "?" where both channels are as loud
        whole = _cpp_piece(segment)._replace(
            segment=-1 if is_word_each else number, speaker=None if speaker == "?" else speaker
        )
        tokens = map(_cpp_piece, segment.children("tokens"))
        words = timed_words(whole, [token for token in tokens if not token.text.startswith("[_")])
        for i, word in enumerate(words):
            continues = spaced and i == 0 and not whole.text.startswith(" ")
            fragments.append(word if continues else word._replace(text=" " + word.text))
    return join_fragments(fragments)


def _cpp_piece(node: Node) -> Piece:
    offsets = node.child("offsets")
    start, end = offsets.number("from") / 1000, offsets.number("to") / 1000
    if not offsets.fields:
        start, end = (node.child("timestamps").number(key) for key in ("from", "to"))
    return Piece(node.text("text"), start, end, confidence=node.number("p"))
