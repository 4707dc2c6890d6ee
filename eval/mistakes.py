"""False repairs and misses, each with what was heard and what was said around it."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Mapping

from sdr.eval.alignment import AlignedRecording, TokenText
from sdr.eval.judging import Judgement, token_span
from sdr.eval.measures import Row
from sdr.transcripts.tokens import tokens_of

_WORDS_AROUND = 7


def mistakes(
    query: str, judgement: Judgement, aligned: Mapping[str, AlignedRecording]
) -> Iterator[Row]:
    for hit, verdict in judgement.verdicts:
        if verdict == "false_repair":
            recording = aligned[hit.recording]
            heard = token_span(hit, recording)
            said = range(
                *(bisect_left(recording.heard_position, p) for p in (heard.start, heard.stop))
            )
            about = {"query": query, "mistake": "false repair", "score": hit.score}
            yield about | _in_context(hit.recording, recording, heard, said)
    tokens = tokens_of(query)
    for miss in judgement.misses:
        recording = aligned[miss.recording]
        placed = recording.heard_position
        start = min(recording.said.find(tokens), key=lambda s: abs(placed[s] - miss.position))
        said = range(start, start + len(tokens))
        about = {"query": query, "mistake": "miss", "score": math.nan}
        yield about | _in_context(miss.recording, recording, _heard_for(said, recording), said)


def _heard_for(said: range, recording: AlignedRecording) -> range:
    """All that was written between the neighbours of what was said: "a rock", not just "rock"."""
    placed = recording.heard_position
    start = min(placed[said.start - 1] + 1, placed[said.start]) if said.start else 0
    return range(
        start, placed[said.stop] if said.stop < len(placed) else len(recording.heard.tokens)
    )


def _in_context(name: str, recording: AlignedRecording, heard: range, said: range) -> Row:
    starts = recording.heard.transcript.starts
    word = min(_source_words(recording.heard, heard).start, len(starts) - 1)
    place: Row = {
        "recording": name,
        "word": word,
        "start": starts[word] if len(starts) else math.nan,
    }
    return (
        place | _excerpt("heard", recording.heard, heard) | _excerpt("said", recording.said, said)
    )


def _source_words(text: TokenText, tokens: range) -> range:
    first = bisect_right(text.first_token, tokens.start) - 1
    return range(first, bisect_left(text.first_token, tokens.stop) if tokens else first)


def _excerpt(side: str, text: TokenText, tokens: range) -> Row:
    words, inside = text.transcript.words, _source_words(text, tokens)
    return {
        f"{side}_before": " ".join(words[max(inside.start - _WORDS_AROUND, 0) : inside.start]),
        side: " ".join(words[inside.start : inside.stop]),
        f"{side}_after": " ".join(words[inside.stop : inside.stop + _WORDS_AROUND]),
    }
