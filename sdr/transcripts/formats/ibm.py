"""IBM Watson Speech to Text: a response, the messages of a stream, or an asynchronous job.

Source: SpeechRecognitionResults and SpeakerLabelsResult in IBM's SDKs. A speaker's label has the
start time of its word, and a later label overrules an earlier one.
"""

from collections.abc import Iterator
from math import nan

from sdr.transcripts.formats.document import Document
from sdr.transcripts.formats.nodes import Node
from sdr.transcripts.pieces import Piece


def is_ibm(document: Document) -> bool:
    return any(
        root.peek(*job, "results", 0, "final") is not None
        or root.peek(*job, "results", 0, "alternatives", 0, "timestamps") is not None
        for root in document.records[:10]
        for job in ((), ("results", 0))
    )


def read_ibm(document: Document) -> Iterator[Piece]:
    responses = [
        response
        for root in document.records
        for response in (root.children("results") if root.peek("results", 0, "results") else [root])
    ]
    speaker_at = {
        label.number("from"): label.name("speaker")
        for response in responses
        for label in response.children("speaker_labels")
    }
    results = [result for response in responses for result in response.children("results")]
    for number, result in enumerate(results):
        if result.peek("final") is False and number + 1 < len(results):
            continue  # an interim result comes again
        for word in _words(result.best("alternatives")):
            yield word._replace(segment=number, speaker=speaker_at.get(word.start))


def _words(best: Node) -> list[Piece]:
    timed = best.rows("timestamps", "word", "start", "end")
    scored = best.rows("word_confidence", "word", "confidence")
    if not timed and not scored:
        return [Piece(best.text("transcript"), confidence=best.number("confidence"))]
    confidences = [word.number("confidence") for word in scored]
    if timed and len(timed) != len(scored):
        confidences = [nan] * len(timed)
    return [
        Piece(word.text("word"), word.number("start"), word.number("end"), confidence=confidence)
        for word, confidence in zip(timed or scored, confidences, strict=True)
    ]
