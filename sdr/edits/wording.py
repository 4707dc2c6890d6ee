"""What to write for a term at a span, and whether writing it would destroy something."""

import re
from collections.abc import Iterable

from sdr.errors import QueryError
from sdr.helpers.plain_text import printable
from sdr.index.corpus.locations import Locations
from sdr.phonetics.costs import VOWELS
from sdr.phonetics.lexicon import Lexicon
from sdr.transcripts.respelling import surroundings
from sdr.transcripts.spans import Span
from sdr.transcripts.tokens import Tokens, tokens_of

_LONGEST_TEXT = 200  # characters
_ENDS_IN_S_SOUND = re.compile(r"([sxz]|[csz]e)\Z")
_ENDS_IN_SIBILANT = re.compile(r"([sxz]|[cgsz]e|[cs]h)\Z")
_PLURAL = re.compile(r"[^isu']s\Z")
_PAUSE = re.compile(r"[.,;:?!…\"“”()—]")


def written_form(term: str) -> str:
    """The user's own spelling and capitals, without the quotes or commas around a query."""
    text = " ".join(term.split()).strip('"“”„«»,; ')
    if not tokens_of(text):
        raise QueryError(f"{term!r} has no letters or digits. Give a word or a phrase.")
    if len(text) > _LONGEST_TEXT or printable(text) != text:
        raise QueryError(
            f"{text[:40]!r} cannot be written into a transcript. "
            f"Give up to {_LONGEST_TEXT} characters, without control codes."
        )
    return text


def distinct_terms(terms: Iterable[str]) -> list[str]:
    """Of spellings that match each other, the first is the one that is written."""
    distinct: dict[Tokens, str] = {}
    for term in map(written_form, terms):
        distinct.setdefault(tokens_of(term), term)
    return list(distinct.values())


def with_ending(term: str, span: Span, last_word: str) -> str:
    """The term with the possessive or plural that was heard: "cartoon's" keeps its "'s"."""
    heard, said = span.tokens[-1], tokens_of(term)[-1]
    if said.endswith("'s"):
        return term
    if heard.endswith("'s"):
        # The "'s" of "sack's" is the last sound of "Sachs", and no possessive.
        if _ENDS_IN_S_SOUND.search(said) and not _ENDS_IN_SIBILANT.search(heard[:-2]):
            return term
        return term + ("’s" if "’" in last_word else "'s")
    takes_s = term.islower() and said[-1] not in "oy" and not _ENDS_IN_SIBILANT.search(said)
    return term + "s" if takes_s and term[-1].isalpha() and _PLURAL.search(heard) else term


def would_destroy(text: str, span: Span, locations: Locations, lexicon: Lexicon) -> bool:
    """Whether the text cannot simply take the span's place, so that a person should look first."""
    recording = locations.named(span.recording)
    words = range(span.word, span.word + len(span.parts))
    if len(words) > 1 and len(text.split()) != sum(map(bool, span.parts)):
        around = surroundings(recording.word, span).values()
        between = "".join([edge for edges in around for edge in edges][1:-1])
        speakers = set(map(recording.speaker, words))
        if _PAUSE.search(between) or len(speakers) > 1 or not all(span.parts):
            return True
    return _repeats_a_neighbour(text, span, locations) or _swallows_a_neighbour(text, span, lexicon)


def _repeats_a_neighbour(text: str, span: Span, locations: Locations) -> bool:
    """Writing "New York" over the second word of "new yolk" would give "new New York"."""
    said, heard = tokens_of(text), span.tokens
    recording = locations.named(span.recording)
    before = tokens_of(recording.word(span.word - 1))[-1:]
    after = tokens_of(recording.word(span.word + len(span.parts)))[:1]
    return len(said) > 1 and (before == said[:1] != heard[:1] or after == said[-1:] != heard[-1:])


def _swallows_a_neighbour(text: str, span: Span, lexicon: Lexicon) -> bool:
    """A span with a syllable to spare, as "interact" has for "Iraq", also holds another word."""
    said, heard = tokens_of(text), span.tokens
    if len("".join(heard)) < len("".join(said)) + 2:
        return False
    longest = b"".join(max(each, key=_syllables, default=b"") for each in lexicon.pronounce(said))
    shortest = b"".join(min(each, key=_syllables, default=b"") for each in lexicon.pronounce(heard))
    return _syllables(shortest) > _syllables(longest)


def _syllables(sound: bytes) -> int:
    return len(sound) - len(sound.translate(None, VOWELS))
