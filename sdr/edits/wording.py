"""What to write for a term at a span."""

import re
from collections.abc import Iterable

from sdr.errors import QueryError
from sdr.helpers.plain_text import printable
from sdr.transcripts.signs import said_tokens
from sdr.transcripts.spans import Span
from sdr.transcripts.tokens import Tokens, tokens_of

_LONGEST_TEXT = 200  # characters
_ENDS_IN_S_SOUND = re.compile(r"([sxz]|[csz]e)\Z")
_ENDS_IN_SIBILANT = re.compile(r"([sxz]|[cgsz]e|[cs]h)\Z")
_PLURAL = re.compile(r"[^isu']s\Z")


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
        distinct.setdefault(said_tokens(term), term)
    return list(distinct.values())


def is_last_sound(heard: str, said: str) -> bool:
    """The "'s" of "sack's" is the last sound of "Sachs", and no possessive."""
    return bool(_ENDS_IN_S_SOUND.search(said)) and not _ENDS_IN_SIBILANT.search(heard[:-2])


def with_ending(term: str, span: Span, last_word: str) -> str:
    """The term with the possessive or plural that was heard: "cartoon's" keeps its "'s"."""
    heard, said = span.tokens[-1], tokens_of(term)[-1]
    if said.endswith("'s"):
        return term
    if heard.endswith("'s"):
        if is_last_sound(heard, said):
            return term
        return term + ("’s" if "’" in last_word else "'s")
    takes_s = term.islower() and said[-1] not in "oy" and not _ENDS_IN_SIBILANT.search(said)
    return term + "s" if takes_s and term[-1].isalpha() and _PLURAL.search(heard) else term
