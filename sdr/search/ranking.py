"""Which passages satisfy a query, and their BM25 scores."""

import datetime
from collections.abc import Callable
from dataclasses import replace
from fnmatch import fnmatchcase

import numpy as np

from sdr.helpers.arrays import Flags, Floats, Ints, block_of, offsets
from sdr.index.snapshot import Snapshot
from sdr.search.nearness import near_findings
from sdr.search.prefixes import prefix_findings
from sdr.search.query import Clause, Filter, Near, Node, Term, sought
from sdr.search.term_matches import Finding
from sdr.transcripts.metadata import metadata_for
from sdr.transcripts.rough_dates import last_day
from sdr.transcripts.tokens import tokens_of


class Ranking:
    def __init__(self, snapshot: Snapshot, find: Callable[[Term], Finding]) -> None:
        self.snapshot, self.corpus, self.find = snapshot, snapshot.corpus, find
        self.notes: list[str] = []
        self._findings: dict[Term | Near, list[Finding]] = {}

    def findings(self, node: Term | Near) -> list[Finding]:
        """There are several where a repair would write one word of a longer expression."""
        if node not in self._findings:
            if isinstance(node, Near):
                sides = [[f for term in side for f in self.findings(term)] for side in node.sides]
                found = near_findings(node, sides)
            elif node.is_prefix:
                found = prefix_findings(self.snapshot, node, self.find)
            else:
                found = [self.find(node)]
            self._findings[node] = found
        return self._findings[node]

    @property
    def recordings(self) -> Ints:
        """Per passage. Only filters and dates need it, and it grows with the archive."""
        return self.corpus.passage_recordings

    def matches(self, node: Node, possible: bool = False) -> Flags:
        """A flag per passage. With `possible`, less likely repairs count as the term too."""
        if isinstance(node, Term | Near):
            holds = np.zeros(self.corpus.passage_count, bool)
            for finding in self.findings(node):
                for found in (finding.exact, finding.repairs, finding.possible)[: 2 + possible]:
                    holds[self.corpus.passage_of(found.places.starts)] = True
            return holds
        if isinstance(node, Filter):
            return self._filter(node)
        return self._clause(node, possible)

    def _clause(self, clause: Clause, possible: bool) -> Flags:
        if clause.operator == "NOT":
            return ~self.matches(clause.parts[0])
        any_of: list[Flags] = []
        all_of: list[Flags] = []
        for part in clause.parts:
            optional = clause.operator == "OR" or (clause.operator == "ANY" and sought(part))
            (any_of if optional else all_of).append(self.matches(part, possible))
        holds: Flags = np.all([*all_of, *([np.any(any_of, axis=0)] if any_of else [])], axis=0)
        return holds

    def scores(self, terms: list[Term]) -> Floats:
        total = np.zeros(self.corpus.passage_count)
        for term in terms:
            first, *others = self.findings(term)
            for other in others:
                first = replace(first, repairs=first.repairs.joined(other.repairs))
            passages, scores = self.snapshot.passages.scores(*first.passage_weights())
            total[passages] += scores
        return total

    def days(self, last: bool = False) -> Floats:
        """The first or last day of each passage's date; NaN where its recording has none."""
        dates = [metadata_for(name, self.snapshot.metadata).date for name in self.corpus.recordings]
        dates = [date and last_day(date) for date in dates] if last else dates
        return np.array([date.toordinal() if date else np.nan for date in dates])[self.recordings]

    def between(self, first: datetime.date | None, last: datetime.date | None) -> Flags:
        days = self.days()
        if undated := len(np.unique(self.recordings[np.isnan(days)])):
            self.notes.append(
                f"Recordings without a date are left out ({undated}). "
                "Give dates with `sdr index --metadata FILE`."
            )
        first, last = first or datetime.date.min, last or datetime.date.max
        return (self.days(last=True) >= first.toordinal()) & (days <= last.toordinal())

    def _filter(self, node: Filter) -> Flags:
        corpus = self.corpus
        if node.field == "recording":
            holds = np.array([_is_named(name, node.pattern) for name in corpus.recordings], bool)
            holds = holds[self.recordings]
        else:
            names = [shard.speaker_names for shard in corpus.searched]
            named = np.array([_is_named(name, node.pattern) for own in names for name in own], bool)
            firsts = offsets([len(own) for own in names])
            speakers = corpus.of_source_word("speakers", corpus.passage_starts)
            speakers = speakers + firsts[block_of(corpus.offsets, corpus.passage_starts)]
            holds, labels = named[speakers], np.array([name for own in names for name in own])
            numbers = self.snapshot.overlay.locations.numbers
            for recording, respelled in self.snapshot.speakers.items():
                for old in [old for old, new in respelled.items() if _is_named(new, node.pattern)]:
                    rows = np.flatnonzero(self.recordings == numbers.get(recording, -1))
                    holds[rows] |= labels[speakers[rows]] == old
        if not holds.any():
            self.notes.append(
                f"No {node.field} is called {node.pattern!r}. A * stands for any characters."
            )
        return holds


def _is_named(name: str, pattern: str) -> bool:
    if not name or "*" not in pattern:
        return name == pattern or () != tokens_of(name) == tokens_of(pattern)
    literal = pattern.casefold().replace("[", "[[]").replace("?", "[?]")
    return fnmatchcase(name.casefold(), literal)
