"""One row per mention, where a query's words were also searched as a phrase."""

from collections import Counter
from dataclasses import replace
from functools import reduce

import numpy as np

from sdr.helpers.arrays import Flags
from sdr.repair.target import Places, ScoredPlaces
from sdr.results import TermSummary
from sdr.search.term_matches import Finding

_LAST = 100  # a cost that puts what is merely possible behind every hit


def one_per_mention(findings: list[Finding]) -> list[Finding]:
    """Phrases that were not found are dropped."""
    if not any(finding.term.joins for finding in findings):
        return findings
    findings = without_shared_places([_without_word_hits(each, findings) for each in findings])
    return [
        f
        for f in findings
        if not f.term.joins or len(f.exact.places) + len(f.repairs.places) + len(f.possible.places)
    ]


def precedence(findings: list[Finding]) -> list[int]:
    """Per finding, higher first. A name leads unless it is a small part of a long question."""
    typed = len({f.term.part_of or f.term for f in findings if not f.term.joins})
    return [f.term.words if 2 * f.term.words >= typed else 1 for f in findings]


def summaries(findings: list[Finding], lists_possible: bool) -> list[TermSummary]:
    """One for each term, and one for all the parts of a longer expression."""
    groups: dict[object, list[TermSummary]] = {}
    for finding in findings:
        summary, whole = finding.summary(lists_possible), finding.term.part_of
        groups.setdefault(whole or finding, []).append(replace(summary, term=whole or summary.term))
    return [reduce(_added, own) for own in groups.values()]


def _added(one: TermSummary, other: TermSummary) -> TermSummary:
    def both(field: str) -> dict[str, int]:
        return dict((Counter(getattr(one, field)) + Counter(getattr(other, field))).most_common())

    return TermSummary(
        term=one.term,
        exact=one.exact + other.exact,
        heard_as=both("heard_as"),
        possibly_heard_as=both("possibly_heard_as"),
        repaired_from=both("repaired_from"),
        unlisted=both("unlisted"),
        in_archive=one.in_archive | other.in_archive,
    )


def without_shared_places(findings: list[Finding]) -> list[Finding]:
    """Where hits overlap the longer phrase wins, then the likelier."""
    parts = [
        (found, last - 2 * finding.term.words - found.scores)
        for finding in findings
        for found, last in ((finding.exact, 0), (finding.repairs, 0), (finding.possible, _LAST))
    ]
    every = pooled([found.places for found, _ in parts])
    kept = np.zeros(len(every), bool)
    kept[every.without_overlaps(np.concatenate([costs for _, costs in parts]))] = True
    flags = np.split(kept, np.cumsum([len(costs) for _, costs in parts])[:-1])
    left = iter(found.pick(own) for (found, _), own in zip(parts, flags, strict=True))
    return [
        replace(finding, exact=next(left), repairs=next(left), possible=next(left))
        for finding in findings
    ]


def _without_word_hits(phrase: Finding, findings: list[Finding]) -> Finding:
    """Where all its words stand, as in "Chad and Niger" for Chad Niger, nothing was misheard."""
    words = [each.target.exact for each in findings if each.term.key in phrase.term.joins]
    if not words:
        return phrase

    def misheard(found: ScoredPlaces) -> ScoredPlaces:
        stand: Flags = np.all([found.places.overlap(places) for places in words], axis=0)
        return found.pick(~stand)

    return replace(phrase, repairs=misheard(phrase.repairs), possible=misheard(phrase.possible))


def pooled(places: list[Places]) -> Places:
    return Places(
        np.concatenate([each.starts for each in places]),
        np.concatenate([each.ends for each in places]),
    )
