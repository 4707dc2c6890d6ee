"""What other search engines take and sdr does not, each with what to type in its place."""

import re
from collections.abc import Sequence
from itertools import pairwise

from sdr.errors import QueryError
from sdr.language import english

_LETTER = r"[^\W\d_]"
_AS_WORD = "If it is meant as a word, put it in quotes."
_NEAR = "Write one NEAR/5 other, for at most 5 words between them in either order."
_FIELDS = "The filters are recording:ID and speaker:NAME. Dates go in --from and --to."
_RANGE = "Dates go in --from and --to. For figures, list them: 2020 OR 2021."
_SPELLINGS = "List the spellings, as in woman OR women, or end a word with *, as in wom*."
_BY_SOUND = "Leave it out: words that were misheard are found in any case."


def _table(*rows: tuple[str, str]) -> list[tuple[re.Pattern[str], str]]:
    return [(re.compile(pattern), advice) for pattern, advice in rows]


# In any word, also between quotes.
_WILDCARDS = _table(
    (r"^\W*\*\W*$", 'For any word between two others, write "one other"~1.'),
    (r"\*\W*\w", f"A * can only end a word. {_SPELLINGS} For a written star, type a space."),
    (r"\*\W*[*?]|\?\*|\*\S", "A single * at the end of a word stands for any ending."),
    (rf"{_LETTER}\?+{_LETTER}|^\?+{_LETTER}", _SPELLINGS),
)
_IN_WORDS = _table(
    (rf"{_LETTER}{{2}}[#$]{_LETTER}", f"{_SPELLINGS} {_AS_WORD}"),
    (rf"{_LETTER}{{3}}(\$\d?|\?\d)$", f"For any ending, end the word with *. {_AS_WORD}"),
    (rf"^\+(?:{_LETTER}|$)", "To require words, join them with AND."),
    (r"^-\d", 'To leave a figure out, write NOT before it. For one below zero, write "minus 5".'),
    (r"^--+\w", "To leave a word out, write one dash before it."),
    (r"^!+(?:\w|$)", "To leave a word out, write - or NOT before it."),
    (r"&&", "Write AND, with a space on each side."),
    (r"\|", "Write OR, with a space on each side."),
    (
        r"~",
        f'{_BY_SOUND} For words near each other, write "one other"~5, and in a shell put single '
        "quotes around all of that.",
    ),
    (r"\^[\d.]", "Words have no weights. Leave it out."),
    (rf"^{_LETTER}[\w.]+:(?!//)\S", f"{_FIELDS} {_AS_WORD}"),
    (r"^(?:title|date|year|programme|program|text|author|subject|site):$", _FIELDS),
    (r"\d\.\.\d|^\w*[<>]=?\d|^(?i:date|year)=", _RANGE),
    (r"^/.+/$", f"There are no regular expressions. {_SPELLINGS}"),
    (rf"^\{{|\}}$|^={_LETTER}", "For these very words, use double quotes and --exact."),
    (r"(?i)^(?:[wnp]|pre|adj|next|within|around)/(?:\d+|[spn]|se[gn]\w*|para\w*)$", _NEAR),
    (r"(?i)^(?:o?near|adj)\d+$|^O?NEAR/(?-i:[^a-z]*|[a-z])$", _NEAR),
)
# These are ordinary words too, so they count only between two others.
_BETWEEN_WORDS = _table(
    (r"^(?:O?NEAR|ADJ|AROUND|WITHIN|NEXT|[NW][1-5]?\d)$|^/\d+$", f"{_NEAR} {_AS_WORD}"),
    (r"^SAME$|^/[sp]$", f"For words in one passage, write AND. {_AS_WORD}"),
    (r"^(?:ANDNOT|BUTNOT|EXCEPT|WITHOUT)$", f"Write NOT. {_AS_WORD}"),
    (r"^XOR$", "Write (one NOT other) OR (other NOT one)."),
)
_ACROSS_WORDS = _table(
    (r"\[[^\]]* TO [^\]]*\]", _RANGE),
    (r"\b(?:O?NEAR|AROUND)\(", _NEAR),
    (rf"(?<!\S)['‘]{_LETTER}{{2}}[^'‘’]* [^'‘’]*\w['’](?!\S)", "A phrase takes double quotes."),
)


def unsupported(piece: str, advice: str) -> QueryError:
    return QueryError(f"sdr does not support {piece!r} in a query. {advice}")


def check_quoted(phrase: str) -> None:
    words = phrase.split()
    for word in words:
        _check(word, _WILDCARDS)
    if any(word.endswith("*") for word in words[:-1]):
        raise unsupported(phrase, f'A * can only end a phrase. Write "{" ".join(words)}"~0.')


def check_words(words: Sequence[str]) -> None:
    """All the pieces of a query in order, with "" for each that is no bare word."""
    for word in words:
        _check(word, _IN_WORDS + _WILDCARDS)
    has_small_letters = any(map(str.islower, "".join(words))) or len(words) <= 3 or "" in words
    for before, word in pairwise(words[:-1]):
        if has_small_letters and before.lower() not in english.STOP_WORDS:
            _check(word, _BETWEEN_WORDS)


def check_unquoted(text: str) -> None:
    for pattern, advice in _ACROSS_WORDS:
        if found := pattern.search(text):
            raise unsupported(found[0], advice)


def _check(word: str, table: list[tuple[re.Pattern[str], str]]) -> None:
    for pattern, advice in table:
        if pattern.search(word):
            raise unsupported(word, advice)
