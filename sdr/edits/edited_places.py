"""Find words that stand in the text only thanks to its edits."""

from collections.abc import Iterable

from sdr.index.corpus.overlay import Overlay
from sdr.transcripts.respelling import surroundings
from sdr.transcripts.spans import Span
from sdr.transcripts.tokens import Tokens


def edited_places(overlay: Overlay, forms: Iterable[Tokens], within: range) -> dict[Span, str]:
    """The recognised words behind each, and all that they now read. An edit counts as a whole."""
    stretches: list[tuple[int, int]] = []
    for form in forms if overlay.edits else ():
        found = overlay.find(form)
        starts, ends = overlay.heard_at(found, found + len(form))
        is_edited = overlay.ends.searchsorted(starts, "right") < overlay.starts.searchsorted(ends)
        stretches += zip(starts[is_edited].tolist(), ends[is_edited].tolist(), strict=True)
    joined: list[tuple[int, int]] = []
    for start, end in sorted(stretches):
        if joined and start < joined[-1][1]:
            joined[-1] = joined[-1][0], max(joined[-1][1], end)
        elif start in within:
            joined.append((start, end))
    return {overlay.locations.span(*each): _reading(overlay, *each) for each in joined}


def _reading(overlay: Overlay, start: int, end: int) -> str:
    parts = []
    for edit in overlay.touching(start, end):
        first, last = overlay.locations.place(edit.span)
        parts += [_letters(overlay, start, first), edit.text]
        start = last
    return " ".join(filter(None, [*parts, _letters(overlay, start, end)]))


def _letters(overlay: Overlay, start: int, end: int) -> str:
    if start == end:
        return ""
    span = overlay.locations.span(start, end)
    word_at = overlay.locations.named(span.recording).word
    edges = surroundings(word_at, span).items()
    return " ".join(word_at(n).removeprefix(head).removesuffix(tail) for n, (head, tail) in edges)
