"""A linear-chain CRF that labels words true or false, applied from its weights alone."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

Features = dict[str, float]


@dataclass(frozen=True)
class Detector:
    """With two labels, every score and message is one number: the log odds of "true"."""

    weights: dict[str, float]
    transitions: list[list[float]]  # [from][to], where 0 is false and 1 is true

    def score(self, features: Features) -> float:
        weights = self.weights
        return sum([weights[name] * value for name, value in features.items() if name in weights])

    def onward(self, odds: float) -> float:
        """What a word with these odds, given all before it, says of the next."""
        (ff, ft), (tf, tt) = self.transitions
        return _log_sum(ft, tt + odds) - _log_sum(ff, tf + odds)

    def from_later(self, scores: Sequence[float]) -> list[float]:
        """What the words after each say of it."""
        (ff, ft), (tf, tt) = self.transitions
        messages = [0.0]
        for score in scores[:0:-1]:
            odds = score + messages[-1]
            messages.append(_log_sum(tf, tt + odds) - _log_sum(ff, ft + odds))
        return messages[::-1]

    def to_json(self) -> dict[str, Any]:
        return {"weights": self.weights, "transitions": self.transitions}

    @classmethod
    def from_json(cls, data: Any) -> "Detector":
        (ff, ft), (tf, tt) = (map(float, row) for row in data["transitions"])
        return cls({name: float(w) for name, w in data["weights"].items()}, [[ff, ft], [tf, tt]])


def _log_sum(a: float, b: float) -> float:
    return max(a, b) + math.log1p(math.exp(-abs(a - b)))
