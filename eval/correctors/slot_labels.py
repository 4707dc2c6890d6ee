"""Align a reference with a confusion network, to tell which word of each slot is true."""

import math

from sdr.eval.correctors.pairs import Pair

_TIE_BREAK = 1e-3  # of equally good paths, the one that the recogniser found likelier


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
