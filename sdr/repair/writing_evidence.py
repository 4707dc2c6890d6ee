"""Evidence about a place from what the recogniser says of it: case, confidence and times."""

import numpy as np

from sdr.helpers.arrays import Floats, Ints
from sdr.index.corpus.corpus import Corpus
from sdr.index.shards.shard import Shape
from sdr.repair.neural_net import Features
from sdr.repair.target import Places, Target

_SECONDS_PER_PHONE = 0.08


def as_written(corpus: Corpus, places: Places) -> Features:
    """Capitals, punctuation and confidence. -1 where the transcript does not tell."""
    inside = places.positions()
    shapes = corpus.shapes(inside)
    before, after = corpus.shapes(places.starts - 1), corpus.shapes(places.ends)
    inner = inside < places.ends[:, None] - 1
    word_ends = ((after & Shape.OPENS_WORD) > 0) | (corpus.tokens(places.ends) == 0)
    confidence = np.nan_to_num(corpus.confidences(inside), nan=-1)

    def capital(shape: Ints) -> Ints:
        return np.where(shape & Shape.CASE_TELLS, (shape & Shape.CAPITAL) > 0, -1)

    return {
        "capital": capital(shapes).max(axis=1),
        "last_capital": capital(shapes[:, -1]),
        "left_capital": capital(before),
        "right_capital": capital(after),
        "cuts_a_word": ((shapes[:, 0] & Shape.OPENS_WORD) == 0) | ~word_ends,
        "acronym": (shapes & Shape.ACRONYM).any(axis=1),
        "split_by_punctuation": (shapes * inner & Shape.BEFORE_PUNCTUATION).any(axis=1),
        "before_punctuation": (shapes[:, -1] & Shape.BEFORE_PUNCTUATION) > 0,
        "after_punctuation": (before & Shape.BEFORE_PUNCTUATION) > 0,
        "confidence": confidence.min(axis=1),
        "doubt": np.where(confidence.min(axis=1) < 0, 0, 1 - confidence.min(axis=1)),
    }


def timing(target: Target, places: Places, extra_phones: Floats) -> Features:
    """Whether there was time to say the target. 0 unless each word has its own time."""
    corpus = target.corpus
    edges = np.column_stack((places.starts - 1, places.starts, places.ends - 1, places.ends))
    starts, ends = (corpus.of_source_word(times, edges) / 1000 for times in ("start_ms", "end_ms"))
    timed = (np.diff(starts, axis=1)[:, [0, 2]] > 0).all(axis=1) & (corpus.tokens(edges) > 0).all(
        axis=1
    )
    seconds = np.maximum(ends[:, 2] - starts[:, 1], 0.02)
    phones = len(target.sounds[0])
    return {
        "target_pace": timed * np.log(seconds / phones / _SECONDS_PER_PHONE),
        "span_pace": timed
        * np.log(seconds / np.maximum(phones + extra_phones, 1) / _SECONDS_PER_PHONE),
        "pause_before": timed * np.clip(starts[:, 1] - ends[:, 0], 0, 0.6),
        "pause_after": timed * np.clip(starts[:, 3] - ends[:, 2], 0, 0.6),
    }
