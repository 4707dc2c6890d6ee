"""Turn places in the corpus into hits that a reader can find in the transcript."""

import math
import re
from collections.abc import Iterator, Sequence
from typing import Literal

from sdr.index.corpus.locations import Recording
from sdr.index.corpus.overlay import Overlay
from sdr.index.snapshot import Snapshot
from sdr.index.store.decision_log import Decision
from sdr.repair.target import Places
from sdr.results import Evidence, Hit, Kind
from sdr.transcripts.respelling import respell
from sdr.transcripts.spans import Span

_SNIPPET_WORDS = 8  # on each side
_PUNCTUATED = re.compile(r"([\"'(\[“‘«¿¡]*)(.*?)([\"')\]”’».,;:?!…]*)", re.DOTALL)


def describe(
    snapshot: Snapshot,
    query: str,
    term: str,
    places: Places,
    verdicts: list[tuple[Kind, float, Evidence | None]],
) -> Iterator[Hit]:
    overlay = snapshot.overlay
    spans, is_edited = overlay.locations.spans(places.starts, places.ends), bool(overlay.edits)
    for start, end, (recording, span), (kind, score, evidence) in zip(
        places.starts.tolist(), places.ends.tolist(), spans, verdicts, strict=True
    ):
        first, size, about = span.word, len(span.parts), snapshot.about(recording.name)
        own = overlay.touching(start, end) if is_edited else []
        shown = edits_near(overlay, span) if is_edited else []
        if kind != "exact":  # a proposal shows the words that it would replace
            own, shown = [], [edit for edit in shown if edit not in own]
        before, words, after = snippet(recording, span, shown)
        opening, match, closing = split_punctuation(words)
        times = recording.seconds(first, first + size - 1)
        speaker = recording.speaker(first)
        if respelled := snapshot.speakers.get(recording.name):
            before, after = _with_labels(before, respelled), _with_labels(after, respelled)
            speaker = speaker and respelled.get(speaker, speaker)
        yield Hit(
            query=query,
            term=term,
            recording=recording.name,
            word=first,
            words=size,
            start=times[0],
            end=times[1],
            kind=kind,
            heard=heard_in(recording, span) if shown else match,
            score=math.floor(score * 10_000) / 10_000,
            before=f"{before} {opening}".lstrip(),
            match=match,
            after=f"{closing} {after}".rstrip(),
            speaker=speaker,
            date=about.date,
            title=about.title,
            programme=about.programme,
            evidence=evidence,
            repaired=_state(own) if own else None,
            _span=span,
        )


def edits_near(overlay: Overlay, span: Span) -> list[Decision]:
    """The edits that can show in a span's snippet."""
    if not overlay.edits:
        return []
    edges = [span.word - _SNIPPET_WORDS, span.word + len(span.parts) + _SNIPPET_WORDS]
    return overlay.touching(*overlay.locations.named(span.recording).positions(edges).tolist())


def snippet(recording: Recording, span: Span, edits: Sequence[Decision]) -> tuple[str, str, str]:
    """The source words before, of and after a span, as they read with some edits."""
    first, end = span.word, span.word + len(span.parts)
    if not edits:
        return recording.around(first, end, _SNIPPET_WORDS)
    new = respell(recording.word, [(edit.span, edit.text) for edit in edits])

    def text(first: int, end: int) -> str:
        if not any(first <= word < end for word in new):
            return recording.text(first, end)
        words = (new.get(word, recording.word(word)) for word in range(first, end))
        return " ".join(filter(None, words))

    return text(first - _SNIPPET_WORDS, first), text(first, end), text(end, end + _SNIPPET_WORDS)


def heard_in(recording: Recording, span: Span) -> str:
    return split_punctuation(recording.text(span.word, span.word + len(span.parts)))[1]


def split_punctuation(text: str) -> tuple[str, str, str]:
    """Opening marks, the words, and closing marks."""
    if text.isalnum():
        return "", text, ""
    match = _PUNCTUATED.fullmatch(text)
    assert match is not None
    return match[1], match[2], match[3]


def _with_labels(text: str, speakers: dict[str, str]) -> str:
    labels = "|".join(map(re.escape, sorted(speakers, key=len, reverse=True)))
    return re.sub(rf"(?<!\w)(?:{labels})(?=[*\])]* ?:)", lambda label: speakers[label[0]], text)


def _state(edits: list[Decision]) -> Literal["unreviewed", "confirmed"] | None:
    if any(edit.verdict == "unreviewed" for edit in edits):
        return "unreviewed"
    return "confirmed" if edits else None
