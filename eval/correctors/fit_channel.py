"""Fit `channel`: align units by edit distance and count, then collect the templates."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise

from sdr.correctors.channel import ChannelCorrector
from sdr.correctors.domain import Domain
from sdr.correctors.edits import stretches
from sdr.correctors.noisy_channel import (
    FERTILITY_TWO,
    ONE_TO_ONE,
    Chunk,
    NoisyChannel,
    Units,
    cheapest_chunks,
)
from sdr.correctors.ontology import with_ontology
from sdr.correctors.templates import LONGEST_PATTERN, Templates, pattern_of
from sdr.correctors.units import Syllables, Words
from sdr.eval.correctors.knowledge import Knowledge
from sdr.eval.correctors.pairs import Pair

_LONGEST_ERROR = 24  # units; a longer stretch is lost speech, and slow to align
_FERTILE = 0.25  # phones: two units for one must fit better than a match beside a gap


def fit_channel(
    pairs: Sequence[Pair],
    knowledge: Knowledge,
    kind: type[Words] = Syllables,
    fertility: int = 2,
    templates: bool = True,
) -> ChannelCorrector:
    units = kind(knowledge.sounds)
    units.sounds.prepare(word for pair in pairs for word in pair.said + pair.heard.tokens)
    counts = count_chunks(
        ((units.of(said), units.of(heard)) for pair in pairs for said, heard in pair.stretches()),
        FERTILITY_TWO if fertility == 2 else ONE_TO_ONE,
        lambda said, heard: units.difference(said, heard) + _FERTILE * (len(said + heard) > 2),
    )
    merged = {said for said, _ in counts if len(said) == 2}
    pairs_said = Counter(b for pair in pairs for b in pairwise(units.of(pair.said)) if b in merged)
    return ChannelCorrector(
        knowledge.language(pairs),
        knowledge.domain,
        units,
        NoisyChannel(counts, dict(pairs_said.items()), units.likeness),
        _templates(pairs, with_ontology(knowledge.domain)) if templates else None,
    )


def count_chunks(
    runs: Iterable[Chunk],
    shapes: tuple[tuple[int, int], ...],
    cost: Callable[[Units, Units], float],
) -> Counter[Chunk]:
    counts: Counter[Chunk] = Counter()
    for said, heard in runs:
        if said == heard:
            counts.update(((unit,), (unit,)) for unit in said)
        elif max(len(said), len(heard)) <= _LONGEST_ERROR:
            counts.update(cheapest_chunks(said, heard, shapes, cost)[1])
    return counts


def _templates(pairs: Sequence[Pair], dictionary: Domain) -> Templates:
    patterns = [
        (pattern_of(pair.said, dictionary)[0], pattern_of(pair.heard.tokens, dictionary)[0])
        for pair in pairs
    ]
    runs = (
        (said[start:end], run)
        for said, heard in patterns
        for _, start, end, run in stretches(said, heard)
    )
    confusions = count_chunks(runs, ONE_TO_ONE, lambda said, heard: float(said != heard))
    counts = Counter(said for said, _ in patterns if 0 < len(said) <= LONGEST_PATTERN)
    return Templates(counts, NoisyChannel(confusions, {}), dictionary)
