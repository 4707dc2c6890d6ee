"""Accents, which a search ignores and a write must not."""

import re
import unicodedata

from sdr.transcripts.signs import written_tokens
from sdr.transcripts.tokens import Tokens, folded, tokens_of

_POSSESSIVE = re.compile(r"['’]s\b")


def accented_letters(text: str) -> str:
    """The letters and digits with their accents, in one case and one Unicode form."""
    plain = unicodedata.normalize("NFKC", text).replace("İ", "i").lower()
    if plain.isascii():
        return "".join(filter(str.isalnum, plain))
    kept = (c for c in plain if unicodedata.category(c)[0] == "M" or folded(c).isalnum())
    return unicodedata.normalize("NFC", "".join(kept)).replace("ß", "ss").replace("ς", "σ")


def accented_tokens(text: str) -> Tokens:
    """As `tokens_of`, but a token that has accents keeps them."""
    if text.isascii():
        return tokens_of(text)
    return tuple(
        unicodedata.normalize("NFC", each.letters.lower().replace("’", "'"))
        if differ_in_accents(each.letters, each.token)
        else each.token
        for each in written_tokens(text)
    )


def differ_in_accents(one: str, other: str) -> bool:
    """Whether two forms that a search takes for the same, possessives aside, are accented apart."""
    one, other = (_POSSESSIVE.sub("", text.replace("İ", "i").lower()) for text in (one, other))
    if (one.isascii() and other.isascii()) or tokens_of(one) != tokens_of(other):
        return False
    return accented_letters(one) != accented_letters(other)
