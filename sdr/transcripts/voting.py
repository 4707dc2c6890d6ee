"""Line up several hypotheses of the same speech, as the slots of a confusion network."""

from collections import defaultdict
from collections.abc import Sequence

Column = list[str]  # the word of each hypothesis at one place; "" if it has none


def line_up(hypotheses: Sequence[Sequence[str]], pivot: int = 0) -> list[Column]:
    """Each is aligned with the pivot; what they add between two of its words, with each other."""
    from rapidfuzz.distance import Levenshtein  # slow to import, and seldom needed

    base = hypotheses[pivot]
    columns = [[""] * len(hypotheses) for _ in base]
    added: dict[int, list[Sequence[str]]] = defaultdict(lambda: [()] * len(hypotheses))
    for row, words in enumerate(hypotheses):
        for tag, start, end, first, last in Levenshtein.opcodes(base, words).as_list():
            if tag == "insert":
                added[start][row] = words[first:last]
            elif tag != "delete":
                for column, word in zip(columns[start:end], words[first:last], strict=True):
                    column[row] = word
    lined_up = []
    for place in range(len(base) + 1):
        if runs := added.get(place):
            lined_up += line_up(runs, runs.index(max(runs, key=len)))
        lined_up += columns[place : place + 1]
    return lined_up


def shares(column: Column, weights: Sequence[float]) -> dict[str, float]:
    """Each word's share of the weighted votes."""
    votes, total = dict.fromkeys(column, 0.0), sum(weights)
    for word, weight in zip(column, weights, strict=True):
        votes[word] += weight / total
    return votes
