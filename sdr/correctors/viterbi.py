"""The best path through a word lattice under a trigram model."""

from collections.abc import Sequence
from typing import NamedTuple, Optional

from sdr.correctors.word_lattice import Arc
from sdr.language.backoff import END, START, Ngram
from sdr.language.mixture import Mixture
from sdr.transcripts.tokens import Tokens

_BEAM = 6  # histories at each place
_BEAM_WIDTH = 9.0  # nats


class _Path(NamedTuple):
    cost: float
    words: Tokens  # of its last arc
    before: Optional["_Path"]


def best_path(
    arcs: Sequence[Sequence[Arc]], lost_words: Sequence[Arc], language: Mixture, weight: float
) -> Tokens:
    """`lost_words` may stand in any gap. `weight` is that of the language model."""
    places: list[dict[Ngram, _Path]] = [{} for _ in range(len(arcs) + 1)]
    places[0][START,] = _Path(0.0, (), None)
    log_probability = language.log_probability

    def extend(history: Ngram, path: _Path, arc: Arc, reached: dict[Ngram, _Path]) -> None:
        cost = path.cost + arc.cost
        for word in arc.words:
            cost -= weight * log_probability(word, history)
            history = history[-1], word
        if history not in reached or cost < reached[history].cost:
            reached[history] = _Path(cost, arc.words, path)

    final: dict[Ngram, _Path] = {}
    for paths, leaving in zip(places, [*arcs, [Arc(0, (END,), 0.0)]], strict=True):
        for history, path in _likeliest(paths)[:2]:
            for arc in lost_words:
                extend(history, path, arc, paths)
        for history, path in _likeliest(paths):
            for arc in leaving:
                extend(history, path, arc, places[arc.end] if arc.end else final)
    words: list[str] = []
    step = _likeliest(final)[0][1].before
    while step:
        words += reversed(step.words)
        step = step.before
    return tuple(reversed(words))


def _likeliest(paths: dict[Ngram, _Path]) -> list[tuple[Ngram, _Path]]:
    ranked = sorted(paths.items(), key=lambda item: item[1].cost)[:_BEAM]
    return [item for item in ranked if item[1].cost < ranked[0][1].cost + _BEAM_WIDTH]
