"""Repairs in the recordings whose catalogue record names the target.

There it was very likely said, so more spans are tried, and a net of its own weighs them.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import Indel

from sdr.cooccur.counts import PADDING
from sdr.helpers.arrays import expand, smallest
from sdr.index.corpus.catalogue import Catalogue, Mention
from sdr.index.corpus.sound_search import Span, Words
from sdr.phonetics.alignment import Aligner
from sdr.phonetics.costs import EditCosts
from sdr.repair.candidates import OVERHANG, find_candidates
from sdr.repair.model import Channel
from sdr.repair.neural_net import Features, NeuralNet
from sdr.repair.shortlist import Shortlist, shortlist
from sdr.repair.span_evidence import span_evidence
from sdr.repair.target import Places, Target

_MOST_TOKENS = 50_000  # in more speech than this, the search of the whole archive must do
_CLOSEST = 12  # single words, and as many pairs
_BESIDE_FULL_NAME = 8


class Recorded(NamedTuple):
    catalogue: Catalogue
    mentions: Mapping[int, Mention]


def recorded_shortlist(
    target: Target,
    channel: Channel,
    span_net: NeuralNet,
    pair_net: NeuralNet | None,
    recorded: Recorded,
) -> Shortlist | None:
    local = _local_spans(target, recorded.mentions, channel.phone_costs)
    spans = find_candidates(target, channel.phone_costs, local)
    if not spans.words:
        return None
    about_spans, within = span_evidence(target, spans, channel), np.array([*recorded.mentions])
    if short := shortlist(target, spans, about_spans, span_net, pair_net, within):
        short.features.update(_in_record(target, short.places, recorded))
    return short


def _local_spans(
    target: Target, mentions: Mapping[int, Mention], costs: EditCosts
) -> dict[Words, Span]:
    """The closest words and pairs in these recordings, and what stands beside the full name."""
    corpus, recordings = target.corpus, np.array([*mentions])
    starts = corpus.recording_starts[recordings]
    ends = starts + corpus.recording_sizes[recordings]
    if (ends - starts).sum() > _MOST_TOKENS:
        return {}
    tokens = corpus.tokens(expand(starts + PADDING - 1, ends + 1)[0])
    pairs = np.unique(tokens[:-1] * len(corpus.vocabulary) + tokens[1:])
    first, second = np.divmod(pairs, len(corpus.vocabulary))

    def ids(words: set[str]) -> list[int]:
        return [corpus.ids.get(word, -1) for word in words]

    before = ids({word for each in mentions.values() for word in each.before})
    after = ids({word for each in mentions.values() for word in each.after})
    beside = np.append(second[np.isin(first, before)], first[np.isin(second, after)])
    aligner = Aligner(target.sounds[0], costs, OVERHANG)
    found: dict[Words, Span] = {}
    for rows, most in (
        (np.unique(first)[:, None], _CLOSEST),
        (np.unique(beside)[:, None], _BESIDE_FULL_NAME),
        (np.column_stack((first, second)), _CLOSEST),
    ):
        if len(rows := rows[rows.all(axis=1)]):
            bounds = np.arange(len(rows) + 1) * rows.shape[1]
            totals = aligner.distances(corpus.sounds.in_rows(rows.ravel(), bounds))
            close = smallest(totals, most)
            columns = rows[close].T
            ranges = (
                corpus.pair_ranges(*columns) if len(columns) > 1 else corpus.word_ranges(*columns)
            )
            ranges = ranges[:, : len(corpus.searched)].transpose(2, 0, 1)
            spans = map(Span, totals[close].tolist(), ranges)
            found |= dict(zip(map(tuple, rows[close].tolist()), spans, strict=True))
    return found


def _in_record(target: Target, places: Places, recorded: Recorded) -> Features:
    corpus, (catalogue, mentions) = target.corpus, recorded
    recordings = corpus.recording_of(places.starts).tolist()
    held = {each: {word.token for word in catalogue.words(each)} for each in set(recordings)}
    left, right = corpus.tokens(places.starts - 1), corpus.tokens(places.ends)

    def likeness(word: int, others: frozenset[str]) -> float:
        heard = corpus.vocabulary[word]
        return max((Indel.normalized_similarity(heard, other) for other in others), default=-1)

    def row(recording: int, span: Words, before: int, after: int) -> dict[str, float]:
        mention, words = mentions[recording], held[recording]
        other = [corpus.vocabulary[word] for word in span if word not in target.ids]
        return {
            "record_count": np.log(mention.times),
            "record_size": np.log(len(words)),
            "record_capital": mention.is_capitalised,
            "record_holds_span": all(word.removesuffix("'s") in words for word in other),
            "record_holds_part": any(word in words and len(word) > 3 for word in other),
            "has_full_name": bool(mention.before or mention.after),
            "left_as_in_record": likeness(before, mention.before),
            "right_as_in_record": likeness(after, mention.after),
            "full_name": max(likeness(before, mention.before), likeness(after, mention.after), 0.5),
            "swallows_full_name": max(
                likeness(span[0], mention.before), likeness(span[-1], mention.after)
            ),
        }

    rows = [*map(row, recordings, places.words(corpus), left.tolist(), right.tolist())]
    return {name: np.array([each[name] for each in rows]) for name in rows[0]}
