"""Repair by phone posteriors (Kopparapu and Anantaram): words outside the domain become its own."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from sdr.correctors.domain import Domain
from sdr.correctors.edits import Edit
from sdr.correctors.phone_lattice import PhoneLattice
from sdr.correctors.sounds import Sounds
from sdr.correctors.utterances import Utterance
from sdr.language.mixture import Mixture
from sdr.phonetics.confusions import PhonePosteriors
from sdr.phonetics.phones import PHONES
from sdr.transcripts.tokens import Tokens

_LONGEST_SPAN = 3  # words
_FOUND = 8  # entries for one span that the language model compares
_KEPT = 2
_FREE_PER_PHONE = 2.0  # nats: a long word is still recognisable after more changes
_LEAST_MARGIN = -4.0


@dataclass(frozen=True, eq=False)
class PhoneCorrector:
    language: Mixture
    domain: Domain
    posteriors: PhonePosteriors
    lexicon: list[Tokens]  # the domain's words and phrases
    unreliable: frozenset[str]  # its words that the recogniser mostly writes by mistake
    sounds: Sounds = field(default_factory=Sounds)

    def propose(self, utterances: Sequence[Utterance]) -> list[list[Edit]]:
        texts = [*self.lexicon, *(utterance.tokens for utterance in utterances)]
        self.sounds.prepare(word for text in texts for word in text)
        lexicon = {e: self.sounds.of(e) for e in self.lexicon if all(map(self.sounds.get, e))}
        lattice = PhoneLattice(self.posteriors, lexicon)

        @lru_cache(64)
        def state(span: Tokens) -> Any:
            before = state(span[:-1]) if len(span) > 1 else lattice.start
            return lattice.advance(before, self.sounds[span[-1]])

        @lru_cache(2**16)
        def found(span: Tokens) -> list[tuple[Tokens, float]]:
            return list(lattice.entries(state(span), _FOUND))

        proposed = []
        for utterance in utterances:
            tokens, edits = utterance.tokens, []
            for start, end in self._doubted_spans(tokens):
                edits += self._edits(tokens, start, end, found(tokens[start:end]))
            proposed.append(edits)
        return proposed

    def to_json(self) -> dict[str, Any]:
        return {
            "confusions": self.posteriors.counts.tolist(),
            "lexicon": [" ".join(entry) for entry in self.lexicon],
            "unreliable": sorted(self.unreliable),
        }

    @classmethod
    def from_json(cls, data: Any, language: Mixture, domain: Domain) -> "PhoneCorrector":
        counts = np.array(data["confusions"], float).reshape(len(PHONES) + 1, len(PHONES) + 1)
        lexicon = [tuple(entry.split()) for entry in data["lexicon"]]
        return cls(
            language, domain, PhonePosteriors(counts), lexicon, frozenset(data["unreliable"])
        )

    @cached_property
    def _trusted(self) -> set[str]:
        return {word for entry in self.lexicon for word in entry} - self.unreliable

    def _doubted_spans(self, tokens: Tokens) -> Iterator[tuple[int, int]]:
        """A word outside the domain, alone and with its neighbours: errors spread across words."""
        for start in range(len(tokens)):
            for end in range(start + 1, min(start + _LONGEST_SPAN, len(tokens)) + 1):
                if not self.sounds[tokens[end - 1]]:
                    break
                if not self._trusted.issuperset(tokens[start:end]):
                    yield start, end

    def _edits(
        self, tokens: Tokens, start: int, end: int, found: list[tuple[Tokens, float]]
    ) -> list[Edit]:
        old, edits = tokens[start:end], []
        phones = len(self.sounds.of(old))
        for new, cost in found:
            if new[0] == old[0] and new[-1] == old[-1]:
                continue
            if min(len(old), len(new)) > 1 and (new[0] == old[0] or new[-1] == old[-1]):
                continue  # a shorter span offers the same
            gain = self.language.gain(tokens, start, end, new)
            margin = (gain - cost + _FREE_PER_PHONE * (phones - 6)) / 2
            evidence = {
                "lattice cost": cost,
                "lattice cost per phone": cost / phones,
                "trusted words": float(len(self._trusted.intersection(old))),
                "unreliable": float(not self.unreliable.isdisjoint(old)),
            }
            if margin > _LEAST_MARGIN:
                edits.append(Edit(start, end, new, margin, evidence))
        return sorted(edits, key=lambda edit: -edit.margin)[:_KEPT]
