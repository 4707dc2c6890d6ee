"""What the last net of a search weighs: the archive's evidence beside that of written text."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sdr.helpers.arrays import (
    Floats,
    Ints,
    end_to_end,
    greatest,
    means,
    numbered,
    offsets,
    ranks_within,
)
from sdr.known.knowledge import Knowledge
from sdr.linking.claims import Claims
from sdr.linking.hopeful import HOPEFUL, Hopeful
from sdr.linking.in_full import EVIDENCE, in_full
from sdr.linking.mentions import forms_at
from sdr.linking.model import NO_CHANCE, Linker
from sdr.linking.other_names import best_other_name
from sdr.linking.phrases import Phrases, bare
from sdr.linking.place_evidence import Sightings
from sdr.linking.usual_names import usual_names
from sdr.repair.model import Channel
from sdr.repair.neural_net import Features
from sdr.repair.target import Places, Target
from sdr.transcripts.tokens import Tokens

WELL_WRITTEN = 300  # places; the archive knows such a query, and looking further gains little
_LIKELY = -1.5  # the scorer's log odds, from which a place's neighbours may be the query's own
_CONTESTED = -3.0  # log odds, from which other names are weighed for a place
_SAMPLED = 12  # places of one form; the rest get their mean
_SELDOM = 3.0  # log uses


@dataclass(frozen=True, eq=False)
class Suspects:
    """The places where one query may have been said, and what is claimed at each."""

    places: Places
    table: Floats
    evidence: list[str]  # its columns
    claimed: Places
    name: Ints  # per place, a row of `names` and `sounds`
    names: list[Tokens]
    sounds: list[bytes]

    @classmethod
    def of(cls, target: Target, hopeful: Hopeful, known: Knowledge, channel: Channel) -> "Suspects":
        """The scorer's places, and those that only the query's full names lead to."""
        full_names = []
        if len(target.exact) < WELL_WRITTEN:
            full_names = usual_names(target, hopeful.places.pick(hopeful.log_odds > _LIKELY), known)
        else:
            hopeful = hopeful.pick(np.flatnonzero(hopeful.log_odds > HOPEFUL + 1))
        full = in_full(target, full_names, channel.phone_costs)
        places = hopeful.places.joined(full.places.pick(~full.places.overlap(hopeful.places)))
        judged, width = hopeful.table.shape
        table = np.zeros((len(places), width + len(EVIDENCE)), np.float32)
        table[:judged, :width], table[judged:, 0] = hopeful.table, HOPEFUL - 1
        rows = np.flatnonzero(places.overlap(full.places))
        cells = full.places.ends.searchsorted(places.starts[rows], "right")
        table[rows, width:] = full.table[cells]

        claimed, name, names, sounds = _claimed(target, places)
        rows, cells = rows[full.is_fused[cells]], cells[full.is_fused[cells]]
        claimed.starts[rows] = full.places.starts[cells]
        claimed.ends[rows] = full.places.ends[cells]
        name[rows] = len(names) + full.names[cells]
        names += [each.tokens(target) for each in full_names]
        sounds += [each.said(target) for each in full_names]
        return cls(places, table, hopeful.evidence + EVIDENCE, claimed, name, names, sounds)


def _claimed(target: Target, places: Places) -> tuple[Places, Ints, list[Tokens], list[bytes]]:
    """The words of a phrase that were heard right are its neighbours, and no part of the claim."""
    corpus, size = target.corpus, len(target.tokens)
    starts, ends = places.starts.copy(), places.ends.copy()
    first, end = np.zeros(len(starts), np.int64), np.full(len(starts), size)
    for _ in range(size - 1):
        is_open = (end - first > 1) & (ends - starts > 1)
        opens = is_open & (corpus.tokens(starts) == target.ids[first])
        closes = is_open & ~opens & (corpus.tokens(ends - 1) == target.ids[end - 1])
        starts, first, ends, end = starts + opens, first + opens, ends - closes, end - closes
    cuts, name = np.unique(first * (size + 1) + end, return_inverse=True)
    runs = [slice(*divmod(cut, size + 1)) for cut in cuts.tolist()]
    tokens = (*target.tokens[:-1], bare(target.tokens[-1]))
    sounds = [b"".join(own[0] for own in target.word_sounds[run]) for run in runs]
    return Places(starts, ends), name, [tokens[run] for run in runs], sounds


def query_evidence(queries: Sequence[Suspects], known: Knowledge, linker: Linker) -> Features:
    """For all their places, end to end. No query's evidence depends on the others."""
    table = np.concatenate([each.table for each in queries])
    about = dict(zip(queries[0].evidence, table.T, strict=True))
    claims = _claims(queries, known)
    about |= linker.judge(claims, Sightings.of(claims))
    pair = numbered(claims.form, claims.name, about["is_namesake"].astype(int))
    query = np.arange(len(queries)).repeat([len(each.places) for each in queries])
    about["is_frequent_name"] = greatest(pair, about["scorer_frequent_names"])[pair] > 0
    about["other_name"] = _other_name(claims, pair, about, linker)
    about["lead"] = about["said"] - about["other_name"]
    # A form mostly means one thing throughout an archive, with or without a possessive.
    for key in "said", "scorer_log_odds", "other_name":
        about[f"form_{key}"] = means(pair, about[key])[pair]
        about[f"best_form_{key}"] = greatest(pair, about[key])[pair]
        about[f"best_{key}"] = greatest(query, about[key])[query]
    about["form_places"] = np.log(np.bincount(pair))[pair]
    return about


def _other_name(claims: Claims, pair: Ints, about: Features, linker: Linker) -> Floats:
    """It is asked where the query may not have been said at all, or the form is a name's own."""
    is_open = np.maximum(about["said"], about["scorer_log_odds"]) > _CONTESTED
    is_open &= (about["name_in_archive"] < _SELDOM) | about["is_frequent_name"]
    best = np.full(len(pair), NO_CHANCE)
    if len(rows := np.flatnonzero(is_open)):
        steps = np.bincount(pair[rows])[pair[rows]] // _SAMPLED + 1
        asked = rows[ranks_within(pair[rows], 1.0 * rows) % steps == 0]
        found = best_other_name(claims.pick(asked), linker)
        best[rows] = means(pair[asked], found)[pair[rows]]
        best[asked] = found
    return best


def _claims(queries: Sequence[Suspects], known: Knowledge) -> Claims:
    firsts = offsets([len(each.names) for each in queries])
    name = end_to_end(first + each.name for first, each in zip(firsts, queries, strict=False))
    names = Phrases(
        [tokens for each in queries for tokens in each.names],
        [sound for each in queries for sound in each.sounds],
        known,
    )
    places = Places.end_to_end([each.claimed for each in queries])
    form, forms = forms_at(known, places)
    return Claims(names, forms, name, form, places)
