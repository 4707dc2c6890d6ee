"""Whether an unknown token is said letter by letter, as a word, or either way."""

import re
from functools import cache

from sdr.phonetics.dictionary import dictionary_pronunciations

_SHORTEST_WORD = 4
_VOWELS = re.compile("[aeiouy]+")
# Clusters that can open and close a word in English or in the names that it borrows.
_ONSET = "(?:.?|[bcdfgkprstwz]h|[bcfgkpsvz]l|[bcdfgkptvw]r|s[ckmnpqtv][hlr]?|[dgkstz]w|.hr|kn|ts)"
_CODA = "(?:.?|[hlnrw].|[cgkpst]h|ck|[cfpsx]t|s[kp]|m[bmp]|[nrt]ch|[tz]z|ght|[nr]th|ff|tt)s?"
_CLUSTERS = re.compile(f"(?:mc)?{_ONSET}(?:-{_CODA}{_ONSET})*-{_CODA}".replace(".", "[a-z]"))


def is_sayable(letters: str) -> bool:
    """True for "gaap" and "ukip", false for "kpi" and "usmc"."""
    return bool(_CLUSTERS.fullmatch(_VOWELS.sub("-", letters)))


def has_vowel(letters: str) -> bool:
    return bool(_VOWELS.search(letters))


def is_likely_spelled(letters: str) -> bool:
    """Letter by letter is the first reading."""
    if len(letters) <= 3 or not has_vowel(letters):
        return True
    return len(letters) <= 5 and not is_sayable(letters)


def may_be_spelled(letters: str) -> bool:
    return len(letters) <= 4 or is_likely_spelled(letters)


def may_be_word(letters: str) -> bool:
    return has_vowel(letters) and (len(letters) > 3 or is_sayable(letters))


def initials_and_word(letters: str) -> tuple[str, str]:
    """Split off opening consonants that cannot open a word: "jpmorgan" gives "jp", "morgan"."""
    consonants = _VOWELS.split(letters, maxsplit=1)[0]
    cuts = [] if is_sayable(consonants + "a") else range(1, len(consonants) + 1)
    for cut in cuts:
        if len(letters) - cut >= _SHORTEST_WORD and dictionary_pronunciations(letters[cut:]):
            return letters[:cut], letters[cut:]
    return "", letters


def spelled_out(letters: str) -> bytes:
    return b"".join(map(_letter_name, letters))


@cache
def _letter_name(letter: str) -> bytes:
    return dictionary_pronunciations(f"{letter}.")[0]
