"""Pronunciations of tokens: the user's own, then CMUdict, then rules, then letter-to-sound."""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import islice, product

from sdr.phonetics import acronyms
from sdr.phonetics.dictionary import dictionary_pronunciations
from sdr.phonetics.letter_to_sound import bundled_model
from sdr.phonetics.lexicon_file import read_lexicon
from sdr.phonetics.numbers import number_readings
from sdr.phonetics.phones import encode

__all__ = ["Lexicon", "read_lexicon"]

LONGEST_TOKEN = 40
MOST_MIXED_READINGS = 6
MOST_GUESSES = 6

_Guesses = Mapping[str, list[bytes]]
_ENGLISH = re.compile(r"[a-z0-9]+(?:'[a-z0-9]+)*")
_LETTERS = re.compile(r"[a-z]+(?:'[a-z]+)*")
_PARTS = re.compile(rf"[0-9]+(?:(?:st|nd|rd|th|s)(?![a-z]))?|{_LETTERS.pattern}")
_SIBILANTS = encode("S Z SH ZH CH JH")
_VOICELESS = encode("P T K F TH")


class Lexicon:
    """Pronounces tokens as `tokens_of` makes them. `own` is what `read_lexicon` returns."""

    def __init__(self, own: Mapping[str, Sequence[bytes]] | None = None) -> None:
        self.own = {word: list(variants) for word, variants in (own or {}).items() if variants}
        for phrase in [word for word in self.own if " " in word]:
            self._learn_words_of(phrase)

    def knows(self, token: str) -> bool:
        """Whether the token is listed, in CMUdict or by the user."""
        return bool(self._listed(token))

    def pronounce(self, tokens: Sequence[str], guesses: int = 1) -> list[list[bytes]]:
        """Each token's pronunciations, likeliest first, with up to `guesses` from the model.

        Tokens in other scripts and absurdly long ones have none. Pass many tokens at once: with
        one guess each, the model takes them in batches.
        """
        found = {token: self._listed(token) for token in dict.fromkeys(tokens)}
        unlisted = [token for token in found if not found[token] and _is_english(token)]
        guessed = self._guess_parts(unlisted, guesses)
        for token in unlisted:
            found[token] = list(dict.fromkeys(self._by_rule(token, guessed)))
        return [list(found[token]) for token in tokens]

    def guess(self, token: str, count: int) -> list[bytes]:
        """The model's best readings, even of a listed word. None if the token holds digits."""
        if count < 1 or len(token) > LONGEST_TOKEN or not _LETTERS.fullmatch(token):
            return []
        if count == 1:
            return [*filter(None, bundled_model().best([token]))]
        return _readings(token, max(count, MOST_GUESSES))[:count]

    def _listed(self, token: str) -> list[bytes]:
        return list(dict.fromkeys(self.own.get(token, []) + dictionary_pronunciations(token)))

    def _guess_parts(self, tokens: Sequence[str], count: int) -> _Guesses:
        parts = (part for token in tokens for part in _PARTS.findall(_without_possessive(token)))
        words = [part for part in parts if not part[0].isdigit() and not self.knows(part)]
        if count == 1 and words:
            best = bundled_model().best(words)
            return {word: [phones] for word, phones in zip(words, best, strict=True) if phones}
        return {word: self.guess(word, count) for word in words}

    def _by_rule(self, token: str, guessed: _Guesses) -> list[bytes]:
        if readings := number_readings(token):
            return [b"".join(map(_number_word, words)) for words in readings]
        if (owner := _without_possessive(token)) != token:
            return _with_s(self._listed(owner) or self._by_rule(owner, guessed))
        if _LETTERS.fullmatch(token):
            return self._word_or_acronym(token, guessed.get(token, []))
        return self._mixed(token, guessed)

    def _word_or_acronym(self, token: str, guesses: list[bytes]) -> list[bytes]:
        letters = token.replace("'", "")
        if letters != token and acronyms.has_vowel(letters):
            return guesses
        as_word = guesses if acronyms.may_be_word(letters) else []
        initials, word = acronyms.initials_and_word(letters)
        if initials:
            compound = [acronyms.spelled_out(initials) + self._listed(word)[0]]
            # One odd consonant is as often a foreign spelling ("mbeki") as an initial.
            as_word = compound + as_word if len(initials) > 1 else as_word + compound
        spelled = [acronyms.spelled_out(letters)] if acronyms.may_be_spelled(letters) else []
        readings = spelled + as_word if acronyms.is_likely_spelled(letters) else as_word + spelled
        if not letters.endswith("s") or len(letters) < 3:
            return readings
        singular = letters[:-1]
        if singular in self.own:
            return _with_s(self.own[singular])
        if not acronyms.is_likely_spelled(singular):
            return readings
        plural = _with_s([acronyms.spelled_out(singular)])
        # A three-letter token such as "aws" is more often an acronym than the plural of one.
        if len(singular) > 2 and not acronyms.is_sayable(singular):
            return plural + readings
        return readings + plural

    def _mixed(self, token: str, guessed: _Guesses) -> list[bytes]:
        """Runs of digits and of letters, each read on its own: "q3", "5g", "covid19"."""
        parts = _PARTS.findall(token)
        if parts == [token]:  # digits with the wrong ending, or too many to be a number
            parts = re.findall("[0-9]{1,12}|[a-z]+", token)
        choices = []
        for part in parts:
            if part.isalpha() and len(part) <= 2 and part not in self.own:
                choices.append([acronyms.spelled_out(part)])  # the "a" of "a4" is no article
            else:
                choices.append(self._listed(part) or self._by_rule(part, guessed))
        return [b"".join(each) for each in islice(product(*choices), MOST_MIXED_READINGS)]

    def _learn_words_of(self, phrase: str) -> None:
        """Give the unlisted words of an entry such as "al-ula" their share of its phones."""
        words = phrase.split()
        unlisted = [word for word in words if not self.knows(word)]
        if not unlisted:
            return
        expected = [variants[0] if variants else b"" for variants in self.pronounce(words)]
        for phones in self.own[phrase]:
            for word, share in zip(words, _cut_like(expected, phones), strict=True):
                if word in unlisted and share and not number_readings(word):
                    self.own.setdefault(word, []).append(share)


@lru_cache(16)
def _readings(word: str, count: int) -> list[bytes]:
    """A search asks twice for those of its query, and a beam costs more than the rest of it."""
    return bundled_model().n_best(word, count)


def _is_english(token: str) -> bool:
    return len(token) <= LONGEST_TOKEN and bool(_ENGLISH.fullmatch(token))


def _without_possessive(token: str) -> str:
    while token.endswith("'s"):
        token = token[:-2]
    return token


def _with_s(stems: Sequence[bytes]) -> list[bytes]:
    """Add the ending of plurals and possessives, which follows the last phone."""
    return [
        stem + encode("IH Z" if stem[-1] in _SIBILANTS else "S" if stem[-1] in _VOICELESS else "Z")
        for stem in stems
    ]


def _number_word(word: str) -> bytes:
    if listed := dictionary_pronunciations(word):
        return listed[0]
    # CMUdict lacks a few of the rare forms, such as "zeroth".
    if word.endswith("th"):
        return _number_word(word[:-2]) + encode("TH")
    return _with_s([_number_word(word[:-1])])[0]


def _cut_like(expected: Sequence[bytes], phones: bytes) -> list[bytes]:
    """Cut the phones into as many pieces as are expected, each as like its model as can be."""
    from rapidfuzz.distance.Levenshtein import distance  # slow to import, and seldom needed

    pieces = []
    for place, piece in enumerate(expected[:-1], start=1):
        rest = b"".join(expected[place:])
        costs = [
            distance(piece, phones[:cut]) + distance(rest, phones[cut:])
            for cut in range(len(phones) + 1)
        ]
        cut = costs.index(min(costs))
        pieces.append(phones[:cut])
        phones = phones[cut:]
    return [*pieces, phones]
