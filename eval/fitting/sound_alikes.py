"""What a recogniser might write for a name: other words, or another spelling."""

import random
from collections.abc import Container
from functools import cache

import numpy as np
from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

from sdr.helpers.arrays import Floats
from sdr.index.corpus.corpus import Corpus
from sdr.language import english
from sdr.phonetics.alignment import Aligner, Batch
from sdr.phonetics.costs import LETTERS, letters_of
from sdr.phonetics.dictionary import dictionary_words
from sdr.phonetics.lexicon import Lexicon
from sdr.repair.candidates import find_candidates
from sdr.repair.model import Channel
from sdr.repair.target import Target

_FORMS = 6
_DEMONYMS = ("n", "ns", "i", "is", "ese", "ish", "ites", "ic")
_SPELLINGS_TRIED = 30


class SoundAlikes:
    def __init__(self, donor: Corpus, channel: Channel) -> None:
        self.donor, self.channel, self.lexicon = donor, channel, Lexicon()
        edits = channel.letter_confusions.copy()
        np.fill_diagonal(edits, 0)
        self._edits: list[list[float]] = np.delete(edits, LETTERS.index("#"), axis=1).tolist()

    def draw(self, name: str, chance: random.Random, respelled_share: float) -> list[str]:
        target = Target((name,), self.donor, self.lexicon)
        if not target.sounds:
            return []
        pools = self._other_words(target), self._respellings(target, chance)
        drawn = (pools[chance.random() < respelled_share] for _ in range(_FORMS))
        return [chance.choices([*pool], [*pool.values()])[0] for pool in drawn if pool]

    def unknown_twin(self, words: list[str], chance: random.Random) -> str | None:
        """A spelling that English lacks and that sounds close to the words, if one turns up."""
        said = Target(tuple(words), self.donor, self.lexicon).sounds
        tried = {self._respelled("".join(words), chance) for _ in range(_SPELLINGS_TRIED)}
        unknown = sorted(
            word
            for word in tried - {"".join(words)}
            if len(word) > 2 and english.log_probability(word) <= english.UNKNOWN
        )
        if not (said and unknown):
            return None
        costs = self._costs_of_hearing(said[0], unknown)
        return chance.choices(unknown, np.exp(-0.5 * costs).tolist())[0]

    def twin(self, name: str, taken: Container[str], chance: random.Random) -> str | None:
        """One word that sounds like the name: from the dictionary, or spelled anew."""
        if not (said := Target((name,), self.donor, self.lexicon).sounds):
            return None
        if chance.random() < 0.5:
            words, sounds = _dictionary()
            near = process.extract(said[0], sounds, scorer=Levenshtein.distance, limit=20)
            tried = {words[row] for _, _, row in near}
        else:
            tried = {self._respelled(name, chance) for _ in range(_SPELLINGS_TRIED)}
        others = sorted(
            word
            for word in tried
            if len(word) > 2 and word not in taken and word.rstrip("s") != name.rstrip("s")
        )
        if not others:
            return None
        costs = self._costs_of_hearing(said[0], others)
        return chance.choices(others, np.exp(-0.5 * costs).tolist())[0]

    def _costs_of_hearing(self, said: bytes, words: list[str]) -> Floats:
        heard = Batch.of([b"".join(sounds[:1]) for sounds in self.lexicon.pronounce(words)])
        return Aligner(said, self.channel.phone_costs).distances(heard)

    def _other_words(self, target: Target) -> dict[str, float]:
        spans = find_candidates(target, self.channel.phone_costs)
        vocabulary, capitals = self.donor.vocabulary, self.donor.capital_share
        written = (
            " ".join(
                vocabulary[w].capitalize() if capitals[w] > 0.5 else vocabulary[w] for w in span
            )
            for span in spans.words
        )
        sizes = np.array([len(span) for span in spans.words])
        weights = np.exp(-0.9 * spans.costs - 0.7 * sizes) * spans.counts**0.45
        forms = zip(written, weights.tolist(), strict=True)
        # "Armenia" for "Armenian" would teach that a related word is a mishearing.
        return {
            form: weight for form, weight in forms if not _are_related(form.lower(), target.text)
        }

    def _respellings(self, target: Target, chance: random.Random) -> dict[str, float]:
        tried = {self._respelled(target.text, chance) for _ in range(_SPELLINGS_TRIED)}
        spellings = sorted(
            word for word in tried - {target.text, target.text + "s"} if len(word) > 2
        )
        costs = self._costs_of_hearing(target.sounds[0], spellings)
        written = Batch.of([*map(letters_of, spellings)])
        spelling_costs = Aligner(letters_of(target.text), self.channel.letter_costs).distances(
            written
        )
        costs = np.minimum(costs, spelling_costs + 1)
        return dict(zip(map(str.capitalize, spellings), np.exp(-0.5 * costs).tolist(), strict=True))

    def _respelled(self, name: str, chance: random.Random) -> str:
        letters, alphabet = list(name), [*LETTERS[:-1], ""]
        for place in chance.choices(range(len(name)), k=chance.randint(1, len(name) // 3 + 1)):
            if chance.random() < 0.2:  # doubled, or followed by another
                letters[place] += chance.choice(
                    [name[place], *chance.choices(alphabet, self._edits[-1])]
                )
            else:
                letters[place] = chance.choices(alphabet, self._edits[LETTERS.index(name[place])])[
                    0
                ]
        return "".join(letters)


@cache
def _dictionary() -> tuple[list[str], list[bytes]]:
    words = [word for word in dictionary_words() if word.isalpha()]
    return words, [sounds[0] for sounds in Lexicon().pronounce(words)]


def _are_related(word: str, other: str) -> bool:
    shorter, longer = sorted((word, other), key=len)
    return len(shorter) > 3 and longer.startswith(shorter[:-1]) and longer.endswith(_DEMONYMS)
