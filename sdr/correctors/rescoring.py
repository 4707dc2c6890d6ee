"""A confusion network's posteriors, weighed again with a trigram model of the domain."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from sdr.correctors.utterances import Slot
from sdr.language.backoff import END, START, Ngram
from sdr.language.mixture import Mixture

_BEAM = 12  # histories at each slot
_NEGLIGIBLE = 3e-4  # of the likeliest history

Posteriors = defaultdict[str, float]  # 0 for a word that fell out of the beam


class Rescoring(NamedTuple):
    """A path's score is the sum of these times its log posteriors, log probability and length."""

    recogniser: float = 0.75
    language: float = 0.75
    word: float = 1.0

    def posteriors(self, slots: Sequence[Slot], language: Mixture) -> list[Posteriors]:
        """By the forward-backward algorithm, over the likeliest histories."""
        log_probability, weight, bonus = language.log_probability, self.language, self.word
        forward: dict[Ngram, float] = {(START,): 1.0}
        steps = []
        for entries in [*([entry[:2] for entry in slot.entries] for slot in slots), [(END, 1.0)]]:
            reached: dict[Ngram, float] = defaultdict(float)
            arcs, top = [], max(posterior for _, posterior in entries) ** self.recogniser
            for word, posterior in entries:
                heard = posterior**self.recogniser
                least = _NEGLIGIBLE * top / heard
                for history, mass in forward.items():
                    if mass < least:
                        break
                    after, factor = history, heard
                    if word:
                        after = history[-1], word
                        factor *= math.exp(weight * log_probability(word, history) + bonus)
                    reached[after] += mass * factor
                    arcs.append((history, after, word, mass * factor))
            likeliest = sorted(reached.items(), key=lambda item: -item[1])[:_BEAM]
            most = likeliest[0][1]
            forward = {key: mass / most for key, mass in likeliest if mass > _NEGLIGIBLE * most}
            steps.append((arcs, reached))

        # Each history hands its posterior back to the arcs that led to it, by their shares.
        total = sum(forward.values())
        backward = {history: mass / total for history, mass in forward.items()}
        found = []
        for arcs, reached in reversed(steps):
            earlier: dict[Ngram, float] = defaultdict(float)
            words: Posteriors = defaultdict(float)
            for history, after, word, mass in arcs:
                if later := backward.get(after):
                    share = later * mass / reached[after]
                    earlier[history] += share
                    words[word] += share
            backward = earlier
            found.append(words)
        return found[:0:-1]
