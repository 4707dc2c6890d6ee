"""Evidence about each link from all the others: its rivals, and the rest of the archive."""

from dataclasses import replace

import numpy as np
from rapidfuzz.distance import Indel

from sdr.helpers.arrays import Floats, Ints, changes, expand, greatest, means, numbered
from sdr.helpers.packed_texts import places_of, texts_at
from sdr.index.corpus.corpus import Corpus
from sdr.linking.links import Links
from sdr.repair.neural_net import Features, probability
from sdr.repair.target import Places

_NO_CHANCE = -8.0  # log odds
_IN_THE_RUNNING = -2.0
_ONE_NAME = 0.8  # the share of letters in common


def rivalry(links: Links, recordings: Ints) -> Features:
    """For each claim that is not `is_as_heard`: its rivals, and what speaks for it elsewhere.

    It counts no recordings, since the references cover only small archives.
    """
    heard, own = links.pick(links.is_as_heard), links.pick(~links.is_as_heard)
    recordings, said = recordings[~links.is_as_heard], own.said.clip(_NO_CHANCE)
    chance = probability(said)
    pair = numbered(own.forms, own.names, own.is_namesake)
    here, named_here = numbered(recordings, pair), numbered(recordings, own.names, own.is_namesake)
    firsts = np.unique(here, return_index=True)[1]
    best_here = greatest(here, chance)
    # A recording counts once, however often it has the form.
    mean_here = means(here, said)
    distinct = np.unique(pair, return_index=True)[1]
    mean_anywhere = means(pair[firsts], mean_here)
    return {
        "said": said,
        "full_name": own.full_name,
        "company": own.company,
        "full_name_in_archive": greatest(pair, own.full_name)[pair],
        "the_other_way": _the_other_way(own.pick(distinct), mean_anywhere)[pair],
        "same": own.same.clip(_NO_CHANCE),
        "is_known": own.is_known,
        "is_namesake": own.is_namesake,
        "fame": own.fame,
        "words": own.ends - own.starts,
        "doubt": _at(heard.starts, heard.said, own.places.positions()).max(1, initial=_NO_CHANCE),
        "best_rival": _best_rival(own.places, said),
        "mean_in_recording": mean_here[here],
        "best_in_recording": greatest(here, said)[here],
        "places_in_recording": np.log(np.bincount(here)[here]),
        "other_forms_in_recording": np.sqrt(
            np.abs(np.bincount(named_here[firsts], best_here)[named_here] - best_here[here])
        ),
        "mean_in_archive": mean_anywhere[pair],
        "best_in_archive": greatest(pair, said)[pair],
    }


def _the_other_way(pairs: Links, said: Floats) -> Floats:
    """Per pair, the log odds of the claim that its name is the mishearing, and its form right."""
    size = len(pairs.texts)
    return _at(pairs.forms * size + pairs.names, said, pairs.names * size + pairs.forms)


def second_doubts(links: Links, recordings: Ints) -> Features:
    """For each word as heard: what is claimed in its place, and how else it seems to be written."""
    heard, claims = links.pick(links.is_as_heard), links.pick(~links.is_as_heard)
    doubt, size = heard.said.clip(_NO_CHANCE), len(links.texts)
    here = numbered(recordings[links.is_as_heard], heard.forms)
    uses = np.bincount(heard.forms, minlength=size)
    spread = np.bincount(heard.forms[np.unique(here, return_index=True)[1]], minlength=size)
    about = {
        "doubt": doubt,
        "fame": heard.fame,
        "uses": np.log(uses[heard.forms]),
        "recordings": np.log(spread[heard.forms]),
    }
    positions, rows = expand(claims.starts, claims.ends)
    for key, odds in ("said", claims.said), ("same", claims.same):
        about[key] = _at(positions, odds[rows], heard.starts)
    for key in "doubt", "said", "same":
        about[f"{key}_in_recording"] = means(here, about[key])[here]
        about[f"{key}_in_archive"] = means(heard.forms, about[key])[heard.forms]
    # A name that the recogniser spells in many ways is seldom spelled right.
    same = probability(claims.same)
    is_uncertain = np.bincount(heard.forms, probability(doubt), size) / np.maximum(uses, 1)
    for key, own, other in (
        ("into", claims.names, claims.forms),
        ("out", claims.forms, claims.names),
    ):
        about[f"places_{key}"] = np.log1p(np.bincount(own, same, size))[heard.forms]
        about[f"share_{key}"] = np.sqrt(
            np.bincount(own, same, size)[heard.forms] / uses[heard.forms]
        ).clip(0, 3)
        about[f"doubt_{key}"] = np.log1p(np.bincount(own, same * is_uncertain[other], size))[
            heard.forms
        ]
        about[f"uses_{key}"] = greatest(
            np.append(own, size), np.append(same * np.log1p(uses[other]), 0)
        ).clip(0)[heard.forms]
    for key, step in ("left", -1), ("right", 1):
        about[f"{key}_doubt"] = _at(heard.starts, doubt, heard.starts + step)
    return about


def _at(positions: Ints, log_odds: Floats, wanted: Ints) -> Floats:
    """The greatest of the log odds at each wanted position."""
    held, place = np.unique(positions, return_inverse=True)
    rows = held.searchsorted(wanted)
    is_there = np.append(held, -1)[rows] == wanted
    best = np.append(greatest(place, log_odds), 0)[rows]
    return np.where(is_there, best.clip(_NO_CHANCE), _NO_CHANCE)


def _best_rival(places: Places, said: Floats) -> Floats:
    """The log odds of the likeliest other claim on any of each claim's words."""
    positions, rows = expand(places.starts, places.ends)
    order = np.lexsort((-said[rows], positions))
    positions, rows = np.append(positions[order], -1), np.append(rows[order], 0)
    best = positions[:-1].searchsorted(positions[:-1])
    other = best + (best == np.arange(len(best)))
    is_there = positions[other] == positions[:-1]
    return greatest(rows[:-1], np.where(is_there, np.append(said, 0)[rows[other]], _NO_CHANCE))


def with_one_spelling(links: Links, corpus: Corpus) -> Links:
    """Where two spellings of a name are both likely, the one that the archive favours is taken."""
    rows = np.flatnonzero(links.is_known & ~links.is_as_heard & (links.said > _IN_THE_RUNNING))
    place = numbered(links.starts[rows], links.ends[rows])
    support = 1.0 * np.bincount(links.names[rows], probability(links.said[rows]), len(links.texts))
    names = np.flatnonzero(support)
    support[names] += corpus.searched_counts[places_of(corpus.ids, texts_at(links.texts, names))]
    likeliest, favoured = (
        rows[order[changes(place[order])]]
        for key in (links.said[rows], support[links.names[rows]])
        for order in [np.lexsort((-key, place))]
    )
    said, differ = links.said.copy(), likeliest != favoured
    for best, usual in zip(likeliest[differ].tolist(), favoured[differ].tolist(), strict=True):
        if _are_one_name(*(links.texts[links.names[row]] for row in (best, usual))):
            said[[best, usual]] = said[[usual, best]]
    return replace(links, said=said)


def _are_one_name(first: str, second: str) -> bool:
    """The names of one family often differ in their ending alone."""
    endings = {name.rstrip("h")[-1:].replace("y", "i") for name in (first, second)}
    return len(endings) == 1 and Indel.normalized_similarity(first, second) >= _ONE_NAME
