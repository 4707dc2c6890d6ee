"""The user's own n-gram models, mixed with general English for what they lack."""

import math
from collections.abc import Iterable, Sequence
from functools import cached_property, lru_cache
from operator import mul
from typing import Any

import numpy as np

from sdr.language import english
from sdr.language.backoff import END, START, BackoffModel, Ngram

_CACHED = 2**19  # look-ups
_LEAST_WEIGHT = 0.01
_ROUNDS = 20


class Mixture:
    """`weights` has one entry for each model, and a last for general English."""

    def __init__(self, models: Sequence[BackoffModel], weights: Sequence[float]) -> None:
        if len(weights) != len(models) + 1 or min(weights) <= 0:
            raise ValueError("a mixture needs a positive weight for each part")
        self.models, self.weights = list(models), list(weights)
        self.order = max([3, *(model.order for model in models)])
        self.log_probability = lru_cache(_CACHED)(self._log_probability)
        self._score = lru_cache(2**8)(self._sum_of_logs)  # rivals are compared with the same words

    @cached_property
    def own_words(self) -> list[str]:
        return list(dict.fromkeys(word for model in self.models for word in model.words))

    def probabilities(self, word: str, history: Ngram) -> list[float]:
        """By each part, before weighing."""
        general = english.log_probability(word, *history[:-3:-1])
        own = [math.exp(model.log_probability(word, history)) for model in self.models]
        return [*own, math.exp(general)]

    def gain(self, sentence: Ngram, start: int, end: int, new: Ngram) -> float:
        """How much likelier the sentence is, in nats, with `new` for its words [start, end)."""
        reach = self.order - 1
        before = (START, *sentence[:start])[-reach:]
        after = (*sentence[end : end + reach], END)[:reach]
        return self._score(new + after, before) - self._score(sentence[start:end] + after, before)

    def fitted_weights(self, held_out: Iterable[Ngram]) -> list[float]:
        """The weights under which some unseen sentences are likeliest, by EM."""
        rows = [
            self.probabilities(word, (START, *sentence[:at])[1 - self.order :])
            for sentence in held_out
            for at, word in enumerate((*sentence, END))
        ]
        weights = np.array(self.weights)
        for _ in range(_ROUNDS if rows else 0):
            shares = weights * np.array(rows)
            weights = (shares / shares.sum(axis=1, keepdims=True)).mean(axis=0).clip(_LEAST_WEIGHT)
        return [float(weight) for weight in weights / weights.sum()]

    def to_json(self) -> dict[str, Any]:
        return {"models": [model.to_json() for model in self.models], "weights": self.weights}

    @classmethod
    def from_json(cls, data: Any) -> "Mixture":
        return cls([*map(BackoffModel.from_json, data["models"])], [*map(float, data["weights"])])

    def _log_probability(self, word: str, history: Ngram) -> float:
        return math.log(sum(map(mul, self.weights, self.probabilities(word, history))))

    def _sum_of_logs(self, words: Ngram, history: Ngram) -> float:
        total = 0.0
        for word in words:
            total += self.log_probability(word, history)
            history = (*history, word)[1 - self.order :]
        return total
