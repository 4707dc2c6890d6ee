"""Post-editing by n-gram counts: look up, spell anew, choose by context."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import Any

from rapidfuzz.distance import Levenshtein

from sdr.correctors.domain import Domain
from sdr.correctors.edits import Edit
from sdr.correctors.sounds import Sounds
from sdr.correctors.spelling import BigramIndex
from sdr.correctors.utterances import Utterance
from sdr.language import english
from sdr.language.mixture import Mixture
from sdr.phonetics.dictionary import dictionary_words
from sdr.transcripts.tokens import Tokens

ORDER = 5
_KEPT = 2  # candidates for one word that go on to the gate
_LEAST_GAIN = 0.0
# Nats that the context must make up. They decide alone in a model that had no references.
_PER_PHONE = 2.0
_NON_WORD = 10.5  # most words that general English lacks are jargon, and right
_REAL_WORD = 20.0
_NAME = 6.0


@dataclass(frozen=True, eq=False)
class NgramCorrector:
    language: Mixture
    domain: Domain
    real_words: bool = True  # also doubt words that exist
    boundaries: bool = True  # also split and join words
    sounds: Sounds = field(default_factory=Sounds)

    def propose(self, utterances: Sequence[Utterance]) -> list[list[Edit]]:
        heard = dict.fromkeys(token for utterance in utterances for token in utterance.tokens)
        candidates = {word: self._candidates(word) for word in heard}
        self.sounds.prepare([*heard, *(w for c in candidates.values() for new in c for w in new)])
        uses: dict[str, Counter[str]] = defaultdict(Counter)
        for utterance in utterances:
            uses[utterance.conversation].update(utterance.tokens)
        return [list(self._edits(each, candidates, uses[each.conversation])) for each in utterances]

    def is_word(self, token: str) -> bool:
        """Detection: a token without a unigram count is an error."""
        return token in self._own_words or english.log_probability(token) > english.UNKNOWN

    def to_json(self) -> dict[str, Any]:
        return {"real_words": self.real_words, "boundaries": self.boundaries}

    @classmethod
    def from_json(cls, data: Any, language: Mixture, domain: Domain) -> "NgramCorrector":
        return cls(language, domain, bool(data["real_words"]), bool(data["boundaries"]))

    def _candidates(self, word: str) -> list[Tokens]:
        if not _is_spelled(word) or (self.is_word(word) and not self.real_words):
            return []
        # The user's words have a list of their own: general English would crowd them out.
        spellings = self._own_index.candidates(word)
        if not self.is_word(word) or not self._own_words:
            spellings += _english_index().candidates(word)
        splits = [(word[:cut], word[cut:]) for cut in range(1, len(word)) if self.boundaries]
        return [
            *((spelling,) for spelling in dict.fromkeys(spellings)),
            *(split for split in splits if all(map(self._stands_alone, split))),
        ]

    def _stands_alone(self, part: str) -> bool:
        """General English lists every letter, and would spell out any acronym."""
        return self.is_word(part) and (len(part) > 1 or part in "ai" or part in self._own_words)

    def _edits(
        self, utterance: Utterance, candidates: dict[str, list[Tokens]], uses: Counter[str]
    ) -> Iterator[Edit]:
        tokens = utterance.tokens
        for at, token in enumerate(tokens):
            choices = [(at + 1, new) for new in candidates[token]]
            joined = "".join(tokens[at : at + 2])
            if self.boundaries and joined != token and _is_spelled(joined) and self.is_word(joined):
                choices.append((at + 2, (joined,)))
            edits = [
                self._edit(utterance, at, end, new, gain, uses)
                for end, new in choices
                if (gain := self.language.gain(tokens, at, end, new)) > _LEAST_GAIN
            ]
            yield from sorted(edits, key=lambda edit: -edit.margin)[:_KEPT]

    def _edit(
        self,
        utterance: Utterance,
        start: int,
        end: int,
        new: Tokens,
        gain: float,
        uses: Counter[str],
    ) -> Edit:
        old = utterance.tokens[start:end]
        phones = Levenshtein.distance(self.sounds.of(old), self.sounds.of(new))
        # What a recogniser writes again and again is in its vocabulary, however new a word.
        is_real = all(self.is_word(token) or uses[token] > 1 for token in old)
        is_name = not utterance.words[start].islower() and not all(
            map(str.isupper, utterance.words)
        )
        doubt = (_REAL_WORD if is_real else _NON_WORD) + _PER_PHONE * phones + _NAME * is_name
        evidence = {
            "phones changed": float(phones),
            "share of phones changed": phones / max(len(self.sounds.of(old)), 1),
            "non-word": float(not is_real),
        }
        return Edit(start, end, new, (gain - doubt) / 2, evidence)

    @cached_property
    def _own_words(self) -> set[str]:
        return set(self.language.own_words)

    @cached_property
    def _own_index(self) -> BigramIndex:
        words = filter(_is_spelled, self.language.own_words)
        return BigramIndex(sorted(words, key=lambda w: -self.language.log_probability(w, ())))


def _is_spelled(token: str) -> bool:
    return token.isascii() and token.replace("'", "").isalpha()


@cache
def _english_index() -> BigramIndex:
    words = (word for word in dictionary_words() if _is_spelled(word) and word.strip("'") == word)
    logs = {word: log for word in words if (log := english.log_probability(word)) > english.UNKNOWN}
    return BigramIndex(sorted(logs, key=lambda word: -logs[word]))
