"""The places that the scorer finds for a query, and what it makes of them by the archive alone."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sdr.helpers.arrays import Floats, Ints
from sdr.repair.candidates import find_candidates
from sdr.repair.model import Scorer
from sdr.repair.record_evidence import Recorded, recorded_shortlist
from sdr.repair.shortlist import Shortlist, shortlist
from sdr.repair.span_evidence import span_evidence
from sdr.repair.target import Places, Target

HOPEFUL = -5.5  # the scorer's log odds, below which written text is not asked


class Judged(NamedTuple):
    """Places as the scorer judges them by the archive and its records."""

    short: Shortlist
    log_odds: Floats
    is_recorded: bool
    rows: Ints  # those that count


def judged_places(target: Target, recorded: Recorded, scorer: Scorer) -> list[Judged]:
    """Where a record names the target, a shortlist of its own takes the place of the other."""
    recording_of, parts = target.corpus.recording_of, []
    nets = scorer.span_net, scorer.pair_net
    elsewhere = [*recorded.mentions] if scorer.record_net else []
    if (spans := find_candidates(target, scorer.channel.phone_costs)).words and (
        short := shortlist(target, spans, span_evidence(target, spans, scorer.channel), *nets)
    ):
        recordings = recording_of(short.places.starts)
        rows = np.flatnonzero(~np.isin(recordings, elsewhere))
        parts.append(Judged(short, scorer.judge(short.features, recordings), False, rows))
    if elsewhere and (short := recorded_shortlist(target, scorer.channel, *nets, recorded)):
        log_odds = scorer.judge(short.features, recording_of(short.places.starts), True)
        parts.append(Judged(short, log_odds, True, np.arange(len(log_odds))))
    return parts


@dataclass(frozen=True, eq=False)
class Hopeful:
    """Places in order, with the archive's evidence, which the last net weighs again."""

    places: Places
    table: Floats  # the scorer's log odds, whether a record names the query, and `names`
    names: list[str]

    @classmethod
    def among(cls, parts: Sequence[Judged], scorer: Scorer) -> "Hopeful":
        names = (scorer.record_net or scorer.place_net).names
        places, tables = [], [np.zeros((0, len(names) + 2), np.float32)]
        for short, log_odds, is_recorded, rows in parts:
            rows = rows[log_odds[rows] > HOPEFUL]
            own = log_odds, is_recorded, *(short.features.get(name, 0) for name in names)
            table = np.empty((len(own), len(rows)), np.float32)
            for column, values in zip(table, own, strict=True):
                column[:] = (
                    values[rows] if isinstance(values, np.ndarray) and values.ndim else values
                )
            places.append(short.places.pick(rows))
            tables.append(table.T)
        every = cls(Places.end_to_end(places), np.concatenate(tables), names)
        return every.pick(every.places.starts.argsort())

    def pick(self, rows: Ints) -> "Hopeful":
        return Hopeful(self.places.pick(rows), self.table[rows], self.names)

    @property
    def log_odds(self) -> Floats:
        return self.table[:, 0]

    @property
    def evidence(self) -> list[str]:
        """A name for each column that no evidence of the linker has."""
        return [f"scorer_{name}" for name in ("log_odds", "is_recorded", *self.names)]
