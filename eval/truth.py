"""What a reference says about one query in one recording."""

from dataclasses import dataclass
from functools import lru_cache

from sdr.eval.alignment import AlignedRecording
from sdr.repair.forms import inflections
from sdr.transcripts.tokens import Tokens

TOLERANCE = 3  # tokens by which a hit may miss the place where the query was said


@dataclass
class Truth:
    """Positions in the recogniser's tokens."""

    written: list[int]  # the recogniser wrote the query, rightly or not
    recognised: list[int]  # those of them where it was said
    lost: list[int]  # it was said and something else was written
    neutral: list[int]  # an inflection or another spacing, which counts neither way


def truth_of(query: Tokens, recording: AlignedRecording) -> Truth:
    lost, size = recording.said_at(query), len(query)
    written = recording.heard.find(query)
    recognised = [start for start in written if take_nearest(lost, start, start + size)]
    neutral = []
    for form in _neutral_forms(query):
        if not (lost or recording.said.holds(form[0])):
            continue
        neutral += recording.said_at(form)
        if len(form) == size:
            heard = recording.heard.find(form)
            neutral += [start for start in heard if take_nearest(lost, start, start + size)]
    return Truth(written, recognised, lost, neutral)


def gap(position: int, start: int, end: int) -> int:
    """How many tokens a position lies outside the span [start, end)."""
    return max(start - position, position - end + 1, 0)


def take_nearest(positions: list[int], start: int, end: int) -> bool:
    """Use up the position nearest to a span, if it is within the tolerance."""
    nearest = min(positions, key=lambda position: gap(position, start, end), default=None)
    if nearest is None or gap(nearest, start, end) > TOLERANCE:
        return False
    positions.remove(nearest)
    return True


@lru_cache(1)  # one query is asked of every recording in turn
def _neutral_forms(query: Tokens) -> list[Tokens]:
    letters = "".join(query)
    spacings = {(letters[:cut], letters[cut:]) for cut in range(1, len(letters))}
    return sorted({(letters,), *spacings, *inflections(query)} - {query})
