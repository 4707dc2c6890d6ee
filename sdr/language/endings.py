"""The endings that Korean and Turkish attach to a noun. Stems and endings come as tokens."""

import re
import unicodedata

TURKISH_LETTERS = frozenset("ığşİĞŞ")

# In their order, and without the accents that tokens lose.
_TURKISH = re.compile(
    r"(?:l[iu])?"  # from there
    r"(?:l[ae]r)?"  # plural
    r"(?:[iu]?m(?:[iu]z)?|[iu]?n[iu]z|s?[iu](?=n|y|d|$)|[iu]n(?=.))?"  # whose
    r"(?:[yn]?[aeiu]|n?[dt][ae]n?|n?[iu]n|y?l[ae])?"  # case
    r"(?:ki(?:l[ae]r)?)?"
    r"(?:(?:[dt][iu]r|y?[dt][iu][mk]?|y?m[iu]s|y?ken|y?[iu][mz])(?:l[ae]r)?)?"  # "is", "was"
)
_VOWELS = tuple("aeiou")

_AFTER_ANY = (
    "에게서 한테서 에서 에게 한테 께서 께 에 의 도 만 까지 부터 보다 처럼 마다 조차 마저 밖에 뿐 "
    "하고 같이 만큼 대로 들 님 씨 입니다 입니까 인데 인"
)
_AFTER_VOWEL = "는 가 를 와 랑 나 라고 라는 라도 란 며 예요 였다 였고 였습니다 였어요 야"
_AFTER_CONSONANT = (
    "은 이 을 과 이랑 이나 이라고 이라는 이라도 이란 이며 이고 이에요 이었다 이었고 이었습니다 "
    "이었어요 이야 으로 으로서 으로써"
)
_AFTER_VOWEL_OR_L = "로 로서 로써"
_MOST_PARTICLES = 4
_FINAL_L = 8  # its number among the consonants that may close a syllable


def is_turkish_ending(stem: str, ending: str) -> bool:
    """Two vowels never meet there, so the "i" of "Hawai'i" is none."""
    meets = stem.endswith(_VOWELS) and ending.startswith(_VOWELS)
    return bool(ending and not meets and ending != "m" and _TURKISH.fullmatch(ending))


def is_korean(token: str) -> bool:
    """Tokens hold Hangul letter by letter."""
    return "\u1100" <= token[-1] <= "\u11ff"


def is_korean_ending(stem: str, ending: str) -> bool:
    """Particles in a row. Most have one form after a vowel and another after a consonant."""
    last, rest = unicodedata.normalize("NFC", stem)[-1], unicodedata.normalize("NFC", ending)
    return bool(rest) and _are_particles(last, rest, _MOST_PARTICLES)


def _are_particles(syllable: str, rest: str, most: int) -> bool:
    if not rest or not most:
        return not rest
    final = (ord(syllable) - ord("가")) % 28
    fitting = [_AFTER_ANY, "이다", _AFTER_CONSONANT if final else _AFTER_VOWEL]
    fitting += [_AFTER_VOWEL_OR_L] * (final in (0, _FINAL_L))
    return any(
        _are_particles(particle[-1], rest[len(particle) :], most - 1)
        for particle in " ".join(fitting).split()
        if rest.startswith(particle)
    )
