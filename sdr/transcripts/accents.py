"""Accents, which a search ignores and a write must not."""

import re
import unicodedata

from sdr.transcripts.tokens import folded, tokens_of

_POSSESSIVE = re.compile(r"['’]s\b")


def accented_letters(text: str) -> str:
    """The letters and digits with their accents, in one case and one Unicode form."""
    plain = unicodedata.normalize("NFKC", text).replace("İ", "i").lower()
    if plain.isascii():
        return "".join(filter(str.isalnum, plain))
    kept = (c for c in plain if unicodedata.category(c)[0] == "M" or folded(c).isalnum())
    return unicodedata.normalize("NFC", "".join(kept)).replace("ß", "ss").replace("ς", "σ")


def differ_in_accents(one: str, other: str) -> bool:
    """Whether two forms that a search takes for the same, possessives aside, are accented apart."""
    one, other = (_POSSESSIVE.sub("", text.replace("İ", "i").lower()) for text in (one, other))
    if (one.isascii() and other.isascii()) or tokens_of(one) != tokens_of(other):
        return False
    return accented_letters(one) != accented_letters(other)
