"""Answer a parsed query: find its terms, rank the passages, and describe the best hits."""

import datetime
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Literal

import numpy as np

from sdr.errors import QueryError
from sdr.helpers.arrays import Flags, Floats, Ints
from sdr.index.snapshot import Snapshot
from sdr.repair.context import Context
from sdr.repair.explanation import explain
from sdr.repair.target import ScoredPlaces
from sdr.results import ContextWord, Evidence, Hit, Kind, Results, WordContext
from sdr.search.describing_hits import describe
from sdr.search.full_names import parts_as_names, with_full_names
from sdr.search.mentions import one_per_mention, precedence, summaries
from sdr.search.query import Node, Term, small_operators, sought, wanted_terms
from sdr.search.ranking import Ranking
from sdr.search.suggesting import suggestion_for
from sdr.search.targets import target_of
from sdr.search.term_matches import Finding, Judge, find

Order = Literal["relevance", "date"]
_OPERATORS = re.compile(r"\w\*|~\d|\bNEAR/\d|[a-z] (?:AND |OR |NOT |-[^\W\d])")


@dataclass(frozen=True)
class Selection:
    """Which hits to return, and in what order."""

    limit: int = 0
    order: Order = "relevance"
    date_from: datetime.date | None = None
    date_to: datetime.date | None = None
    kept_for_repairs: int = 0  # places within the limit that go to repairs, if there are any

    def __post_init__(self) -> None:
        if self.limit < 0:
            raise QueryError(f"The limit is {self.limit}. Choose 0 for all hits, or more.")
        if self.order not in ("relevance", "date"):
            raise QueryError(f"Cannot sort by {self.order!r}. Choose relevance or date.")
        if self.date_from and self.date_to and self.date_from > self.date_to:
            raise QueryError(f"{self.date_from} is after {self.date_to}. Swap the two dates.")


def search(snapshot: Snapshot, query: str, node: Node, judge: Judge, wanted: Selection) -> Results:
    corpus, node = snapshot.corpus, with_full_names(snapshot, node)
    ranking = Ranking(snapshot, cache(lambda term: find(snapshot, term, judge)))
    dated: Flags | bool = True
    if wanted.date_from or wanted.date_to:
        dated = ranking.between(wanted.date_from, wanted.date_to)
    sure = ranking.matches(node) & dated
    maybe = dated & (np.ones_like(sure) if isinstance(node, Term) else ranking.matches(node, True))

    def within(found: ScoredPlaces, passages: Flags) -> ScoredPlaces:
        return found.pick(passages[corpus.passage_of(found.places.starts)])

    terms = wanted_terms(node)
    findings = [
        replace(
            finding,
            exact=within(finding.exact, sure),
            repairs=within(finding.repairs, sure),
            possible=within(finding.possible, maybe),
        )
        for finding in parts_as_names([f for each in sought(node) for f in ranking.findings(each)])
    ]
    findings = one_per_mention(findings)
    hits = _Pool([(f, kind, found) for f in findings for kind, found in _sure_parts(f)])
    rank = ranking.days() if wanted.order == "date" else -ranking.scores(terms)
    order = hits.ordered(rank[corpus.passage_of(hits.starts)])
    if wanted.order == "relevance":
        leading = np.repeat(precedence(findings), 2)[hits.part]  # each has two parts
        order = order[np.argsort(-leading[order], kind="stable")]
    chosen = _limited(hits, order, wanted)
    possible = _Pool([(finding, "possible", finding.possible) for finding in findings])
    likeliest = possible.ordered(-possible.scores)[: wanted.limit or None]
    typed = (term for term in terms if not (term.joins or term.is_prefix))
    unwritten = (term.text for term in typed if not len(ranking.find(term).target.exact))

    notes = [*ranking.notes, *(f.note for f in findings if f.note and not f.term.joins)]
    notes += _syntax_notes(snapshot, node)
    if not corpus.recordings:
        notes.append("The archive holds no recordings. Add some with `sdr index PATH`.")
    if not judge.exact and (foreign := np.count_nonzero(~corpus.in_english)):
        notes.append(
            f"Repair is built for English. Recordings in other languages ({foreign}) "
            "were searched exactly."
        )
    return Results(
        query=query,
        hits=hits.described(chosen, snapshot, query, judge),
        possible=possible.described(likeliest, snapshot, query, judge) if judge.possible else [],
        terms=summaries(findings, judge.possible),
        total=len(hits.starts),
        notes=list(dict.fromkeys(notes)),
        recordings=len(np.unique(corpus.recording_of(hits.starts))),
        suggestions=[*filter(None, (suggestion_for(snapshot, text) for text in unwritten))],
    )


def word_context(snapshot: Snapshot, term: Term, judge: Judge, limit: int) -> WordContext:
    corpus, finding = snapshot.corpus, find(snapshot, term, judge)
    ranked = Context(finding.target, corpus.window, limit or len(corpus.vocabulary)).ranked
    columns = (ranked.words, ranked.pmi, ranked.together, corpus.counts[ranked.words])
    context = [
        ContextWord(word=corpus.vocabulary[other], pmi=pmi, together=together, count=count)
        for other, pmi, together, count in zip(*(c.tolist() for c in columns), strict=True)
    ]
    return WordContext(found=finding.summary(), window=corpus.window, context=context)


def _syntax_notes(snapshot: Snapshot, node: Node) -> Iterator[str]:
    """For what is ordinary text, but may have been meant as syntax."""
    for word, phrase in small_operators(node):
        if not len(target_of(snapshot, phrase).exact):
            operator = "NEAR/5" if word.lower() == "near" else word.upper()
            meant = phrase.text.replace(f" {word} ", f" {operator} ")
            yield f"{word!r} was taken as a word. Operators are in capitals: {meant}"
    if isinstance(node, Term) and not node.is_prefix and _OPERATORS.search(node.text):
        yield (
            f"{node.text!r} was searched as the words {' '.join(node.tokens)!r}. Operators do not "
            "work within quotes or in a list of queries: give it as a query of its own."
        )


def _sure_parts(finding: Finding) -> list[tuple[Kind, ScoredPlaces]]:
    return [("exact", finding.exact), ("repair", finding.repairs)]


class _Pool:
    """Matches of several terms and kinds in one row, so that only the chosen are described."""

    def __init__(self, parts: Sequence[tuple[Finding, Kind, ScoredPlaces]]) -> None:
        self.parts = parts
        self.corpus = parts[0][0].target.corpus
        sizes = [len(found.scores) for _, _, found in parts]
        self.part = np.repeat(np.arange(len(parts)), sizes)
        self.row = np.concatenate([np.arange(size) for size in sizes])
        self.starts = np.concatenate([found.places.starts for _, _, found in parts])
        self.scores = np.concatenate([found.scores for _, _, found in parts])
        self.is_repair = np.repeat([kind != "exact" for _, kind, _ in parts], sizes)

    def ordered(self, rank: Floats) -> Ints:
        by_name = self.corpus.name_order[self.corpus.recording_of(self.starts)]
        return np.lexsort((self.starts, by_name, rank.round(9)))

    def described(self, chosen: Ints, snapshot: Snapshot, query: str, judge: Judge) -> list[Hit]:
        hits: dict[int, Hit] = {}
        for number in np.unique(self.part[chosen]):
            finding, kind, found = self.parts[number]
            own = chosen[self.part[chosen] == number]
            found = found.pick(self.row[own])
            evidence: Sequence[Evidence | None] = [None] * len(own)
            if kind != "exact":
                context, listed = finding.context(judge), finding.listed.places
                evidence = explain(
                    finding.target, found.places, context, listed, finding.reasons(judge)
                )
            verdicts = [(kind, *pair) for pair in zip(found.scores.tolist(), evidence, strict=True)]
            described = describe(snapshot, query, finding.term.text, found.places, verdicts)
            hits.update(zip(own.tolist(), described, strict=True))
        return [hits[index] for index in chosen.tolist()]


def _limited(hits: _Pool, order: Ints, wanted: Selection) -> Ints:
    if not wanted.limit:
        return order
    repairs = hits.is_repair[order]
    reserved = repairs & (np.cumsum(repairs) <= wanted.kept_for_repairs)
    return np.compress(reserved | (np.cumsum(~reserved) <= wanted.limit - reserved.sum()), order)
