"""Azure AI Speech: batch transcription, timed in ticks, and fast transcription, in milliseconds."""

from collections.abc import Iterator

from sdr.transcripts.formats.nodes import Node
from sdr.transcripts.formats.word_times import timed_words
from sdr.transcripts.pieces import Piece

_TICKS_A_SECOND = 10_000_000


def is_azure(root: Node) -> bool:
    return root.has("recognizedPhrases", "combinedPhrases")


def read_azure(root: Node) -> Iterator[Piece]:
    phrases = root.children("recognizedPhrases", "phrases")
    has_sides = len({phrase.name("channel") for phrase in phrases}) > 1
    for number, phrase in enumerate(phrases):
        best = phrase.best("nBest") if phrase.has("nBest") else phrase
        whole = Piece(
            best.text("display", "lexical", "text"),
            *_times(phrase),
            number,
            speaker=phrase.name("speaker") or (phrase.name("channel") if has_sides else None),
            confidence=best.number("confidence"),
        )
        words = [
            Piece(
                word.text("displayText", "word", "text"),
                *_times(word),
                confidence=word.number("confidence"),
            )
            for word in best.children("displayWords") or best.children("words")
        ]
        yield from timed_words(whole, words)


def _times(node: Node) -> tuple[float, float]:
    unit, a_second = (
        ("InTicks", _TICKS_A_SECOND) if node.has("offsetInTicks") else ("Milliseconds", 1000)
    )
    start = node.number("offset" + unit)
    return start / a_second, (start + node.number("duration" + unit)) / a_second
