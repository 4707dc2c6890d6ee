"""From heard units to the words that may have been said, by the channel and a dictionary."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from sdr.correctors.noisy_channel import NoisyChannel, Units
from sdr.correctors.units import Words
from sdr.language.mixture import Mixture
from sdr.transcripts.tokens import Tokens

_SOURCES = 12  # tried for each heard unit or pair of units
_LOST_WORDS = 4  # tried in each gap
_ARCS = 12  # from each place
_MOST_COST = 14.0  # nats in one arc
_MOST_WORDS = 2


class Arc(NamedTuple):
    end: int  # the heard unit after it
    words: Tokens
    cost: float


@dataclass
class _Node:
    children: dict[str, "_Node"] = field(default_factory=dict)
    words: list[str] = field(default_factory=list)


class WordLattice:
    def __init__(self, channel: NoisyChannel, units: Words, language: Mixture) -> None:
        self._channel, self._units, self._language = channel, units, language
        self._root, inventory = _Node(), {}
        units.sounds.prepare(language.own_words)
        for word in language.own_words:
            node = self._root
            for unit in units.of_word(word):
                inventory[unit] = True
                node = node.children.setdefault(unit, _Node())
            node.words.append(word)
        self._neighbours = units.neighbours_among(list(inventory))
        self._sources = lru_cache(2**16)(self._find_sources)
        self._lost = {said[0]: cost for said, cost in self._ranked((), channel.sources[()])}
        lost_words = [
            Arc(0, (word,), cost)
            for unit, cost in self._lost.items()
            for word in self._root.children.get(unit, _Node()).words
        ]
        self.lost_words = sorted(lost_words, key=self._promise)[:_LOST_WORDS]

    def arcs(self, tokens: Tokens) -> list[list[Arc]]:
        """The arcs that begin at each unit. The heard words are always among them."""
        heard = self._units.of(tokens)
        arcs = [self._arcs_from(heard, start) for start in range(len(heard))]
        start = 0
        for token in tokens:
            own = self._units.of_word(token)
            cost = sum(self._channel.cost((unit,), (unit,)) for unit in own)
            kept = Arc(start + len(own), (token,), cost)
            arcs[start] = [kept, *(arc for arc in arcs[start] if arc[:2] != kept[:2])]
            start = kept.end
        return arcs

    def _arcs_from(self, heard: Units, start: int) -> list[Arc]:
        found: dict[tuple[int, Tokens], float] = defaultdict(lambda: _MOST_COST)
        paths: list[tuple[int, _Node, Tokens, float]] = [(start, self._root, (), 0.0)]
        while paths:
            at, node, words, so_far = paths.pop()
            for end in range(at + 1, min(at + 2, len(heard)) + 1):
                for said, step in self._sources(heard[at:end]):
                    if (cost := so_far + step) >= _MOST_COST:
                        break
                    if not said and node is self._root:
                        found[end, ()] = cost
                        continue
                    for reached, before in self._walk(node, said, words):
                        for word in reached.words:
                            key = end, (*before, word)
                            found[key] = min(found[key], cost)
                        if reached.children:
                            paths.append((end, reached, before, cost))
        arcs = (Arc(end, words, cost) for (end, words), cost in found.items())
        return sorted(arcs, key=lambda arc: self._promise(arc) / (arc.end - start))[:_ARCS]

    def _walk(self, node: _Node, said: Units, words: Tokens) -> Iterator[tuple[_Node, Tokens]]:
        """Two units that were heard as one may end a word and begin the next."""
        if not said:
            yield node, words
        elif child := node.children.get(said[0]):
            yield from self._walk(child, said[1:], words)
            if len(said) > 1 and len(words) + 1 < _MOST_WORDS:
                for word in child.words:
                    yield from self._walk(self._root, said[1:], (*words, word))

    def _promise(self, arc: Arc) -> float:
        return arc.cost - sum(self._language.log_probability(word, ()) for word in arc.words)

    def _find_sources(self, heard: Units) -> list[tuple[Units, float]]:
        seen = self._channel.sources.get(heard, [])
        # The likeliest sources are those seen most often, though a rare one may cost less.
        seen = sorted(seen, key=lambda said: -self._channel.counts[said, heard])[:_SOURCES]
        unseen = [heard, *((unit,) for unit in self._neighbours(heard[0]))] * (len(heard) == 1)
        return self._ranked(heard, seen + unseen)

    def _ranked(self, heard: Units, sources: list[Units]) -> list[tuple[Units, float]]:
        costs = {said: self._channel.cost(said, heard) for said in sources}
        return sorted(costs.items(), key=lambda source: source[1])
