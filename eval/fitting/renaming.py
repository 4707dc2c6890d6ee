"""Give real names made-up spellings that sound like ordinary words, as "Khartoum" does.

Few real names have such a twin, so without these the scorer would hardly meet the case that only
context can decide. A made-up name was never said elsewhere, so its labels are exact.
"""

import random
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from sdr.eval.alignment import TokenText
from sdr.eval.fitting.sound_alikes import SoundAlikes
from sdr.eval.queries import reference_vocabulary
from sdr.language import english
from sdr.transcripts.model import Transcript

_MENTIONS = range(3, 200)
_LETTERS = range(4, 10)
_USES = range(2, 150)  # of the ordinary words, in the donor
_PUNCTUATION = '.,?!"'


def renamed(
    transcripts: Sequence[Transcript], alikes: SoundAlikes, chance: random.Random, most: int
) -> tuple[list[Transcript], set[str]]:
    """The transcripts with up to `most` names replaced, and the new names."""
    texts = [*map(TokenText, transcripts)]
    counts = Counter(token for text in texts for token in text.tokens)
    names = [
        name
        for (name,) in reference_vocabulary(texts).names
        if counts[name] in _MENTIONS and english.log_probability(name) < english.RARE
    ]
    names.sort(key=lambda name: -(chance.random() ** (counts[name] ** -0.7)))
    unused = (name for name in _made_up(alikes, chance) if name not in counts)
    new = dict(zip(names[:most], unused, strict=False))

    def respelled(word: str) -> str:
        bare = word.strip(_PUNCTUATION)
        return word.replace(bare, new[bare.lower()].title()) if bare.lower() in new else word

    changed = [replace(each, words=[*map(respelled, each.words)]) for each in transcripts]
    return changed, set(new.values())


def _made_up(alikes: SoundAlikes, chance: random.Random) -> Iterator[str]:
    donor = alikes.donor
    tried: set[str] = set()
    for start in chance.sample(range(donor.searched_end - 2), donor.searched_end - 2):
        ids = donor.tokens(np.arange(start, start + chance.choice((1, 2))))
        words = [donor.vocabulary[word] for word in ids]
        joined = "".join(words)
        ordinary = all(map(str.isalpha, words)) and donor.capital_share[ids].max() < 0.3
        if joined in tried or not ordinary or len(joined) not in _LETTERS:
            continue
        tried.add(joined)
        if len(donor.find(words)) in _USES and (name := alikes.unknown_twin(words, chance)):
            tried.add(name)
            yield name
