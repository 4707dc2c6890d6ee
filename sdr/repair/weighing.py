"""The default method: all the evidence, weighed into one probability per place.

First each candidate span is judged wherever it stands. The likeliest are then judged at each
occurrence, where the surest spans also supply the context that an unseen name lacks.
"""

from dataclasses import dataclass

import numpy as np

from sdr.helpers.arrays import Flags, Floats, Ints, ranks_within, smallest
from sdr.index.shards.shard import SORTED_DEPTH
from sdr.repair.candidates import Candidates, find_candidates
from sdr.repair.model import Scorer
from sdr.repair.neural_net import Features, matrix, probability
from sdr.repair.place_evidence import (
    Company,
    Surroundings,
    distance_to,
    fit_in_sentence,
    in_own_company,
)
from sdr.repair.rival_evidence import LIKELY, in_recording, second_pass
from sdr.repair.span_evidence import span_evidence
from sdr.repair.target import Places, ScoredPlaces, Target
from sdr.repair.writing_evidence import as_written, timing

LONGEST_TARGET = SORTED_DEPTH - 2  # words
_SHORTLIST = 30
_HOPELESS = -7.5  # log odds
_BEST_PLACED = 15  # occurrences that are judged of a span that is not likely
_SAME_SOUND = 1.0  # nats
_REGULAR = 5  # occurrences
_HOMOPHONE_CEILING = 0.25  # offered as possible, not as a hit
_CAUTION_IF_UNWRITTEN = 0.6  # log odds: nothing in the archive shows that it was ever said
_POOLED = (
    "topic",
    "seed_topic",
    "neighbour_lift",
    "span_fit",
    "capital",
    "doubt",
    "sentence_gain",
    "close_topic",
)


@dataclass(frozen=True, eq=False)
class Shortlist:
    places: Places
    spans: Ints  # per place, its row in the candidates
    features: Features


def weighed_repairs(target: Target, scorer: Scorer) -> ScoredPlaces:
    spans = find_candidates(target, scorer.channel.phone_costs)
    if not spans.words:
        return ScoredPlaces.none()
    about_spans = span_evidence(target, spans, scorer.channel)
    log_odds = scorer.span_net.log_odds(matrix(about_spans, scorer.span_net.names))
    if (short := shortlist(target, spans, about_spans, log_odds)) is None:
        return ScoredPlaces.none()
    table = matrix(short.features, scorer.place_net.names)
    caution = 0 if len(target.written) else _CAUTION_IF_UNWRITTEN
    scores = probability(scorer.place_net.log_odds(table) - caution)
    ceiling = np.where(_is_word_in_its_own_right(short.features), _HOMOPHONE_CEILING, 1)
    return ScoredPlaces(short.places, np.minimum(scores, ceiling))


def _is_word_in_its_own_right(about: Features) -> Flags:
    """A known word that the archive uses regularly, and that merely sounds like the target.

    Text cannot tell "Stephen" from "Steven", and one wrong guess would spoil every occurrence.
    """
    one_word_each = (about["target_words"] == 1) & (about["extra_words"] == 0)
    regular = (about["known"] > 0) & (about["count"] >= _REGULAR)
    own_right: Flags = one_word_each & regular & (about["cost"] < _SAME_SOUND)
    return own_right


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
    kept = kept[places.pick(kept).without_overlaps((0.5 * spans.costs - log_odds)[span[kept]])]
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
        | timing(target, places, about_spans["extra_phones"][span])
        | in_recording(corpus, spans, places, span, about_spans["fluency"][span])
        | in_own_company(corpus, here)
        | second_pass(company, here, span, log_odds)
    )
    features["expected_odds"] = _expected_odds(features)
    judged = np.bincount(span)[span]
    features |= {
        f"mean_{name}": np.bincount(span, features[name])[span] / judged for name in _POOLED
    }
    return Shortlist(places, span, features)


def _expected_odds(about: Features) -> Floats:
    """Bayes by hand: mishearings that the target's mentions would give, against the span's uses."""
    mentions = np.log(about["target_count"] + 0.1)
    context = np.minimum(1.5 * np.sinh(about["topic"]), 6)
    odds: Floats = np.logaddexp(mentions - about["cost"] - np.log(about["count"]) + context, -4)
    return odds


def _best_placed(company: Company, places: Places, span: Ints, log_odds: Floats) -> Ints:
    """A frequent, unlikely span is judged only where the context speaks for the target."""
    corpus = company.corpus
    crowded = (np.bincount(span)[span] > _BEST_PLACED) & (log_odds[span] < LIKELY)
    rows = np.flatnonzero(crowded)
    there = places.pick(rows)
    distance = distance_to(corpus, there.starts, company.target.written.starts)
    appeal = company.topic[Surroundings(corpus, there).words].sum(axis=1) - np.log1p(distance)
    ranks = ranks_within(span[rows], -appeal)
    return np.append(np.flatnonzero(~crowded), rows[ranks < _BEST_PLACED])
