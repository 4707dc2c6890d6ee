"""Two-step CRF correction on confusion networks: n-grams first, then long-distance context."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any

from sdr.correctors.context import Semantics, SemanticScore
from sdr.correctors.detection import Detector
from sdr.correctors.domain import Domain
from sdr.correctors.edits import Edit
from sdr.correctors.network import Network
from sdr.correctors.rescoring import Rescoring
from sdr.correctors.utterances import Utterance
from sdr.correctors.widening import Omissions, widened
from sdr.language.mixture import Mixture


@dataclass(frozen=True, eq=False)
class CrfCorrector:
    language: Mixture
    domain: Domain
    rescoring: Rescoring
    steps: list[Detector]
    semantics: Semantics | None  # for the steps after the first
    omissions: Omissions

    def propose(self, utterances: Sequence[Utterance]) -> list[list[Edit]]:
        networks = self.networks(utterances)
        for number, detector in enumerate(self.steps):
            for network, semantic in zip(networks, self.scorers(networks, number), strict=True):
                network.correct(detector, semantic)
        return [list(edits_of(network)) for network in networks]

    def networks(self, utterances: Sequence[Utterance]) -> list[Network]:
        language, domain = self.language, self.domain
        return [
            Network(each, self.rescoring.posteriors(each.slots, language), language, domain)
            for each in (widened(utterance, self.omissions) for utterance in utterances)
        ]

    def scorers(self, networks: Sequence[Network], step: int) -> Sequence[SemanticScore | None]:
        """The context is the text as the step before left it."""
        if not step or self.semantics is None:
            return [None] * len(networks)
        conversations = [network.utterance.conversation for network in networks]
        return [*self.semantics.scorers(conversations, [tuple(n.path) for n in networks])]

    def to_json(self) -> dict[str, Any]:
        return {
            "rescoring": self.rescoring._asdict(),
            "omissions": self.omissions,
            "steps": [detector.to_json() for detector in self.steps],
            "semantics": self.semantics and self.semantics.to_json(),
        }

    @classmethod
    def from_json(cls, data: Any, language: Mixture, domain: Domain) -> "CrfCorrector":
        rescoring = Rescoring(**{name: float(value) for name, value in data["rescoring"].items()})
        semantics = Semantics.from_json(data["semantics"]) if data["semantics"] else None
        omissions = {
            heard: {said: float(share) for said, share in shares.items()}
            for heard, shares in data["omissions"].items()
        }
        steps = [*map(Detector.from_json, data["steps"])]
        return cls(language, domain, rescoring, steps, semantics, omissions)


def edits_of(network: Network) -> Iterator[Edit]:
    """Each run of changed slots is one edit."""
    slots, path = network.utterance.slots, network.path
    heard = [slot.entries[0].word for slot in slots]
    filled = (at for at, word in enumerate(path) if word or heard[at])
    for is_changed, group in groupby(filled, key=lambda at: path[at] != heard[at]):
        run = list(group)
        old, new = (tuple(words[at] for at in run if words[at]) for words in (heard, path))
        if not is_changed or old == new:
            continue
        start = slots[run[0]].token
        if len(new) > len(old) and _is_beside_a_figure(network.utterance, start, start + len(old)):
            continue
        for_new = [network.odds[at][path[at]] for at in run]
        for_old = [network.odds[at][heard[at]] for at in run]
        margin = (sum(for_new) - sum(for_old)) / (2 * len(run))
        evidence = {"least odds": min(for_new), "most odds of the old": max(for_old)}
        yield Edit(start, start + len(old), new, margin, evidence)


def _is_beside_a_figure(utterance: Utterance, start: int, end: int) -> bool:
    """Where another recogniser spells out "$65", its spare words would give "sixty five $65"."""
    neighbours = utterance.tokens[max(start - 1, 0) : start] + utterance.tokens[end : end + 1]
    return any(map(str.isdigit, "".join(neighbours)))
