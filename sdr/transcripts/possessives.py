"""The bare apostrophe of "Jonas' van", told from a closing quotation mark."""

import re
from collections.abc import Callable

_REACH = 60  # words that a quotation may span
_BARE = re.compile(r"['’](?!\w)")
_OPENS = re.compile(r"""[("“\[—]*['‘](?!(?:em|cause|til|n|tis|twas)\b)[^\W\d]""", re.IGNORECASE)
_CLOSES = re.compile(r"\S['’]\W*\Z")
_MAY_BE_POSSESSIVE = re.compile(r"[sxz]['’]\Z", re.IGNORECASE)


def with_possessive(
    word_at: Callable[[int], str], word: int, old: str, new: str, tail: str
) -> tuple[str, str]:
    """`new` and what follows it in a source word, where `tail` followed the token `old`."""
    is_bare = old.endswith(("s", "x", "z")) and _BARE.match(tail)
    if not is_bare or _closes_quotation(word_at, word):
        return new, tail
    if new.lower().endswith(("'s", "’s")):
        return new, tail[1:]
    if new.lower().endswith("s") or not new[-1:].isalnum():
        return new, tail
    is_shouted = word_at(word).isupper() and new.isupper() and word_at(word + 1).isupper()
    return new + tail[0] + ("S" if is_shouted else "s"), tail[1:]


def _closes_quotation(word_at: Callable[[int], str], word: int) -> bool:
    """One is open, and no later mark would close it."""
    for number in range(word, max(word - _REACH, -1), -1):
        text = word_at(number)
        if number < word and _CLOSES.search(text) and not _MAY_BE_POSSESSIVE.search(text):
            return False
        if _OPENS.match(text):
            break
    else:
        return False
    for text in map(word_at, range(word + 1, word + _REACH)):
        if _OPENS.match(text):
            break
        if _CLOSES.search(text) and not _MAY_BE_POSSESSIVE.search(text):
            return False
    return True
