"""Evidence about one occurrence of a span from the words around it."""

import numpy as np

from sdr.cooccur.counts import MAX_WINDOW, PADDING, window_places
from sdr.helpers.arrays import Floats, Ints
from sdr.helpers.packed_texts import texts_at
from sdr.index.corpus.corpus import Corpus
from sdr.index.corpus.joined import count_up_to
from sdr.language import english
from sdr.repair.context import Context
from sdr.repair.neural_net import Features
from sdr.repair.target import Places, Target

FAR = 30_000  # the distance to something that is not in the recording
_SAMPLED_MENTIONS = 400


class Surroundings:
    """The tokens on either side of some places; padding beyond the recording."""

    def __init__(self, corpus: Corpus, places: Places) -> None:
        self.places = places
        self.words = corpus.tokens(window_places(places.starts, places.ends, MAX_WINDOW))
        self.left, self.right = self.words[:, PADDING - 1], self.words[:, PADDING]

    def within(self, reach: int) -> Ints:
        return self.words[:, PADDING - reach : PADDING + reach]


def topic_weights(corpus: Corpus, words: Ints) -> Floats:
    """Per word id, the log odds that it adds to "this is the company that `words` were"."""
    found, seen = np.unique(words[words > 0], return_counts=True)
    # The discount keeps a word that was seen there once from counting as much as a habit.
    lift = (seen - 0.6) / seen.sum() * corpus.size / corpus.counts[found]
    weights = np.full(len(corpus.counts), np.log(0.7) if len(found) else 0.0)
    weights[found] = np.log(0.7 + 0.3 * lift)
    weights[0] = 0
    return weights


def distance_to(corpus: Corpus, positions: Ints, ordered: Ints) -> Ints:
    """How far the nearest of some ordered positions lies within the same recording."""
    if not len(ordered):
        return np.full(len(positions), FAR)
    after, recording = count_up_to(ordered, positions - 1), corpus.recording_of(positions)
    homes = corpus.recording_of(ordered)

    def to(rows: Ints) -> Ints:
        gaps = np.abs(ordered.take(rows, mode="clip") - positions)
        return np.where(homes.take(rows, mode="clip") == recording, gaps, FAR)

    return np.minimum(to(after - 1), to(after))


class Company:
    """What surrounds the target where the recogniser got it right."""

    def __init__(self, target: Target) -> None:
        self.target, self.corpus = target, target.corpus
        written = target.written
        sample = written.pick(np.arange(0, len(written), len(written) // _SAMPLED_MENTIONS + 1))
        self.around = Surroundings(self.corpus, sample)
        self.topic = topic_weights(self.corpus, self.around.words)
        self.topic[target.ids] = 0

    def evidence(self, here: Surroundings) -> Features:
        corpus, places, written = self.corpus, here.places, self.target.written
        context = Context(self.target, corpus.window)
        words, observed = context.around(places)
        recordings = corpus.recording_of(places.starts)
        mentions = np.bincount(corpus.recording_of(written.starts), minlength=recordings.max() + 1)
        topic = self.topic[here.words]
        return {
            "context_words": observed.sum(axis=1),
            "pmi_sum": (context.pmi[words] * observed).sum(axis=1),
            "kl_divergence": context.divergence(places.rarest_words(corpus), words, observed),
            "topic": np.arcsinh(topic.sum(axis=1) / 4),
            "topic_peak": topic.max(axis=1),
            "close_topic": topic_weights(corpus, self.around.within(3))[here.within(3)].sum(axis=1),
            "mentions_in_recording": mentions[recordings],
            "mention_share": mentions[recordings] / max(len(written), 1),
            "distance_to_mention": distance_to(corpus, places.starts, written.starts),
        } | self._neighbours(here)

    def _neighbours(self, here: Surroundings) -> Features:
        """Whether the adjacent words are the target's own, or rather the span's."""
        corpus, places = self.corpus, here.places
        first, last = corpus.tokens(places.starts), corpus.tokens(places.ends - 1)
        own_first, own_last = self.target.ids[[0]], self.target.ids[[-1]]
        features: Features = {}
        for side, beside, with_own, own, with_span, edge in (
            ("left", here.left, corpus.pair_counts(here.left, own_first), own_first,
             corpus.pair_counts(here.left, first) - 1, first),
            ("right", here.right, corpus.pair_counts(own_last, here.right), own_last,
             corpus.pair_counts(last, here.right) - 1, last),
        ):  # fmt: skip
            chance = np.maximum(corpus.counts[beside], 1) / corpus.size
            features |= {
                f"{side}_with_target": with_own,
                f"{side}_lift": _lift(with_own, corpus.counts[own], chance),
                f"{side}_span_lift": _lift(with_span, corpus.counts[edge] - 1, chance),
                f"{side}_with_span": with_span,
            }
        features["neighbour_lift"] = features["left_lift"] + features["right_lift"]
        features["span_neighbour_lift"] = features["left_span_lift"] + features["right_span_lift"]
        return features


def _lift(together: Ints, count: Ints, chance: Floats) -> Floats:
    """log P(neighbour | word) / P(neighbour), drawn towards 0 for a word that is seldom seen."""
    lift: Floats = np.log((np.maximum(together, 0) / chance + 5) / (count + 5))
    return lift


def in_own_company(corpus: Corpus, here: Surroundings) -> Features:
    """Whether the span's rarest word meets the words around it elsewhere too, as if at home."""
    own, near = here.places.rarest_words(corpus), here.within(corpus.window // 2)
    together = corpus.near_counts(own.repeat(near.shape[1]), near.ravel(), corpus.window)
    elsewhere = np.maximum(together.reshape(near.shape) - 1, 0)
    pairs = (corpus.counts[own, None] - 1) * np.maximum(corpus.counts[near] - 1, 0)
    lift = np.log((elsewhere + 0.3) / (pairs * near.shape[1] / corpus.size + 0.3)) * (near > 0)
    return {
        "own_company": np.arcsinh(lift.sum(axis=1) / 2),
        "own_company_least": lift.min(axis=1),
        "own_company_most": lift.max(axis=1),
    }


def fit_in_sentence(target: Target, here: Surroundings) -> Features:
    """How general English rates the span between its neighbours, and the target in its stead."""
    corpus, places, count = target.corpus, here.places, len(here.places)
    sizes, own_size = places.ends - places.starts, len(target.tokens)
    steps = np.arange(-2, sizes.max() + 2)
    text = corpus.tokens(np.minimum(places.starts[:, None] + steps, places.ends[:, None] + 1))
    ids, heard = np.unique(text, return_inverse=True)
    words, heard = [*texts_at(corpus.vocabulary, ids), *target.tokens], heard.reshape(text.shape)
    after = np.take_along_axis(heard, sizes[:, None] + (2, 3), axis=1)
    meant = np.hstack((heard[:, :2], np.tile(np.arange(len(ids), len(words)), (count, 1)), after))

    def rated(rows: Ints, sizes: Ints) -> tuple[Floats, Floats, Floats]:
        """Its first word, all its words, and the two that follow."""
        each, row = english.log_probabilities_in_rows(words, rows, sizes + 2), np.arange(count)
        following = each[row, sizes] + each[row, sizes + 1]
        return each[:, 0], each.cumsum(axis=1)[row, sizes - 1], following

    opening, inside, following = rated(heard, sizes)
    own_opening, own_inside, own_following = rated(meant, np.full(count, own_size))
    alone = corpus.english[here.within(2)[:, 2:]].sum(axis=1)
    left_fit = opening - corpus.english[corpus.tokens(here.places.starts)]
    return {
        "span_in_sentence": inside,
        "span_left_fit": left_fit,
        "span_right_fit": following - alone,
        "span_fit": left_fit + following - alone,
        "target_left_fit": own_opening - english.log_probability(target.tokens[0]),
        "target_right_fit": own_following - alone,
        "sentence_gain": own_inside + own_following - inside - following,
    }
