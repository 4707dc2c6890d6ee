"""Align a reference with a confusion network, to tell which word of each slot is true."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable

from sdr.correctors.utterances import Utterance
from sdr.correctors.widening import Omissions
from sdr.eval.correctors.pairs import Pair

_TIE_BREAK = 1e-3  # of equally good paths, the one that the recogniser found likelier
_OMISSIONS = 4  # for each heard word
_LEAST_COUNT = 2
_LEAST_SHARE = 0.002


def said_in_slots(pair: Pair) -> list[str]:
    """For each slot the word that was said there, or "", on the path with the fewest errors."""
    said = pair.said
    above = [float(lost) for lost in range(len(said) + 1)]
    moves = []
    for slot in pair.heard.slots:
        costs = {entry.word: -_TIE_BREAK * math.log(entry.posterior) for entry in slot.entries}
        wrong = 1 + min(cost for word, cost in costs.items() if word)
        passed = costs.get("", wrong)
        row, own = [above[0] + passed], ["pass"]
        for at, word in enumerate(said):
            cost, move = min(
                (above[at] + costs.get(word, wrong), "match"),
                (above[at + 1] + passed, "pass"),
                (row[at] + 1, "skip"),
            )
            row.append(cost)
            own.append(move)
        above = row
        moves.append(own)
    labels, at = [], len(said)
    for own in reversed(moves):
        while own[at] == "skip":
            at -= 1
        labels.append(said[at - 1] if own[at] == "match" else "")
        at -= own[at] == "match"
    return labels[::-1]


def count_omissions(labelled: Iterable[tuple[Utterance, list[str]]]) -> Omissions:
    """From networks and what was said in their slots."""
    heard: Counter[str] = Counter()
    missing: dict[str, Counter[str]] = defaultdict(Counter)
    for utterance, said in labelled:
        for (_, entries), word in zip(utterance.slots, said, strict=True):
            heard[best := entries[0].word] += 1
            if best and all(entry.word != word for entry in entries):
                missing[best][word] += 1
    shares = {
        best: {
            word: count / heard[best]
            for word, count in counts.most_common(_OMISSIONS)
            if count >= max(_LEAST_COUNT, _LEAST_SHARE * heard[best])
        }
        for best, counts in missing.items()
    }
    return {best: own for best, own in shares.items() if own}
