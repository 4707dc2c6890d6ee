"""How well the words around a place fit a name's context list, and the heard form's."""

import numpy as np

from sdr.helpers.arrays import Floats, Ints, expand, numbered, offsets
from sdr.index.corpus.corpus import Corpus
from sdr.known.knowledge import Source
from sdr.known.surroundings import are_names, names_in_story, telling_words
from sdr.linking.claims import Claims
from sdr.repair.neural_net import Features

_CLOSE = 12  # tokens on each side
_FAMOUS = 20  # uses in world news


def company_evidence(claims: Claims) -> Features:
    corpus = claims.known.corpus
    _, firsts, place = np.unique(numbered(claims.places.starts, claims.places.ends), True, True)
    words, distances, rows = telling_words(
        corpus, claims.places.starts[firsts], claims.places.ends[firsts]
    )
    cells, owners = _cells_of(place, rows)
    about = Features()
    own = claims.names, claims.names.key[claims.name], cells, owners
    heard = claims.forms, claims.forms.key[claims.form[firsts]], np.arange(len(rows)), rows
    sides = [("", own, np.arange(len(place))), ("heard_", heard, place)]
    is_as_heard = claims.names is claims.forms
    for who, (phrases, key, at, owner), spread in sides[is_as_heard:]:
        fits = np.zeros((4, len(key)))
        for origin, source in claims.known:
            ids = phrases.table_ids[origin][key]
            fits = np.maximum(fits, _fit(source, ids, source.ids(words)[at], distances[at], owner))
        for label, values in zip(
            ("company", "close_company", "usual_company", "peak"), fits, strict=True
        ):
            about[who + label] = values[spread]
        close = np.flatnonzero(distances[at] <= corpus.window // 2)
        fit = _fit_in_archive(corpus, phrases.ids[key], words[at[close]], owner[close], bool(who))
        about[f"{who}archive_company"] = fit[spread]
    if is_as_heard:
        about |= {key.removeprefix("heard_"): values for key, values in about.items()}
    # Where the names around are unknown, this one is likely a private person's too.
    is_named = are_names(corpus, words)
    uses = sum((s.table.counts[s.ids(words)] for o, s in claims.known if o == "world"), 0 * words)
    named, famous = (
        np.bincount(rows, is_named & own, len(firsts)) for own in (True, uses >= _FAMOUS)
    )
    about["famous_around"], about["obscure_around"] = np.sqrt((famous, named - famous))[:, place]
    return about if is_as_heard else about | _in_story(claims, firsts, place)


def usual_company(claims: Claims) -> Floats:
    """That one piece of the evidence, which is quick enough to sift claims by."""
    _, firsts, place = np.unique(numbered(claims.places.starts, claims.places.ends), True, True)
    places, best = claims.places.pick(firsts), np.zeros(len(place))
    words, distances, rows = telling_words(claims.known.corpus, places.starts, places.ends)
    cells, owners = _cells_of(place, rows)
    for origin, source in claims.known:
        own = claims.names.table_ids[origin][claims.names.key[claims.name]]
        fits = _fit(source, own, source.ids(words)[cells], distances[cells], owners)
        best = np.maximum(best, fits[2])
    return best


def _cells_of(place: Ints, rows: Ints) -> tuple[Ints, Ints]:
    """From words per distinct place, in order of their `rows`, to words per claim."""
    bounds = offsets(np.bincount(rows, minlength=place.max(initial=0) + 1))
    return expand(bounds[place], bounds[place + 1])


def _in_story(claims: Claims, firsts: Ints, place: Ints) -> Features:
    """`firsts` has a claim for each distinct place, and `place` says which each claim is at."""
    places, about = claims.places.pick(firsts), Features()
    words, distances, rows = names_in_story(claims.known.corpus, places.starts, places.ends)
    cells, owners = _cells_of(place, rows)
    fits, heard = np.zeros((4, len(place))), np.zeros((4, len(firsts)))
    for origin, source in claims.known:
        ids, names, forms = source.ids(words), claims.names, claims.forms
        own = names.table_ids[origin][names.key[claims.name]]
        fits = np.maximum(fits, _fit(source, own, ids[cells], distances[cells], owners))
        own = forms.table_ids[origin][forms.key[claims.form[firsts]]]
        heard = np.maximum(heard, _fit(source, own, ids, distances, rows))
    for who, own_fits in ("", fits), ("heard_", heard[:, place]):
        about[f"{who}story"], _, about[f"{who}usual_story"], _ = own_fits
    return about


def _fit(source: Source, names: Ints, words: Ints, distances: Ints, owners: Ints) -> Floats:
    rows = np.flatnonzero((source.table.names_only(names) > 0)[owners] & (words > 0))
    pmi, shares = source.table.company(names[owners[rows]], words[rows])
    listed = np.flatnonzero(pmi)
    pmi, shares, rows = pmi[listed], shares[listed], rows[listed]
    owners, is_close = owners[rows], distances[rows] <= _CLOSE
    sums = [np.bincount(owners, each, len(names)) for each in (pmi, pmi * is_close, pmi * shares)]
    peak = np.zeros(len(names))
    np.maximum.at(peak, owners, pmi * np.sqrt(shares))
    return np.array([*np.sqrt(sums), peak])


def _fit_in_archive(corpus: Corpus, own: Ints, words: Ints, owners: Ints, is_there: bool) -> Floats:
    """The same from the archive's own counts, less this very place if the word stands there."""
    rows = np.flatnonzero((corpus.counts[own] > is_there)[owners])
    first, second = own[owners[rows]], words[rows]
    together = np.maximum(corpus.near_counts(first, second, corpus.window) - is_there, 0)
    by_chance = 1.0 * corpus.counts[first] * corpus.counts[second] * corpus.window / corpus.size
    lift = np.log((together + 0.3) / (by_chance + 0.3)) * (first != second)
    return np.arcsinh(np.bincount(owners[rows], lift, len(own)))
