"""Confusion networks in a shard: the words that the recogniser weighed and did not write."""

from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np

from sdr.cooccur.counts import PADDING
from sdr.helpers.arrays import Ints, offsets
from sdr.transcripts.model import Transcript
from sdr.transcripts.tokens import tokens_of


def network_arrays(
    transcripts: Sequence[Transcript], token_words: Ints, recording_tokens: Ints
) -> dict[str, Any]:
    """`token_words` is each token's source word in the shard, padding included."""
    spelled = cache(lambda text: " ".join(tokens_of(text)))
    entries: dict[str, dict[int, float]] = {}
    spans = [np.zeros((0, 2), np.int64)]
    silences: list[float] = []
    first_words = offsets([len(transcript.words) for transcript in transcripts])
    for number, transcript in enumerate(transcripts):
        low, high = recording_tokens[number] + PADDING, recording_tokens[number + 1]
        if not transcript.alternatives or low == high:
            continue
        for slot in transcript.alternatives.slots:
            for text, posterior in slot.entries:
                own = entries.setdefault(spelled(text), {})
                own[len(silences)] = own.get(len(silences), 0) + posterior
            silences.append(entries.get("", {}).get(len(silences), 0))
        silences.append(0)  # a slot that no phrase can cross into the next recording
        words = [(slot.word, slot.word + slot.holds_word) for slot in transcript.alternatives.slots]
        wanted = np.array([*words, (0, 0)]) + first_words[number]
        spans.append(token_words[low:high].searchsorted(wanted) + low)
    entries.pop("", None)
    listed = sorted(entries)
    return {
        "entry_words": listed,
        "entry_offsets": offsets([len(entries[word]) for word in listed]),
        "entry_slots": np.array([slot for word in listed for slot in entries[word]], np.int32),
        "entry_posteriors": np.array([p for word in listed for p in entries[word].values()], "f8"),
        "slot_tokens": np.concatenate(spans),
        "slot_silences": np.array(silences, np.float64),
    }
