"""The units of matching: words without case, accents or punctuation."""

import re
import unicodedata
from functools import cache

Tokens = tuple[str, ...]

# Letters that Unicode does not decompose, and the marks that people type for an apostrophe.
_PLAIN = str.maketrans(
    {"ø": "o", "ł": "l", "đ": "d", "ð": "d", "þ": "th", "ı": "i", "æ": "ae", "œ": "oe"}
    | dict.fromkeys("’‘ʼʻ`´", "'")
    | dict.fromkeys("\u00ad\u200c\u200d\u2060\u0640", "")
)
_INITIALS = re.compile(r"(?<![\w.])[a-z](?:\.[a-z])+(?![^\W_])")
_THOUSANDS = re.compile(r"(?<=\d),(?=\d{3}(?!\d))")
_ACCENTS = re.compile("[\u0300-\u036f\u0591-\u05bd\u064b-\u065f]")
_ASCII_TOKEN = re.compile(r"[a-z0-9]+(?:'[a-z0-9]+)*")
# Scripts written without spaces are matched a character at a time.
_UNSPACED = "\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff\u3041-\u30fa\u30fc\u3400-\u9fff"


def tokens_of(text: str) -> Tokens:
    """Split text for matching: "U.S." gives ("us",) and "R&D" gives ("r", "and", "d")."""
    plain = folded(text)
    if plain.isascii() and plain.isalnum():
        return (plain,)
    plain = _INITIALS.sub(lambda initials: initials[0].replace(".", ""), plain)
    plain = _THOUSANDS.sub("", plain).replace("&", " and ")
    return tuple((_ASCII_TOKEN if plain.isascii() else _any_token()).findall(plain))


def folded(text: str) -> str:
    """Without case or accents."""
    plain = text.casefold()
    if plain.isascii():
        return plain
    plain = unicodedata.normalize("NFKD", plain.translate(_PLAIN)).casefold()
    return _ACCENTS.sub("", plain).translate(_PLAIN)


@cache
def _any_token() -> re.Pattern[str]:
    # `\w` leaves out the vowel signs of Indic scripts, which belong to their word.
    marks = "".join(c for c in map(chr, range(0x3100)) if unicodedata.category(c)[0] == "M")
    letters = rf"(?:(?![{_UNSPACED}])[^\W_]|[{marks}])+"
    return re.compile(rf"[{_UNSPACED}][{marks}]*|{letters}(?:'{letters})*")
