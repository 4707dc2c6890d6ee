"""What tokens leave out: the capitals and signs of each, and how those signs are said."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from itertools import chain
from typing import NamedTuple

from sdr.transcripts.tokens import Tokens, tokens_of

CURRENCIES = {"$": "dollars", "£": "pounds", "€": "euros", "¢": "cents", "¥": "yen", "₹": "rupees"}
SCALES = ("hundred", "thousand", "million", "billion", "trillion")
UNITS = frozenset({"percent", *CURRENCIES.values(), *(c.rstrip("s") for c in CURRENCIES.values())})
SIGNS = "%+#" + "".join(CURRENCIES)
LETTER_SIGN = re.compile(r"\+\+|[+#](?!\w)")
LONGEST_SIGNED_NAME = 2  # letters: "C#" is not "C", while "Disney+" still names Disney
_SAID = {"++": ("plus", "plus"), "+": ("plus",), "#": ("sharp",)}
_LONE_SIGN = re.compile(r"(?<=\d) (?=[%€](?!\d))|(?<=[$£¥₹]) (?=\d)")
_DECIMALS = re.compile(r"[.,]\d")


class Written(NamedTuple):
    """One token, with all that stands before and after it in its source word."""

    token: str
    head: str
    letters: str
    tail: str

    @property
    def letter_sign(self) -> str:
        sign = LETTER_SIGN.match(self.tail) if self.token[-1].isalpha() else None
        return sign[0] if sign else ""

    @property
    def has_decimals(self) -> bool:
        return self.token[-1].isdigit() and bool(_DECIMALS.match(self.tail))

    @property
    def is_decimals(self) -> bool:
        return self.token[0].isdigit() and bool(_DECIMALS.match(self.head[:-3:-1]))


def written_tokens(text: str) -> list[Written]:
    return [*chain.from_iterable(map(_in_word, _LONE_SIGN.sub("", text).split()))]


def said_tokens(text: str) -> Tokens:
    """The tokens with their signs in words: "$4 million" gives ("4", "million", "dollars")."""
    return said_as(written_tokens(text))


def said_as(written: Sequence[Written]) -> Tokens:
    return tuple(chain.from_iterable(said_by_token(written)))


def said_by_token(written: Sequence[Written]) -> list[Tokens]:
    slots: list[Tokens] = []
    currency = None  # said only once its amount has ended
    for each, following in zip(written, [*written[1:], None], strict=False):
        slot = (each.token, *_SAID.get(each.letter_sign, ()))
        if each.token.isdigit():
            currency = CURRENCIES.get(each.head[-1:]) or CURRENCIES.get(each.tail[:1]) or currency
            slot += ("point",) * each.has_decimals + ("percent",) * each.tail.startswith("%")
        goes_on = each.has_decimals or (following and following.token in SCALES and not each.tail)
        if currency and not goes_on:
            slot, currency = (*slot, currency), None
        slots.append(slot)
    return slots


def head_of(word: str, count: int) -> str:
    """All of a word up to the letters of the token that follows its first `count`."""
    if word.isascii() and word.isalnum():
        return ""
    cuts = _cuts(word, count)  # none if one character, such as "½", gives two tokens
    return word[: cuts[-1]] if cuts else " ".join(tokens_of(word)[:count])


def tail_of(word: str, count: int) -> str:
    """All of a word after the letters of its first `count` tokens."""
    if word.isascii() and word.isalnum():
        return ""
    cuts = _cuts(word, count)
    return word[cuts[0] :] if cuts else " ".join(tokens_of(word)[count:])


@lru_cache(maxsize=2**14)
def _in_word(word: str) -> tuple[Written, ...]:
    tokens = tokens_of(word)
    if len(word) > 60:  # no name or amount, and cutting it would be slow
        return tuple(Written(token, "", token, "") for token in tokens)
    edges = ((token, head_of(word, n), tail_of(word, n + 1)) for n, token in enumerate(tokens))
    return tuple(
        Written(token, head, word[len(head) : len(word) - len(tail)], tail)
        for token, head, tail in edges
    )


def _cuts(word: str, count: int) -> list[int]:
    """Where a word can be cut so that just its first `count` tokens lie before the cut."""
    tokens = tokens_of(word)
    return [
        cut
        for cut in range(len(word) + 1)
        if not (cut < len(word) and unicodedata.combining(word[cut]))
        and tokens_of(word[:cut]) == tokens[:count]
        and tokens_of(word[cut:]) == tokens[count:]
    ]
