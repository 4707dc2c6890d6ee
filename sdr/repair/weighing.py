"""The default method: all the evidence, weighed into one probability per place.

First each candidate span is judged wherever it stands. The likeliest are then judged at each
occurrence, where the surest spans also supply the context that an unseen name lacks.
"""

from dataclasses import dataclass

import numpy as np

from sdr.arrays import Floats, Ints, changes, smallest
from sdr.index.shard import SORTED_DEPTH
from sdr.repair.candidates import Candidates, find_candidates
from sdr.repair.model import Scorer
from sdr.repair.place_evidence import (
    Company,
    Surroundings,
    as_written,
    distance_to,
    fit_in_sentence,
    topic_weights,
)
from sdr.repair.span_evidence import span_evidence
from sdr.repair.target import Places, Repairs, Target
from sdr.repair.trees import Features, matrix, probability

LONGEST_TARGET = SORTED_DEPTH - 2  # words
_SHORTLIST = 30
_HOPELESS = -7.5  # log odds
_LIKELY = -3.0  # every occurrence of such a span is judged; of the others, only the best placed
_BEST_PLACED = 15
_SEEDS = 3
_POOLED = ("topic", "seed_topic", "neighbour_lift", "span_fit", "capital", "confidence")


@dataclass(frozen=True, eq=False)
class Shortlist:
    places: Places
    spans: Ints  # per place, its row in the candidates
    features: Features


def weighed_repairs(target: Target, scorer: Scorer) -> Repairs:
    spans = find_candidates(target, scorer.channel.phone_costs)
    if not spans.words:
        return Repairs.none()
    about_spans = span_evidence(target, spans, scorer.channel)
    log_odds = scorer.span_trees.log_odds(matrix(about_spans, scorer.span_trees.names))
    if (short := shortlist(target, spans, about_spans, log_odds)) is None:
        return Repairs.none()
    table = matrix(short.features, scorer.place_trees.names)
    return Repairs(short.places, probability(scorer.place_trees.log_odds(table)))


def shortlist(
    target: Target, spans: Candidates, about_spans: Features, log_odds: Floats
) -> Shortlist | None:
    """The places worth judging, none overlapping another, with all the evidence about each."""
    corpus = target.corpus
    hope = log_odds + 0.3 * np.log(spans.counts)
    rows = smallest(-hope, _SHORTLIST)
    rows = rows[hope[rows] > _HOPELESS]
    places, span = spans.pick(rows).occurrences(corpus)
    span = rows[span]
    company = Company(target)
    kept = np.flatnonzero(target.may_repair(places))
    kept = kept[_best_placed(company, places.pick(kept), span[kept], log_odds)]
    kept = kept[places.pick(kept).without_overlaps(-log_odds[span[kept]])]
    if not len(kept):
        return None
    places, span = places.pick(kept), span[kept]

    here = Surroundings(corpus, places)
    tokens = {row: tuple(corpus.vocabulary[word] for word in spans.words[row]) for row in rows}
    features = (
        {name: values[span] if values.ndim else values for name, values in about_spans.items()}
        | company.evidence(here)
        | fit_in_sentence(target, here, [tokens[row] for row in span])
        | as_written(corpus, places)
        | _second_pass(target, here, span, log_odds)
    )
    judged = np.bincount(span)[span]
    features |= {
        f"mean_{name}": np.bincount(span, features[name])[span] / judged for name in _POOLED
    }
    return Shortlist(places, span, features)


def _best_placed(company: Company, places: Places, span: Ints, log_odds: Floats) -> Ints:
    """A frequent, unlikely span is judged only where the context speaks for the target."""
    corpus = company.corpus
    crowded = (np.bincount(span)[span] > _BEST_PLACED) & (log_odds[span] < _LIKELY)
    rows = np.flatnonzero(crowded)
    there = places.pick(rows)
    distance = distance_to(corpus, there.starts, company.target.written.starts)
    appeal = company.topic[Surroundings(corpus, there).words].sum(axis=1) - 2 * np.log1p(distance)
    rows = rows[np.lexsort((there.starts, -appeal, span[rows]))]
    firsts = changes(span[rows])
    ranks = np.arange(len(rows)) - np.repeat(firsts, np.diff(firsts, append=len(rows)))
    return np.append(np.flatnonzero(~crowded), rows[ranks < _BEST_PLACED])


def _second_pass(target: Target, here: Surroundings, span: Ints, log_odds: Floats) -> Features:
    """What the other candidates say about each place. No span is evidence for itself."""
    corpus, starts = target.corpus, here.places.starts
    chance = probability(log_odds)[span]
    recording = np.unique(corpus.recording_of(starts), return_inverse=True)[1]
    pair = np.unique(recording * len(log_odds) + span, return_inverse=True)[1]
    own_here = np.bincount(pair)[pair]
    ordered = np.sort(np.append(log_odds[np.unique(span)], -15))[::-1]

    seeds = [row for row in smallest(-log_odds, _SEEDS) if log_odds[row] > _LIKELY and row in span]
    topic, neighbours, nearness = np.zeros((3, len(span)))
    for seed in seeds:
        inside = span == seed
        weight = probability(log_odds[[seed]]) * ~inside
        topic += weight * topic_weights(corpus, here.words[inside])[here.words].sum(axis=1)
        for side in here.left, here.right:
            surprise = np.log(corpus.size / np.maximum(corpus.counts[side], 1))
            neighbours += weight * np.isin(side, side[inside]) * surprise
        nearness += weight / np.sqrt(1 + distance_to(corpus, starts, starts[inside]))
    return {
        "span_log_odds": log_odds[span],
        "best_rival": np.where(log_odds[span] < ordered[0], ordered[0], ordered[1]),
        "count_in_recording": own_here,
        "rivals_in_recording": np.bincount(recording, chance)[recording] - chance * own_here,
        "rivals_elsewhere": chance.sum() - np.bincount(recording, chance)[recording],
        "seed_topic": topic,
        "seed_neighbours": neighbours,
        "seed_nearness": nearness,
    }
