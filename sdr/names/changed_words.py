"""Which words of one mention must change, for it to read as a person spelled it."""

from collections.abc import Iterator
from itertools import groupby

from sdr.edits.capitals import Capitals
from sdr.edits.wording import with_ending
from sdr.index.corpus.locations import Recording
from sdr.index.store.decision_log import Decision
from sdr.transcripts.respelling import surroundings
from sdr.transcripts.spans import Span


def edits_for(capitals: Capitals, span: Span, term: str, form: str, name: str) -> list[Decision]:
    """`form` is what the register has there. Possessives and a line's capitals are kept."""
    recording = capitals.snapshot.overlay.locations.named(span.recording)
    heard = [*map(_plain, written_at(recording, span))]
    text = with_ending(term, span, recording.word(span.word + len(span.parts) - 1))
    # A word in lower case whose form mostly has capitals is left: it may be an ordinary word.
    if " ".join(heard) == _plain(text) or (heard == [_plain(text).lower()] and not form.islower()):
        return []
    terms, texts = term.split(), capitals.in_place(text, span).split()
    if not all(span.parts):
        return [Decision(span, term, " ".join(texts), "confirmed", name=name)]
    return [
        Decision(
            words_of(span, old), " ".join(terms[new]), " ".join(texts[new]), "confirmed", name=name
        )
        for old, new in _differences(heard, [*map(_plain, texts)])
    ]


def written_at(recording: Recording, span: Span) -> list[str]:
    """Its own characters in each word, as the recogniser wrote them."""
    around = surroundings(recording.word, span).items()
    return [recording.word(n).removeprefix(head).removesuffix(tail) for n, (head, tail) in around]


def words_of(span: Span, words: slice) -> Span:
    first, end, _ = words.indices(len(span.parts))
    parts = span.parts[first:end]
    if not (parts and parts[0] and parts[-1]):
        return span
    return Span(span.recording, span.word + first, 0 if first else span.skip, parts)


def _differences(heard: list[str], said: list[str]) -> Iterator[tuple[slice, slice]]:
    """Runs of words, neither of them empty."""
    if len(heard) == len(said):
        for differs, own in groupby(range(len(said)), lambda at: heard[at] != said[at]):
            if differs:
                run = [*own]
                yield slice(run[0], run[-1] + 1), slice(run[0], run[-1] + 1)
        return
    spare, first, last = min(len(heard), len(said)) - 1, 0, 0
    while first < spare and heard[first] == said[first]:
        first += 1
    while first + last < spare and heard[-1 - last] == said[-1 - last]:
        last += 1
    yield slice(first, len(heard) - last), slice(first, len(said) - last)


def _plain(text: str) -> str:
    return text.replace("’", "'")
