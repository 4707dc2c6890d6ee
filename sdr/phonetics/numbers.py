"""English readings of digit tokens, and back: "19" and "nineteen" are the same speech."""

import re
from collections.abc import Sequence

Reading = tuple[str, ...]

_SMALL = (
    *("zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten"),
    *("eleven", "twelve", "thirteen", "fourteen", "fifteen", "sixteen", "seventeen", "eighteen"),
    "nineteen",
)
_TENS = ("twenty", "thirty", "forty", "fifty", "sixty", "seventy", "eighty", "ninety")
_SCALES = {"trillion": 10**12, "billion": 10**9, "million": 10**6, "thousand": 1000, "hundred": 100}
_VALUES = (
    {word: value for value, word in enumerate(_SMALL)}
    | {word: 10 * value for value, word in enumerate(_TENS, start=2)}
    | _SCALES
)
_ORDINALS = {word: re.sub("y$", "ie", word) + "th" for word in _VALUES} | {
    "one": "first",
    "two": "second",
    "three": "third",
    "five": "fifth",
    "eight": "eighth",
    "nine": "ninth",
    "twelve": "twelfth",
}
_PLURALS = {word: re.sub("y$", "ie", word) + "s" for word in _VALUES} | {"six": "sixes"}
_PLAIN_FORMS = {form: word for forms in (_ORDINALS, _PLURALS) for word, form in forms.items()}
_LONGEST_CARDINAL = 15
_LONGEST_NUMBER = 24
_NUMBER = re.compile(rf"([0-9]{{1,{_LONGEST_NUMBER}}})(st|nd|rd|th|'?s|)")


def number_readings(token: str) -> list[Reading]:
    """The ways to say "19", "2020", "29th" or "1990s", likeliest first. Empty for other tokens."""
    if not (match := _NUMBER.fullmatch(token)):
        return []
    digits, suffix = match.groups()
    if not suffix:
        return _readings(digits)
    if suffix in ("s", "'s"):
        return _inflected(_readings(digits), _PLURALS)
    if suffix == _ordinal_suffix(digits):
        return _inflected(_cardinals(int(digits)), _ORDINALS)
    return []


def is_number_word(word: str) -> bool:
    """Whether a reading can begin with it."""
    return word in _VALUES or word in _PLAIN_FORMS or word in ("a", "oh")


def digits_of(words: Sequence[str]) -> str | None:
    """The digit token of which these words are a reading, such as "29th" for "twenty ninth"."""
    if not 0 < len(words) <= 2 * _LONGEST_NUMBER:
        return None
    plain = [*words[:-1], _PLAIN_FORMS.get(words[-1], words[-1])]
    values = [_VALUES.get({"oh": "zero", "a": "one"}.get(w, w), -1) for w in plain if w != "and"]
    if not values or -1 in values:
        return None
    # Both parsers are lenient, so check that the number is really read this way.
    for digits in (str(_added_up(values)), _side_by_side(values)):
        for suffix in ("", _ordinal_suffix(digits), "s"):
            if tuple(words) in number_readings(digits + suffix):
                return digits + suffix
    return None


def _readings(digits: str) -> list[Reading]:
    one_by_one = [
        tuple(zero if digit == "0" else _SMALL[int(digit)] for digit in digits)
        for zero in ("oh", "zero")
    ]
    number = int(digits)
    if digits != str(number) or len(digits) > _LONGEST_CARDINAL:
        return list(dict.fromkeys(one_by_one))
    is_year = 1100 <= number < 2100
    if is_year and not 2000 <= number < 2010:
        readings = _in_pairs(number) + _cardinals(number)
    else:
        readings = _cardinals(number) + _in_pairs(number)
    if number > 100 and number % 100 and not is_year:
        readings += one_by_one
    return list(dict.fromkeys(readings))


def _cardinals(number: int) -> list[Reading]:
    readings = [_cardinal(number, ()), _cardinal(number, ("and",))]
    if number >= 100 and readings[1][0] == "one":
        readings.append(("a", *readings[1][1:]))
    return list(dict.fromkeys(readings))


def _cardinal(number: int, link: Reading = ()) -> Reading:
    for name, size in _SCALES.items():
        if number >= size:
            count, rest = divmod(number, size)
            head = (*_cardinal(count, link), name)
            return head + (link if rest < 100 else ()) + _cardinal(rest, link) if rest else head
    if number < 20:
        return (_SMALL[number],)
    tens, units = divmod(number, 10)
    return (_TENS[tens - 2], _SMALL[units]) if units else (_TENS[tens - 2],)


def _in_pairs(number: int) -> list[Reading]:
    """As years and model numbers are said: "nineteen oh five", "seven thirty seven"."""
    if not 100 < number < 10_000 or number % 1000 == 0:
        return []
    high, low = divmod(number, 100)
    if low == 0:
        return [(*_cardinal(high), "hundred")]
    return [_cardinal(high) + (("oh",) if low < 10 else ()) + _cardinal(low)]


def _inflected(readings: list[Reading], forms: dict[str, str]) -> list[Reading]:
    return [(*words[:-1], forms[words[-1]]) for words in readings if words[-1] in forms]


def _ordinal_suffix(digits: str) -> str:
    if digits[-2:-1] == "1":
        return "th"
    return {"1": "st", "2": "nd", "3": "rd"}.get(digits[-1], "th")


def _added_up(values: list[int]) -> int:
    total = group = 0
    for value in values:
        if value > 100:
            total, group = total + group * value, 0
        else:
            group = group * value if value == 100 else group + value
    return total + group


def _side_by_side(values: list[int]) -> str:
    groups: list[int] = []
    for value in values:
        if groups and groups[-1] in range(20, 100, 10) and 0 < value < 10:
            groups[-1] += value
        else:
            groups.append(value)
    return "".join(map(str, groups))
