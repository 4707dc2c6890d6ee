"""One row per mention, where a query's words were also searched as a phrase."""

from dataclasses import replace

import numpy as np

from sdr.helpers.arrays import Flags
from sdr.repair.target import Places, ScoredPlaces
from sdr.search.term_matches import Finding

_LAST = 100  # a cost that puts what is merely possible behind every hit


def one_per_mention(findings: list[Finding]) -> list[Finding]:
    """Where hits overlap the longer phrase wins, then the likelier. Unfound phrases are dropped."""
    if not any(finding.term.joins for finding in findings):
        return findings
    findings = [_without_word_hits(finding, findings) for finding in findings]
    parts = [
        (found, last - 2 * finding.term.words - found.scores)
        for finding in findings
        for found, last in ((finding.exact, 0), (finding.repairs, 0), (finding.possible, _LAST))
    ]
    pooled = _pooled([found.places for found, _ in parts])
    kept = np.zeros(len(pooled), bool)
    kept[pooled.without_overlaps(np.concatenate([costs for _, costs in parts]))] = True
    flags = np.split(kept, np.cumsum([len(costs) for _, costs in parts])[:-1])
    left = iter(found.pick(own) for (found, _), own in zip(parts, flags, strict=True))
    findings = [
        replace(finding, exact=next(left), repairs=next(left), possible=next(left))
        for finding in findings
    ]
    return [
        f
        for f in findings
        if not f.term.joins or len(f.exact.places) + len(f.repairs.places) + len(f.possible.places)
    ]


def precedence(findings: list[Finding]) -> list[int]:
    """Per finding, higher first. A name leads unless it is a small part of a long question."""
    typed = sum(not finding.term.joins for finding in findings)
    return [f.term.words if 2 * f.term.words >= typed else 1 for f in findings]


def _without_word_hits(phrase: Finding, findings: list[Finding]) -> Finding:
    """Where all its words stand, as in "Chad and Niger" for Chad Niger, nothing was misheard."""
    words = [each.target.exact for each in findings if each.term.key in phrase.term.joins]
    if not words:
        return phrase

    def misheard(found: ScoredPlaces) -> ScoredPlaces:
        stand: Flags = np.all([found.places.overlap(places) for places in words], axis=0)
        return found.pick(~stand)

    return replace(phrase, repairs=misheard(phrase.repairs), possible=misheard(phrase.possible))


def _pooled(places: list[Places]) -> Places:
    return Places(
        np.concatenate([each.starts for each in places]),
        np.concatenate([each.ends for each in places]),
    )
