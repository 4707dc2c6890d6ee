"""Words that a recogniser's networks lack where they are said, such as other spellings."""

from collections.abc import Mapping
from dataclasses import replace

from sdr.correctors.utterances import Entry, Slot, Utterance

Omissions = Mapping[
    str, Mapping[str, float]
]  # by a slot's best word: the words said, and how often


def widened(utterance: Utterance, omissions: Omissions) -> Utterance:
    """Each slot also offers what its best word often stands for."""
    if not omissions:
        return utterance
    return replace(utterance, slots=[_widened(slot, omissions) for slot in utterance.slots])


def _widened(slot: Slot, omissions: Omissions) -> Slot:
    best = slot.entries[0]
    if best.word not in omissions:
        return slot
    entries = {entry.word: entry for entry in slot.entries}
    for word, share in omissions[best.word].items():
        entry = entries.get(word, Entry(word, 0.0))
        entries[word] = entry._replace(posterior=max(entry.posterior, share * best.posterior))
    return Slot(slot.token, tuple(entries.values()))
