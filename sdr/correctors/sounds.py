"""Pronunciations as the correctors use them: one for each word, whole or in syllables."""

from collections.abc import Iterable
from itertools import pairwise

from sdr.phonetics.costs import VOWELS
from sdr.phonetics.lexicon import Lexicon
from sdr.phonetics.phones import PHONES, decode, encode

_CLUSTERS = (
    "P R,B R,T R,D R,K R,G R,F R,TH R,SH R,P L,B L,K L,G L,F L,S L,T W,D W,K W,G W,S W,TH W,S P,"
    "S T,S K,S M,S N,S F,P Y,B Y,K Y,G Y,F Y,V Y,M Y,HH Y,S P R,S T R,S K R,S P L,S K W,S P Y,S K Y"
)
_ONSETS = {b"", *map(encode, _CLUSTERS.split(",")), *(encode(p) for p in PHONES if p != "NG")}


class Sounds(dict[str, bytes]):
    """Each word's likeliest pronunciation; empty if it has none. Filled as it is used."""

    def prepare(self, words: Iterable[str]) -> None:
        """Unknown words are guessed far faster together than one by one."""
        missing = [word for word in dict.fromkeys(words) if word not in self]
        for word, variants in zip(missing, Lexicon().pronounce(missing), strict=True):
            self[word] = variants[0] if variants else b""

    def of(self, words: Iterable[str]) -> bytes:
        return b"".join(self[word] for word in words)

    def __missing__(self, word: str) -> bytes:
        self.prepare([word])
        return self[word]


def syllables(phones: bytes) -> tuple[str, ...]:
    """Cut between vowels, giving each syllable the longest onset that English allows."""
    vowels = [at for at, phone in enumerate(phones) if phone in VOWELS]
    cuts = [
        next(cut for cut in range(before + 1, vowel + 1) if phones[cut:vowel] in _ONSETS)
        for before, vowel in pairwise(vowels)
    ]
    parts = (phones[start:end] for start, end in pairwise([0, *cuts, len(phones)]))
    return tuple(decode(part).replace(" ", "-") for part in parts if part)
