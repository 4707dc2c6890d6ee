"""Evidence about a place from the span's other occurrences, and from the other candidates."""

import numpy as np

from sdr.helpers.arrays import Floats, Ints, smallest
from sdr.index.corpus.corpus import Corpus
from sdr.repair.candidates import Candidates
from sdr.repair.neural_net import Features, probability
from sdr.repair.place_evidence import Company, Surroundings, distance_to, topic_weights
from sdr.repair.target import Places

LIKELY = -3.0  # log odds of a span
_SEEDS = 3
_ENGLISH_WORDS = 20_000  # how much general English weighs beside the archive's own counts


def in_recording(
    corpus: Corpus, spans: Candidates, places: Places, span: Ints, fluency: Floats
) -> Features:
    """A span that fills one recording and no other is a name, or a name misheard."""
    rows, form = np.unique(span, return_inverse=True)
    every, owner = spans.pick(rows).occurrences(corpus)
    recording, width = corpus.recording_of(places.starts), len(corpus.recording_starts)
    here = np.bincount(owner * width + corpus.recording_of(every.starts))[form * width + recording]
    size = corpus.recording_sizes[recording]
    elsewhere = spans.counts[span] - here
    in_english = _ENGLISH_WORDS * np.exp(fluency.astype(float))
    usual = (elsewhere + in_english + 0.05) / (np.maximum(corpus.size - size, 0) + _ENGLISH_WORDS)
    return {
        "count_in_recording": here,
        "count_elsewhere": elsewhere,
        "local_overuse": np.log(here / size / usual),
        "local_repeats": np.log((here - 0.9) / size / usual),
    }


def second_pass(company: Company, here: Surroundings, span: Ints, log_odds: Floats) -> Features:
    """What the other candidates say about each place. No span is evidence for itself."""
    corpus, starts = company.corpus, here.places.starts
    chance = probability(log_odds)[span]
    recording = np.unique(corpus.recording_of(starts), return_inverse=True)[1]
    pair = np.unique(recording * len(log_odds) + span, return_inverse=True)[1]
    own_here = np.bincount(pair)[pair]
    ordered = np.sort(np.append(log_odds[np.unique(span)], -15))[::-1]

    seeds = [row for row in smallest(-log_odds, _SEEDS) if log_odds[row] > LIKELY and row in span]
    topic, neighbours, nearness, mutual = np.zeros((4, len(span)))
    for seed in seeds:
        inside = span == seed
        weight = probability(log_odds[[seed]]) * ~inside
        weights = topic_weights(corpus, here.words[inside])
        topic += weight * np.arcsinh(weights[here.words].sum(axis=1) / 4)
        if len(company.around.words):
            weights[company.target.ids] = 0
            mutual[inside] = np.arcsinh(weights[company.around.words].sum(axis=1) / 4).mean()
        for side in here.left, here.right:
            surprise = np.log(corpus.size / np.maximum(corpus.counts[side], 1))
            neighbours += weight * np.isin(side, side[inside]) * surprise
        nearness += weight / np.sqrt(1 + distance_to(corpus, starts, starts[inside]))
    return {
        "span_log_odds": log_odds[span],
        "best_rival": np.where(log_odds[span] < ordered[0], ordered[0], ordered[1]),
        "span_chance": chance,
        "rivals_in_recording": np.log(
            0.02 + np.bincount(recording, chance)[recording] - chance * own_here
        ),
        "rivals_elsewhere": np.log(0.02 + chance.sum() - np.bincount(recording, chance)[recording]),
        "target_in_span_topic": mutual,
        "seed_topic": topic,
        "seed_neighbours": np.log1p(neighbours),
        "seed_nearness": np.log(nearness + 1e-3),
    }
