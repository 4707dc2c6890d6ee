"""What written text says for a name at some places, in plain words."""

from collections import defaultdict

import numpy as np

from sdr.helpers.arrays import Ints, expand, offsets
from sdr.known.knowledge import Knowledge, Source
from sdr.known.surroundings import telling_words
from sdr.known.table import USUAL_SHARE
from sdr.phonetics.alignment import Aligner
from sdr.phonetics.costs import articulatory_costs
from sdr.transcripts.tokens import Tokens

_WORDS_SHOWN = 2
_TELLING = 0.15  # a word's PMI, times its share of the name's passages


def written_reasons(
    known: Knowledge, name: str, tokens: Tokens, starts: Ints, ends: Ints
) -> list[tuple[str, ...]]:
    """Per place. `name` is as the user wrote it."""
    company: dict[int, dict[str, float]] = defaultdict(dict)
    full: dict[int, str] = {}
    fused: dict[int, str] = {}
    in_papers: set[int] = set()
    words, _, rows = telling_words(known.corpus, starts, ends)
    for origin, source in known:
        table = source.table
        own = table.names_only(np.array([table.ids.get(token, 0) for token in tokens]))
        if not own.all():
            continue
        key, others = own[table.counts[own].argmin()], source.ids(words)
        weights = np.prod(table.company(np.full(len(words), key), others), axis=0)
        cells = np.flatnonzero((weights > _TELLING) & ~np.isin(others, own))
        spelled = {word: table.spelling(word) for word in set(others[cells].tolist())}
        for row, word, weight in zip(
            *(c[cells].tolist() for c in (rows, others, weights)), strict=True
        ):
            company[row].setdefault(spelled[word], weight)
        full = _full_names(source, name, own, starts, ends) | full
        if len(own) == 1:
            fused = _run_together(source, name, int(key), starts, ends) | fused
        if origin == "papers":
            homes = source.homes[known.corpus.recording_of(starts)]
            in_papers.update(
                np.flatnonzero(table.at_home(homes, np.full(len(homes), key))).tolist()
            )

    def reasons(row: int) -> tuple[str, ...]:
        usual = [w for w in company[row] if w not in full.get(row, "").split()]
        best = sorted(usual, key=company[row].__getitem__, reverse=True)[:_WORDS_SHOWN]
        found = (
            row in full and f"completes the known name {full[row]}",
            row in fused and row not in full and f"sounds like all of the known name {fused[row]}",
            best and f"{name} is usually spoken of with " + " and ".join(f"'{w}'" for w in best),
            row in in_papers and f"in a recording whose own papers name {name}",
        )
        return tuple(each for each in found if isinstance(each, str))

    return [*map(reasons, range(len(starts)))]


def _full_names(source: Source, name: str, own: Ints, starts: Ints, ends: Ints) -> dict[int, str]:
    table, found = source.table, {}
    before, after = (source.ids(source.corpus.tokens(at)) for at in (starts - 1, ends))
    for row in np.flatnonzero(table.pairs(np.full(len(after), own[-1]), after)[1]).tolist():
        found[row] = f"{name} {table.spelling(after[row])}"
    for row in np.flatnonzero(table.pairs(before, np.full(len(before), own[0]))[1]).tolist():
        found[row] = f"{table.spelling(before[row])} {name}"
    return found


def _run_together(source: Source, name: str, own: int, starts: Ints, ends: Ints) -> dict[int, str]:
    """Where a place sounds more like one of the name's full names than like the name alone."""
    table, corpus = source.table, source.corpus
    sounds, least = {name: table.sound(own)}, USUAL_SHARE * table.counts[own]
    for step, partners in zip((-1, 1), table.partners[own].tolist(), strict=True):
        for other in filter(None, partners):
            if table.joins(*(table.words[w] for w in (own, other)[::step])) >= least:
                full = " ".join((name, table.spelling(other))[::step])
                sounds[full] = b"".join(map(table.sound, (own, other)[::step]))
    heard = corpus.sounds.in_rows(corpus.tokens(expand(starts, ends)[0]), offsets(ends - starts))
    costs = [Aligner(said, articulatory_costs()).distances(heard) for said in sounds.values()]
    closest = np.argmin(costs, axis=0)
    return {row: [*sounds][closest[row]] for row in np.flatnonzero(closest).tolist()}
