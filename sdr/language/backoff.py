"""An n-gram model with back-off, in the form that an ARPA file has."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

Ngram = tuple[str, ...]
START, END = "<s>", "</s>"


def count_ngrams(sentences: Iterable[Sequence[str]], order: int) -> Counter[Ngram]:
    counts: Counter[Ngram] = Counter()
    for sentence in sentences:
        words = (START, *sentence, END)
        for size in range(1, order + 1):
            counts.update(zip(*(words[skip:] for skip in range(size)), strict=False))
    return counts


@dataclass(frozen=True, eq=False)
class BackoffModel:
    logs: dict[Ngram, float]  # natural log of P(last word | the others)
    backoffs: dict[Ngram, float]  # natural log of the weight of the shorter history

    @classmethod
    def from_counts(cls, counts: Mapping[Ngram, float]) -> "BackoffModel":
        """Witten-Bell interpolation, which also takes counts that were cut off or scaled."""
        followers: dict[Ngram, dict[str, float]] = defaultdict(dict)
        for ngram, count in counts.items():
            if count > 0 and ngram[-1] != START:
                followers[ngram[:-1]][ngram[-1]] = count
        model = cls({}, {})
        for history in sorted(followers, key=len):
            seen = followers[history]
            kinds = len(seen) if history else 0
            total = sum(seen.values()) + kinds
            for word, count in seen.items():
                shorter = math.exp(model.log_probability(word, history[1:])) if kinds else 0
                model.logs[*history, word] = math.log((count + kinds * shorter) / total)
            if kinds:
                model.backoffs[history] = math.log(kinds / total)
        return model

    @cached_property
    def order(self) -> int:
        return max(map(len, self.logs), default=1)

    @cached_property
    def words(self) -> list[str]:
        return [ngram[0] for ngram in self.logs if len(ngram) == 1 and ngram[0][0] != "<"]

    def log_probability(self, word: str, history: Ngram) -> float:
        """By the longest n-gram that is listed. Minus infinity for an unknown word."""
        ngram, weight = (*history, word), 0.0
        while (found := self.logs.get(ngram)) is None:
            if len(ngram) == 1:
                return -math.inf
            weight += self.backoffs.get(ngram[:-1], 0.0)
            ngram = ngram[1:]
        return weight + found

    def to_json(self) -> list[dict[str, float]]:
        tables = self.logs, self.backoffs
        return [{" ".join(key): round(log, 4) for key, log in table.items()} for table in tables]

    @classmethod
    def from_json(cls, tables: Any) -> "BackoffModel":
        return cls(
            *({tuple(key.split()): float(log) for key, log in table.items()} for table in tables)
        )
