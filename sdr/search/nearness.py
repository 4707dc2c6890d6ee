"""Words that stand near each other: `a NEAR/5 b` and `"a b"~5`."""

from dataclasses import replace
from itertools import product

import numpy as np

from sdr.helpers.arrays import Flags, Ints
from sdr.index.corpus.corpus import Corpus
from sdr.repair.target import Places, ScoredPlaces
from sdr.search.mentions import pooled, without_shared_places
from sdr.search.query import Near, Term
from sdr.search.term_matches import Finding


def near_findings(near: Near, sides: list[list[Finding]]) -> list[Finding]:
    """A meeting is one hit, from its first word to its last.

    Where a repair takes part, that is the hit, so that a verdict falls on its words alone.
    """
    first = sides[0][0]
    corpus, edits = first.target.corpus, Places(first.overlay.starts, first.overlay.ends)
    exact, sure, maybe = (
        _Sides(corpus, near, [_places(side, kinds) for side in sides]) for kinds in (1, 2, 3)
    )
    words, stretches = exact.meetings()
    written = [each.pick(each.overlap(edits)) for each in exact.places]
    written = [each.pick(sure.meet(number, each)) for number, each in enumerate(written)]
    kept = ~stretches.overlap(_in_order(pooled(written)))
    # A stretch over another word's repair would be taken for that repair.
    crosses = stretches.overlap(edits)
    shown = Places(
        np.where(crosses, words.starts, stretches.starts),
        np.where(crosses, words.ends, stretches.ends),
    ).pick(kept)
    whole = Term(near.text, first.term.tokens, part_of=near.text)
    parts = [
        replace(
            each,
            term=replace(each.term, part_of=near.text, joins=()),
            exact=each.exact.pick(each.exact.places.overlap(written[number])),
            repairs=each.repairs.pick(sure.meet(number, each.repairs.places)),
            possible=each.possible.pick(maybe.meet(number, each.possible.places)),
        )
        for number, side in enumerate(sides)
        for each in side
    ]
    found = ScoredPlaces(shown, np.ones(len(shown)))
    return [Finding(whole, first.target, first.overlay, found), *without_shared_places(parts)]


def _places(side: list[Finding], kinds: int) -> Places:
    every = pooled([k.places for f in side for k in (f.exact, f.repairs, f.possible)[:kinds]])
    return every.pick(every.without_overlaps(every.starts - every.ends))


def _in_order(places: Places) -> Places:
    return places.pick(places.starts.argsort())


class _Sides:
    """The places of each side, in order and clear of each other."""

    def __init__(self, corpus: Corpus, near: Near, places: list[Places]) -> None:
        self.corpus, self.apart, self.places = corpus, near.apart, places
        self.keys = [tuple(term.key for term in side) for side in near.sides]

    def meetings(self) -> tuple[Places, Places]:
        """One word of each meeting, and its whole stretch. Of two that overlap, the shorter."""
        rarest = int(np.argmin([*map(len, self.places)]))
        stretches, between = self._tightest(rarest, self.places[rarest])
        rows = np.flatnonzero(between <= self.apart)
        rows = rows[stretches.pick(rows).without_overlaps(between[rows])]
        return self.places[rarest].pick(rows), stretches.pick(rows)

    def meet(self, side: int, places: Places) -> Flags:
        """Which of one side's places have all the other sides near."""
        return self._tightest(side, places)[1] <= self.apart

    def _tightest(self, side: int, own: Places) -> tuple[Places, Ints]:
        """Around each place, the stretch with every side in it that has the fewest other words."""
        best, fewest = own, np.full(len(own), self.apart + 1)
        others = [number for number in range(len(self.places)) if number != side]
        if not len(own) or not all(len(self.places[other]) for other in others):
            return best, fewest
        for directions in product((-1, 1), repeat=len(others)):
            members, valid = [own], np.ones(len(own), bool)
            taken = [(self.keys[o], way) for o, way in zip(others, directions, strict=True)]
            for at, (other, way) in enumerate(zip(others, directions, strict=True)):
                # A word that the query has twice must stand there twice.
                member, exists = _beside(own, self.places[other], way, taken[:at].count(taken[at]))
                for earlier in members[1:]:
                    valid &= (member.starts >= earlier.ends) | (member.ends <= earlier.starts)
                members, valid = [*members, member], valid & exists
            starts = np.min([each.starts for each in members], axis=0)
            ends = np.max([each.ends for each in members], axis=0)
            between = ends - starts - np.sum([each.ends - each.starts for each in members], axis=0)
            valid &= self.corpus.recording_of(starts) == self.corpus.recording_of(ends - 1)
            better = valid & (between < fewest)
            best = Places(np.where(better, starts, best.starts), np.where(better, ends, best.ends))
            fewest = np.where(better, between, fewest)
        return best, fewest


def _beside(own: Places, others: Places, way: int, skipped: int) -> tuple[Places, Flags]:
    """The nearest of the others before (-1) or after (1) each place, and whether there is one."""
    if way > 0:
        rows = others.starts.searchsorted(own.ends) + skipped
    else:
        rows = others.ends.searchsorted(own.starts, "right") - 1 - skipped
    return others.pick(rows.clip(0, len(others) - 1)), (rows >= 0) & (rows < len(others))
