"""A syllable noisy channel, followed by semantic templates."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from heapq import nsmallest
from typing import Any

from sdr.correctors.domain import Domain
from sdr.correctors.edits import Edit, differences
from sdr.correctors.noisy_channel import NoisyChannel
from sdr.correctors.ontology import with_ontology
from sdr.correctors.templates import Templates
from sdr.correctors.units import Syllables, Words
from sdr.correctors.utterances import Utterance
from sdr.correctors.viterbi import best_path
from sdr.correctors.word_lattice import WordLattice
from sdr.language.mixture import Mixture
from sdr.transcripts.tokens import Tokens

_MEMBERS_WEIGHED = 5
_LONGEST_EDIT = 8  # words
_DOUBT = 2.0  # nats against any edit: the channel alone would swap homophones for nothing


@dataclass(frozen=True, eq=False)
class ChannelCorrector:
    language: Mixture
    domain: Domain
    units: Words
    channel: NoisyChannel
    templates: Templates | None
    weight: float = 1.0  # of the language model

    def propose(self, utterances: Sequence[Utterance]) -> list[list[Edit]]:
        self.units.sounds.prepare(token for each in utterances for token in each.tokens)
        edits_of = lru_cache(2**14)(self._edits)
        return [edits_of(utterance.tokens) for utterance in utterances]

    def decode(self, tokens: Tokens) -> Tokens:
        """The words W that maximise P(W) P(X | W) P(S | X)."""
        lattice = self._lattice
        return best_path(lattice.arcs(tokens), lattice.lost_words, self.language, self.weight)

    def recover(self, tokens: Tokens) -> Tokens:
        return self.templates.recover(tokens, self._closest) if self.templates else tokens

    def to_json(self) -> dict[str, Any]:
        data = {"units": self.units.name, "channel": self.channel.to_json(), "weight": self.weight}
        if self.templates:
            data["templates"] = {" ".join(each): n for each, n in self.templates.counts.items()}
            data["confusions"] = self.templates.confusions.to_json()
        return data

    @classmethod
    def from_json(cls, data: Any, language: Mixture, domain: Domain) -> "ChannelCorrector":
        units = {kind.name: kind for kind in (Words, Syllables)}[data["units"]]()
        templates = None
        if "templates" in data:
            counts = {tuple(each.split()): int(n) for each, n in data["templates"].items()}
            confusions = NoisyChannel.from_json(data["confusions"])
            templates = Templates(counts, confusions, with_ontology(domain))
        channel = NoisyChannel.from_json(data["channel"], units.likeness)
        return cls(language, domain, units, channel, templates, float(data["weight"]))

    @cached_property
    def _lattice(self) -> WordLattice:
        return WordLattice(self.channel, self.units, self.language)

    def _edits(self, tokens: Tokens) -> list[Edit]:
        decoded = self.decode(tokens)
        recovered = self.recover(decoded)
        by_channel, by_template = differences(tokens, decoded), differences(tokens, recovered)
        edits = []
        for change in dict.fromkeys(by_channel + by_template):
            start, end, new = change
            if max(end - start, len(new)) > _LONGEST_EDIT:
                continue
            old = tokens[start:end]
            cost = self._cost(new, old) - self._cost(old, old)
            evidence = {
                "channel cost": cost,
                "decoded": float(change in by_channel),
                "recovered": float(change in by_template),
            }
            if self.templates:
                evidence["old template"] = self.templates.support(tokens)
                evidence["new template"] = self.templates.support(
                    tokens[:start] + new + tokens[end:]
                )
            gain = self.weight * self.language.gain(tokens, start, end, new)
            edits.append(Edit(start, end, new, (gain - cost - _DOUBT) / 2, evidence))
        return edits

    def _cost(self, said: Tokens, heard: Tokens) -> float:
        return self.channel.distance(self.units.of(said), self.units.of(heard))

    def _closest(self, phrases: list[Tokens], heard: Tokens) -> Tokens:
        """Lexical recovery: the member of a class that the channel best explains the words by."""
        units = self.units
        near = nsmallest(
            _MEMBERS_WEIGHED, phrases, key=lambda p: units.difference(units.of(p), units.of(heard))
        )
        return min(near, key=lambda p: self._cost(p, heard) - self.language.gain((), 0, 0, p))
