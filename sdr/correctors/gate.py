"""The step that all methods share: from an edit's evidence to the probability that it helps."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from sdr.correctors.edits import Corrector, Edit, edited
from sdr.correctors.utterances import Utterance
from sdr.correctors.wording import extent
from sdr.language import english
from sdr.language.mixture import Mixture

Scored = tuple[Edit, float]
_GENERAL = Mixture([], [1.0])
MOST_MARGIN = 12.0  # no method is surer than this, whatever it says


@dataclass(frozen=True)
class Gate:
    """A logistic regression on top of the margin. With no weights, the margin alone decides."""

    weights: dict[str, float]
    threshold: float

    def probability(self, edit: Edit) -> float:
        weighed = sum(self.weights.get(name, 0.0) * value for name, value in edit.evidence.items())
        return 0.5 + math.tanh((edit.margin + weighed) / 2) / 2

    def to_json(self) -> dict[str, Any]:
        return {"weights": self.weights, "threshold": self.threshold}

    @classmethod
    def from_json(cls, data: Any) -> "Gate":
        weights = {name: float(weight) for name, weight in data["weights"].items()}
        return cls(weights, float(data["threshold"]))


def described(corrector: Corrector, utterances: list[Utterance]) -> list[list[Edit]]:
    return [
        describe(edits, utterance, corrector)
        for utterance, edits in zip(utterances, corrector.propose(utterances), strict=True)
    ]


def describe(edits: Iterable[Edit], utterance: Utterance, corrector: Corrector) -> list[Edit]:
    """The edits that can be written, with the evidence that does not depend on the method."""
    return [_described(edit, utterance, corrector) for edit in edits if extent(edit, utterance)]


def winners(scored: Iterable[Scored], threshold: float) -> list[Scored]:
    """The likeliest choose first. Neighbours exclude each other, since each was weighed alone."""
    chosen: list[Scored] = []
    for edit, probability in sorted(scored, key=lambda pair: -pair[1]):
        is_free = all(edit.end < other.start or other.end < edit.start for other, _ in chosen)
        if probability >= threshold and is_free:
            chosen.append((edit, probability))
    return sorted(chosen, key=lambda pair: pair[0].start)


def _described(edit: Edit, utterance: Utterance, corrector: Corrector) -> Edit:
    start, end, new = edit[:3]
    tokens, domain = utterance.tokens, corrector.domain
    old, change = tokens[start:end], f"{' '.join(tokens[start:end])} > {' '.join(new)}"
    margin = max(-MOST_MARGIN, min(edit.margin, MOST_MARGIN))
    known = [value for value in utterance.confidences[start:end] if not math.isnan(value)]
    evidence = {
        "bias": 1.0,
        "margin": margin,
        "language": corrector.language.gain(tokens, start, end, new),
        "general English": _GENERAL.gain(tokens, start, end, new),
        "old rarity": -min(map(english.log_probability, old), default=0.0),
        "new rarity": -min(map(english.log_probability, new), default=0.0),
        "terms": len(domain.terms(edited(tokens, [edit]))) - len(domain.terms(tokens)),
        "doubt": 1 - min(known, default=1.0),
        "capitals": any(word[:1].isupper() for word in utterance.words[max(start, 1) : end]),
        "same letters": "".join(old) == "".join(new),
        "whole utterance": len(old) == len(tokens),
        f"size: {min(len(old), 3)} > {min(len(new), 3)}": 1.0,
        f"old: {' '.join(old)}": 1.0,
        f"new: {' '.join(new)}": 1.0,
        f"change: {change}": 1.0,
        f"after {' '.join(tokens[:start][-1:])}: {change}": 1.0,
        f"before {' '.join(tokens[end : end + 1])}: {change}": 1.0,
    }
    return Edit(start, end, new, margin, evidence | edit.evidence)
