"""Readings of romanised names that an English dictionary does not give."""

from sdr.phonetics.phones import encode

# A spelling, its English reading, and what speakers who know the name say.
_READINGS = [
    (letters, encode(english), encode(native))
    for letters, english, native in (("kh", "K", "HH"), ("zh", "Z", "ZH"))
]


def with_foreign_reading(word: str, sounds: list[bytes]) -> list[bytes]:
    """Add the native reading of a word that opens with such a spelling, in second place."""
    for letters, english, native in _READINGS:
        if sounds and word.startswith(letters) and sounds[0].startswith(english):
            other = native + sounds[0].removeprefix(english)
            return list(dict.fromkeys([sounds[0], other, *sounds[1:]]))
    return sounds
