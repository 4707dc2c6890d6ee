"""The other known names that could have been said where a search suspects its query."""

import numpy as np
from rapidfuzz import process
from rapidfuzz.distance import Indel

from sdr.helpers.arrays import Floats, Ints, end_to_end, greatest, matching, ranks_within
from sdr.known.knowledge import Source
from sdr.linking.claims import Claims
from sdr.linking.model import NO_CHANCE, Linker
from sdr.linking.phrases import Phrases
from sdr.linking.place_evidence import Sightings

_ALIKE = 0.6  # the share of letters in common
_PER_FORM = 3
_PER_LOG_USE = 0.03  # what being common is worth against being alike


def best_other_name(claims: Claims, linker: Linker) -> Floats:
    """Per claim, the log odds of the likeliest name but its own."""
    rows: list[Ints] = []
    words: list[str] = []
    sounds: dict[str, bytes] = {}
    for origin, source in claims.known:
        if origin != "titles":
            for own, names in _by_spelling(claims, source), *_by_neighbours(claims, source):
                rows.append(own)
                for name in names.tolist():
                    words.append(source.table.words[name])
                    sounds.setdefault(words[-1], source.table.sound(name))
    numbers = {word: number for number, word in enumerate(sounds)}
    wanted, heard = claims.names.tokens, claims.forms.tokens
    pairs = {
        (row, numbers[word])
        for row, word in zip(end_to_end(rows).tolist(), words, strict=True)
        if word not in wanted[claims.name[row]] and word not in heard[claims.form[row]]
    }
    best = np.full(len(claims.name), NO_CHANCE)
    if pairs:
        row, name = np.array(sorted(pairs)).T
        phrases = Phrases([(word,) for word in sounds], [*sounds.values()], claims.known)
        others = Claims(phrases, claims.forms, name, claims.form[row], claims.places.pick(row))
        said = greatest(row, linker.judge(others, Sightings.of(others))["said"])
        best[: len(said)] = said.clip(NO_CHANCE)
    return best


def _by_spelling(claims: Claims, source: Source) -> tuple[Ints, Ints]:
    """Rows of claims, each with a name of the table."""
    forms, (names, texts) = np.unique(claims.form), source.common_names
    heard = [claims.forms.texts[form] for form in forms.tolist()]
    shared = process.cdist(heard, texts, scorer=Indel.normalized_similarity, score_cutoff=_ALIKE)
    form, name = np.nonzero((shared > 0) & (shared < 1))
    worth = shared[form, name] + _PER_LOG_USE * np.log1p(source.timely_counts(names[name]))
    kept = ranks_within(form, -worth) < _PER_FORM
    own, best = forms[form[kept]], names[name[kept]]
    cells, rows = matching(own, claims.form)
    return rows, best[cells]


def _by_neighbours(claims: Claims, source: Source) -> list[tuple[Ints, Ints]]:
    """The usual rest of a neighbour's full name."""
    table, found = source.table, list[tuple[Ints, Ints]]()
    for side, beside in (1, claims.places.starts - 1), (0, claims.places.ends):
        names = table.partners[table.names_only(source.ids(source.corpus.tokens(beside))), side, 0]
        found.append((np.flatnonzero(names), names[names > 0]))
    return found
