"""The ways of writing a query that count as the query itself."""

import re
import unicodedata
from itertools import islice, product

from sdr.language import english
from sdr.phonetics.dictionary import dictionary_pronunciations
from sdr.phonetics.numbers import digits_of, number_readings
from sdr.phonetics.phones import encode
from sdr.transcripts.tokens import Tokens

_MOST_FORMS = 64
_LONGEST_NUMBER = 6  # words
_MIXED = re.compile(r"[a-z]+|[0-9]+")
_NOT_PLURALS = frozenset({"news", "does", "goods", "means", "hers", "ours"})
_PLURAL_ENDS = tuple(map(encode, ("Z", "P S", "T S", "K S", "F S", "TH S")))
# The plural of a currency is an amount, which other transcripts write with the sign.
_CURRENCIES = frozenset(unicodedata.name(sign).split()[0].lower() for sign in "$¢£€")
_NEGATIONS = ("un", "non", "dis")
_STEM_CHANGES = (("y", "ies"), ("y", "ied"), ("e", "ing"), ("ing", "ion"), ("a", "an"))
_COINING = ("ian", "ism", "ist", "ite", "ese")  # these go on any name, so no dictionary is asked
_ENDINGS = ("s", "'s", "es", "d", "ed", "ing")


def exact_forms(tokens: Tokens) -> list[Tokens]:
    """The query first, then its other spellings, plurals and possessives."""
    forms = _spellings(tokens)
    owner = tokens[-1].removesuffix("'s")
    if owner != tokens[-1] and english.log_probability(owner) < english.COMMON:  # not "it's"
        forms += _spellings((*tokens[:-1], owner))
    inflected = [(*form[:-1], word) for form in forms for word in _with_s(form[-1])]
    return list(dict.fromkeys(forms + inflected))


def inflections(tokens: Tokens) -> set[Tokens]:
    """Other forms of the same word. They are no mishearing, so they are never repairs."""
    *head, last = tokens
    longer = {last + ending for ending in _ENDINGS}
    shorter = {last.removesuffix(ending) for ending in _ENDINGS}
    return {(*head, word) for word in longer | shorter if len(word) > 2}


def derived_words(word: str) -> set[str]:
    """Words built on a word, or under it: "cities", "making", "unfair", "Kenyan", "Marxism"."""
    coined = {word + end + s for end in _COINING for s in ("", "s")} if len(word) > 4 else set()
    if english.log_probability(word) <= english.UNKNOWN:
        return coined
    found = {prefix + word for prefix in _NEGATIONS} | {word.removeprefix(p) for p in _NEGATIONS}
    for pair in _STEM_CHANGES:
        found |= {word.removesuffix(a) + b for a, b in (pair, pair[::-1]) if word.endswith(a)}
    known = (other for other in found if english.log_probability(other) > english.UNKNOWN)
    return coined | {other for other in known if other != word and min(len(other), len(word)) > 3}


def _with_s(word: str) -> list[str]:
    if "'" in word[-2:] or not word[-1].isalpha():
        return []
    plurals = [word + "es"] if word.endswith(("s", "x", "z", "ch", "sh")) else [word + "s"]
    if word.endswith("o") and dictionary_pronunciations(word + "es"):
        plurals.append(word + "es")
    if len(word) < 3 or word in _CURRENCIES:
        plurals = []
    return [word + "'s", *filter(_sounds_plural, plurals)]


def _sounds_plural(word: str) -> bool:
    """A plural ends in Z, or in S after a voiceless stop. "Dallas" is no plural of "Dalla"."""
    sounds = dictionary_pronunciations(word)
    return word not in _NOT_PLURALS and (
        not sounds or any(s.endswith(_PLURAL_ENDS) for s in sounds)
    )


def _spellings(tokens: Tokens) -> list[Tokens]:
    """Numbers in digits or in words, "covid 19" joined or apart, and optional apostrophes."""
    parts = _with_digits(tokens)
    combinations = islice(product(*map(_alternatives, parts)), _MOST_FORMS)
    forms = [tokens, *(sum(combination, ()) for combination in combinations)]
    for place in range(len(parts) - 1):
        first, second = parts[place : place + 2]
        if (first.isalpha() and second.isdigit()) or (first.isdigit() and second.isalpha()):
            forms.append((*parts[:place], first + second, *parts[place + 2 :]))
    return list(dict.fromkeys(forms))


def _with_digits(tokens: Tokens) -> Tokens:
    """The same speech with each number as one token of digits."""
    if not tokens:
        return ()
    for size in range(min(len(tokens), _LONGEST_NUMBER), 0, -1):
        if digits := digits_of(tokens[:size]):
            return (digits, *_with_digits(tokens[size:]))
    runs = _MIXED.findall(tokens[0])
    splits = len(runs) == 2 and "".join(runs) == tokens[0] and not number_readings(tokens[0])
    return (*(runs if splits else tokens[:1]), *_with_digits(tokens[1:]))


def _alternatives(token: str) -> list[Tokens]:
    if readings := number_readings(token):
        return [(token,), *readings]
    bare = token.replace("'", "")
    # "obrien" is "o'brien", but "well" is not "we'll".
    if not bare.isalpha() or english.log_probability(bare) > english.RARE:
        return [(token,)]
    if bare != token:
        return [(token,), (bare,)]
    return [(token,), *((f"{bare[:cut]}'{bare[cut:]}",) for cut in range(1, len(bare)))]
