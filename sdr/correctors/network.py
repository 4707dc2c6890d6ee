"""One utterance's confusion network while it is being corrected, and the features of its words."""

import math
from collections.abc import Iterator
from itertools import islice

from sdr.correctors.context import SemanticScore
from sdr.correctors.detection import Detector, Features
from sdr.correctors.domain import Domain
from sdr.correctors.rescoring import Posteriors
from sdr.correctors.utterances import Utterance
from sdr.language.backoff import END, START
from sdr.language.mixture import Mixture
from sdr.transcripts.tokens import Tokens

CANDIDATES = 3  # the paper's first, second and third words
_LEAST_POSTERIOR = 0.002
_MOST_ODDS = 10.0


class Network:
    """`path` holds the present word of each slot, or "". `odds` says how sure each one is."""

    def __init__(
        self, utterance: Utterance, posteriors: list[Posteriors], language: Mixture, domain: Domain
    ) -> None:
        self.utterance, self._language, self._domain = utterance, language, domain
        self._posteriors = posteriors
        self.path = [max(words, key=words.__getitem__) for words in posteriors]
        self.odds: dict[int, dict[str, float]] = {}  # only for slots that leave a choice
        for at, (slot, words) in enumerate(zip(utterance.slots, posteriors, strict=True)):
            ranked = sorted(words, key=words.__getitem__, reverse=True)[:CANDIDATES]
            likely = [word for word in ranked if words[word] >= _LEAST_POSTERIOR]
            if len(candidates := dict.fromkeys([*likely, slot.entries[0].word])) > 1:
                self.odds[at] = {word: _log_odds(words[word]) for word in candidates}

    def candidates(self, at: int) -> list[str]:
        """The present word, then the others, likeliest first."""
        odds = self.odds[at]
        return sorted(odds, key=lambda word: (word != self.path[at], -odds[word]))

    def correct(self, detector: Detector, semantic: SemanticScore | None) -> None:
        """In order of time, replace each word that is labelled false by its best rival."""
        present = [detector.score(self.features(at, semantic)[self.path[at]]) for at in self.odds]
        from_earlier = 0.0
        for at, from_later in zip(self.odds, detector.from_later(present), strict=False):
            features = self.features(at, semantic)
            odds = {
                word: detector.score(features[word]) + from_earlier + from_later
                for word in features
            }
            if odds[self.path[at]] < 0:
                self.path[at] = max(odds, key=odds.__getitem__)
            self.odds[at] = odds
            from_earlier = detector.onward(odds[self.path[at]] - from_later)

    def features(self, at: int, semantic: SemanticScore | None) -> dict[str, Features]:
        """Of each candidate for a slot, among the present words of the others."""
        left = (START, START, *reversed([*self._words(range(at - 1, -1, -1))]))[-2:]
        right = (*self._words(range(at + 1, len(self.path))), END, END)[:2]
        entries = {entry.word: entry for entry in self.utterance.slots[at].entries}
        candidates, heard = self.candidates(at), next(iter(entries))
        fits = {word: self._fit(left, word, right) for word in candidates}
        best = max(self._posteriors[at].values()), entries[heard].posterior
        sureness = [round(_log_odds(posterior)) for posterior in best]
        suits = {word: semantic(word, at) if semantic else None for word in candidates}
        repeats = {w: fit and (min(fit.before, 2), min(fit.after, 2)) for w, fit in suits.items()}
        found = {}
        for rank, word in enumerate(candidates):
            rival = candidates[0 if rank else 1]
            others = [other for other in candidates if other != word]
            measures = {
                "confidence": _log_odds(entries[word].posterior),
                "rescored": _log_odds(self._posteriors[at][word]),
                "language": _bounded(fits[word] - max(fits[other] for other in others)),
            }
            if fit := suits[word]:
                measures["semantic"] = 10 * fit.score
            kind = "word" if word else "none"
            names = [
                *_ngrams("word", left, word or f"-{rival}", right),
                *(f"{name} {kind} {round(value)}" for name, value in measures.items()),
                f"rank {rank} {kind} {word == heard} {bool(heard)} {bool(rival)}",
                f"against {word} {rival}",
                f"heard {word} {heard}",
                f"voters {kind} {entries[word].voters} {entries[rival].voters}",
                f"class {left[1]} {self._class(word)} {self._class(rival)}",
                f"class {self._class(word)} {self._class(rival)} {right[0]}",
                f"slot {kind} {sureness}",
            ]
            if semantic:
                names += [
                    f"repeats {kind} {repeats[word]} {repeats[rival]}",
                    f"repeats {self._class(word)} {repeats[word]}",
                    f"rival repeats {self._class(rival)} {repeats[rival]}",
                ]
            found[word] = dict.fromkeys(names, 1.0) | {k: v / 2 for k, v in measures.items()}
        return found

    def _words(self, slots: range) -> Iterator[str]:
        return islice(filter(None, map(self.path.__getitem__, slots)), 2)

    def _fit(self, left: Tokens, word: str, right: Tokens) -> float:
        words = (*left, word, *right) if word else (*left, *right)
        return sum(
            self._language.log_probability(words[at], words[at - 2 : at])
            for at in range(2, len(words))
            if words[at - 1] != END
        )

    def _class(self, word: str) -> str:
        return self._domain.classes.get((word,), "word" if word else "none")


def _ngrams(name: str, left: Tokens, word: str, right: Tokens) -> list[str]:
    words = (*left, word, *right)
    spans = (2, 3), (1, 3), (2, 4), (0, 3), (1, 4), (2, 5)
    return [f"{name} {start} {' '.join(words[start:end])}" for start, end in spans]


def _log_odds(probability: float) -> float:
    return _bounded(math.log(max(probability, 1e-9) / max(1 - probability, 1e-9)))


def _bounded(odds: float) -> float:
    return max(-_MOST_ODDS, min(odds, _MOST_ODDS))
