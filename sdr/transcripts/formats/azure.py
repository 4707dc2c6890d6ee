"""Azure AI Speech: batch and fast transcription, and the results for short audio or of the SDK.

Source: Microsoft Learn, on batch transcription results and the REST API for short audio. Times are
in ticks or milliseconds, or only as ISO 8601 durations.
"""

from collections.abc import Iterator

from sdr.transcripts.formats.channels import by_channel, merge_channels
from sdr.transcripts.formats.document import Document
from sdr.transcripts.formats.nodes import Node
from sdr.transcripts.formats.word_times import timed_words
from sdr.transcripts.pieces import Piece

_TICKS_A_SECOND = 10_000_000
_UNITS = (
    ("offsetInTicks", "durationInTicks", _TICKS_A_SECOND),
    ("offsetMilliseconds", "durationMilliseconds", 1000),
    ("Offset", "Duration", _TICKS_A_SECOND),
    ("offset", "duration", 1),
)
_PHRASES = ("recognizedPhrases", "phrases")


def is_azure(document: Document) -> bool:
    marks = "recognizedPhrases", "combinedPhrases", "RecognitionStatus", "DisplayText", "NBest"
    return any(root.has(*marks) for root in document.records[:1])


def read_azure(document: Document) -> list[Piece]:
    phrases = [
        phrase
        for root in document.records
        for phrase in (root.children(*_PHRASES) if root.has(*_PHRASES) else [root])
    ]
    pieces = (
        (phrase.name("channel", "Channel"), word)
        for number, phrase in enumerate(phrases)
        for word in _words(phrase, number)
    )
    return merge_channels(by_channel(pieces))


def _words(phrase: Node, number: int) -> Iterator[Piece]:
    best = phrase.best("nBest", "NBest")
    speaker = phrase.name("speaker", "SpeakerId") or best.name("speaker")
    whole = Piece(
        best.text("display", "Display", "lexical", "Lexical") or phrase.text("text", "DisplayText"),
        *_times(phrase),
        number,
        speaker=None if speaker == "Unknown" else speaker,
        confidence=(best if best.fields else phrase).number("confidence", "Confidence"),
    )
    listed = best.children("displayWords", "DisplayWords") or best.children("words", "Words")
    words = [
        Piece(
            word.text("displayText", "word", "Word", "text"),
            *_times(word),
            confidence=word.number("confidence", "Confidence"),
        )
        for word in listed or phrase.children("words")
    ]
    yield from timed_words(whole, words)


def _times(node: Node) -> tuple[float, float]:
    offset, duration, a_second = next((unit for unit in _UNITS if node.has(unit[0])), _UNITS[0])
    start = node.number(offset)
    return start / a_second, (start + node.number(duration)) / a_second
