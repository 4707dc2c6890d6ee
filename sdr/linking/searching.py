"""The default method of a search: all the evidence, weighed into one probability per place.

The scorer finds the places and judges them by the archive. The linker then says what written text
makes of the query at each, and a last net weighs the two.
"""

from typing import NamedTuple

import numpy as np

from sdr.helpers.arrays import Floats, Ints, greatest, means, numbered
from sdr.index.shards.shard import SORTED_DEPTH
from sdr.known.knowledge import Knowledge
from sdr.linking.mentions import forms_at
from sdr.linking.model import Linker
from sdr.linking.phrases import Phrases, bare
from sdr.linking.place_evidence import Claims, Sightings
from sdr.repair.candidates import find_candidates
from sdr.repair.earlier_scorers import as_released
from sdr.repair.model import Scorer
from sdr.repair.neural_net import Features, probability
from sdr.repair.record_evidence import Recorded, recorded_shortlist
from sdr.repair.shortlist import Shortlist, shortlist
from sdr.repair.span_evidence import span_evidence
from sdr.repair.target import Places, ScoredPlaces, Target

LONGEST_TARGET = SORTED_DEPTH - 2  # words
_HOPEFUL = -5.5  # the scorer's log odds, below which written text is not asked
_PASSED_ON = (
    *("target_words", "target_english", "target_count", "target_unwritten", "target_capitals"),
    *("target_listed", "extra_words", "shared_words", "english", "capitals", "whole_count"),
    *("span_log_odds", "best_rival", "one_name", "frequent_names", "form_together", "topic"),
    *("sentence_gain", "local_overuse", "rivals_in_recording", "split_by_punctuation"),
)


class Judged(NamedTuple):
    """Places as the scorer judges them by the archive and its records."""

    short: Shortlist
    log_odds: Floats
    is_recorded: bool
    rows: Ints  # those that count


def weighed_repairs(
    target: Target, recorded: Recorded, known: Knowledge, scorer: Scorer, linker: Linker
) -> ScoredPlaces:
    parts, scored = judged_places(target, recorded, scorer), ScoredPlaces.none()
    for short, log_odds, is_recorded, rows in parts:
        is_plain = is_recorded or scorer.known_net
        scores = probability(log_odds) if is_plain else as_released(target, scorer, short, log_odds)
        if scorer.known_net:
            rows = rows[log_odds[rows] <= _HOPEFUL]
        scored = scored.joined(ScoredPlaces(short.places, scores).pick(rows))
    if scorer.known_net and (hopeful := known_evidence(target, parts, known, linker)):
        places, about = hopeful
        log_odds = scorer.judge_known(about, target.corpus.recording_of(places.starts))
        scored = scored.joined(ScoredPlaces(places, probability(log_odds)))
    return scored


def judged_places(target: Target, recorded: Recorded, scorer: Scorer) -> list[Judged]:
    """Where a record names the target, a shortlist of its own takes the place of the other."""
    recording_of, parts = target.corpus.recording_of, []
    nets = scorer.span_net, scorer.pair_net
    elsewhere = [*recorded.mentions] if scorer.record_net else []
    if (spans := find_candidates(target, scorer.channel.phone_costs)).words and (
        short := shortlist(target, spans, span_evidence(target, spans, scorer.channel), *nets)
    ):
        recordings = recording_of(short.places.starts)
        rows = np.flatnonzero(~np.isin(recordings, elsewhere))
        parts.append(Judged(short, scorer.judge(short.features, recordings), False, rows))
    if elsewhere and (short := recorded_shortlist(target, scorer.channel, *nets, recorded)):
        log_odds = scorer.judge(short.features, recording_of(short.places.starts), True)
        parts.append(Judged(short, log_odds, True, np.arange(len(log_odds))))
    return parts


def known_evidence(
    target: Target, parts: list[Judged], known: Knowledge, linker: Linker
) -> tuple[Places, Features] | None:
    """The hopeful places, with what the last net weighs."""
    hopeful = [(part, part.rows[part.log_odds[part.rows] > _HOPEFUL]) for part in parts]
    if not any(len(rows) for _, rows in hopeful):
        return None
    places, columns = ScoredPlaces.none().places, []
    for (short, log_odds, is_recorded, _), rows in hopeful:
        places = places.joined(short.places.pick(rows))
        own = {f"archive_{name}": short.features[name] for name in _PASSED_ON}
        own |= {"archive_log_odds": log_odds, "is_recorded": np.asarray(is_recorded)}
        columns.append({k: v[rows] if v.ndim else np.full(len(rows), v) for k, v in own.items()})
    about = {name: np.concatenate([own[name] for own in columns]) for name in columns[0]}

    claims = _claims(target, places, known)
    about |= linker.judge(claims, _sightings(claims))
    pair = numbered(claims.form, claims.name)
    # A form mostly means one thing throughout an archive, with or without a possessive.
    for key in "said", "archive_log_odds":
        about[f"form_{key}"] = means(pair, about[key])[pair]
        about[f"best_form_{key}"] = greatest(pair, about[key])[pair]
        about[f"best_{key}"] = about[key].max()
    about["form_places"] = np.log(np.bincount(pair))[pair]
    about["is_frequent_name"] = greatest(pair, about["archive_frequent_names"])[pair] > 0
    return places, about


def _claims(target: Target, places: Places, known: Knowledge) -> Claims:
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
    form, forms = forms_at(known, trimmed := Places(starts, ends))
    return Claims(Phrases([tokens[run] for run in runs], sounds, known), forms, name, form, trimmed)


def _sightings(claims: Claims) -> Sightings:
    corpus, sides = claims.known.corpus, (claims.names, claims.forms)
    words = np.unique(np.concatenate([ids[p.key] for p in sides for ids in (p.ids, p.possessives)]))
    low, high = corpus.word_ranges(words[words > 0])
    shards = np.arange(len(low)).repeat(low.shape[1])
    return Sightings(corpus, corpus.suffix_ranges(shards, low.ravel(), high.ravel()))
