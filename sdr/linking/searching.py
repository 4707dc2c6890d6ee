"""The default method of a search: all the evidence, weighed into one probability per place.

The scorer finds the places and judges them by the archive. The linker then says what written text
makes of the query at each, and a last net weighs the two.
"""

from sdr.index.shards.shard import SORTED_DEPTH
from sdr.known.knowledge import Knowledge
from sdr.linking.hopeful import Hopeful, Judged, judged_places
from sdr.linking.model import Linker
from sdr.linking.query_evidence import WELL_WRITTEN, Suspects, query_evidence
from sdr.repair.earlier_scorers import as_released
from sdr.repair.model import Scorer
from sdr.repair.neural_net import probability
from sdr.repair.record_evidence import Recorded
from sdr.repair.target import ScoredPlaces, Target

LONGEST_TARGET = SORTED_DEPTH - 2  # words
_SOME_HOPE = -2.5  # the scorer's log odds


def weighed_repairs(
    target: Target, recorded: Recorded, known: Knowledge, scorer: Scorer, linker: Linker
) -> ScoredPlaces:
    parts, scored = judged_places(target, recorded, scorer), ScoredPlaces.none()
    if scorer.known_net and _is_worth_asking(target, parts):
        suspects = Suspects.of(target, Hopeful.among(parts, scorer), known, linker.channel)
        if len(places := suspects.places):
            about = query_evidence([suspects], known, linker)
            log_odds = scorer.judge_known(about, target.corpus.recording_of(places.starts))
            scored = scored.joined(ScoredPlaces(places, probability(log_odds)))
    weighed = scored.places
    for short, log_odds, is_recorded, rows in parts:
        is_plain = is_recorded or scorer.known_net
        scores = probability(log_odds) if is_plain else as_released(target, scorer, short, log_odds)
        if scorer.known_net:
            rows = rows[~short.places.pick(rows).overlap(weighed)]
        scored = scored.joined(ScoredPlaces(short.places, scores).pick(rows))
    return scored


def _is_worth_asking(target: Target, parts: list[Judged]) -> bool:
    """Written text adds nothing for a frequent query that the archive gives no hope."""
    hopes = (part.log_odds[part.rows] > _SOME_HOPE for part in parts)
    return len(target.exact) < WELL_WRITTEN or any(each.any() for each in hopes)
