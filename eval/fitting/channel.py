"""Learn what a recogniser hears for what, in phones and in letters, from aligned errors."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import permutations

from sdr.eval.alignment import AlignedRecording
from sdr.language import english
from sdr.phonetics.confusions import PhonePosteriors, count_confusions
from sdr.phonetics.costs import LETTERS, letters_of, uniform_costs
from sdr.phonetics.dictionary import dictionary_words
from sdr.phonetics.lexicon import Lexicon
from sdr.repair.model import Channel

_LONGEST = 4  # words
_KEPT_OF_START = 0.25  # the weight of a starting channel's counts against new ones


def fit_channel(aligned: Iterable[AlignedRecording], start: Channel | None = None) -> Channel:
    errors = sorted(
        {
            (tuple(said), tuple(heard))
            for recording in aligned
            for said, heard in recording.errors()
            if _is_mishearing(said, heard)
        }
    )
    words = sorted({word for said, heard in errors for word in said + heard})
    sounds = dict(zip(words, Lexicon().pronounce(words), strict=True))
    errors = [(said, heard) for said, heard in errors if all(map(sounds.get, said + heard))]

    def phones(stretch: tuple[str, ...]) -> bytes:
        return b"".join(sounds[word][0] for word in stretch)

    spellings = [("".join(said), "".join(heard)) for said, heard in errors]
    if start is None:
        spellings += _homophones()
    return Channel(
        PhonePosteriors.learn(
            [(phones(said), phones(heard)) for said, heard in errors],
            prior=start.phone_confusions * _KEPT_OF_START if start else None,
        ).counts,
        count_confusions(
            [(letters_of(said), letters_of(heard)) for said, heard in spellings],
            uniform_costs(len(LETTERS)),
            start.letter_confusions * _KEPT_OF_START if start else None,
        ),
    )


def _homophones() -> list[tuple[str, str]]:
    """Spellings of one sound in the dictionary: how a name is misspelled when heard right."""
    words = [word for word in dictionary_words() if word.isalpha()]
    by_sound = defaultdict(list)
    for word, sounds in zip(words, Lexicon().pronounce(words), strict=True):
        by_sound[sounds[0]].append(word)
    return [pair for group in by_sound.values() for pair in permutations(group[:2], 2)]


def _is_mishearing(said: list[str], heard: list[str]) -> bool:
    """A short stretch with an uncommon word: not a dropped "the", nor a number written out."""
    return (
        0 < len(said) < _LONGEST
        and 0 < len(heard) <= _LONGEST
        and "".join(said + heard).replace("'", "").isalpha()
        and min(map(english.log_probability, said)) < english.RARE + 1.5
    )
