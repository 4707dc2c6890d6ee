"""Run methods over queries, and lay out how each fared."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from sdr.archive import Archive
from sdr.eval.alignment import AlignedRecording
from sdr.eval.counts import Counts
from sdr.eval.judging import Verdict, judge
from sdr.eval.measures import (
    TOKENS_PER_SECOND,
    Row,
    calibration,
    change_from_exact,
    pooled_rates,
    precision_recall,
    rates,
    term_value,
)
from sdr.eval.methods import hits_of
from sdr.eval.mistakes import mistakes
from sdr.eval.query_lists import ALL, Kinds
from sdr.eval.word_errors import word_error_rate
from sdr.results import Hit


class Comparison:
    """`methods` begin with exact search, the yardstick. Mistakes are kept for the last."""

    def __init__(
        self,
        archive: Archive,
        aligned: Mapping[str, AlignedRecording],
        methods: Sequence[str],
        threshold: float | None,
    ) -> None:
        self.archive, self.aligned, self.threshold = archive, aligned, threshold
        self.methods = methods
        self.seconds = sum(len(each.said.tokens) for each in aligned.values()) / TOKENS_PER_SECOND
        self.kinds: Kinds = {}
        self.counts: dict[str, dict[str, Counts]] = {method: {} for method in methods}
        self.repairs: dict[str, list[Hit]] = defaultdict(list)
        self.mistakes: list[Row] = []
        self.scored: list[tuple[Hit, Verdict]] = []  # the default method's, below threshold too

    def add(self, query: str, kind: str) -> None:
        self.kinds[query] = kind
        for method in self.methods:
            hits = self._hits(query, method)
            judgement = judge(query, hits, self.aligned)
            self.counts[method][query] = judgement.counts
            self.repairs[method] += [hit for hit in hits if hit.kind == "repair" or hit.repaired]
            if method == self.methods[-1]:
                self.mistakes += mistakes(query, judgement, self.aligned)

    def _hits(self, query: str, method: str) -> list[Hit]:
        if method != "default":
            return hits_of(self.archive, query, method)
        found = self.archive.search(query, literal=True, threshold=self.threshold, possible=True)
        verdicts = judge(query, found.hits + found.possible, self.aligned).verdicts
        self.scored += [(hit, verdict) for hit, verdict in verdicts if verdict != "exact"]
        return found.hits

    def tables(self) -> dict[str, list[Row]]:
        lost = sum(counts.lost for counts in self.counts["exact"].values())
        kinds = dict.fromkeys([*self.kinds.values(), ALL])
        return {
            "queries": [self._query(m, query) for m in self.methods for query in self.kinds],
            "totals": [self._total(method, kind) for kind in kinds for method in self.methods],
            "error_rates": [self._error_rates(method) for method in self.methods],
            "precision_recall": precision_recall(self.scored, lost),
            "calibration": calibration(self.scored),
            "mistakes": [{"method": self.methods[-1], **row} for row in self.mistakes],
        }

    def _change(self, method: str, query: str) -> int:
        return change_from_exact(self.counts[method][query], self.counts["exact"][query])

    def _query(self, method: str, query: str) -> Row:
        counts = self.counts[method][query]
        return {
            "method": method,
            "kind": self.kinds[query],
            "query": query,
            **_tallies(counts),
            **rates(counts),
            "twv": term_value(counts, self.seconds),
            "change": ("harmed", "same", "helped")[self._change(method, query) + 1],
        }

    def _total(self, method: str, kind: str) -> Row:
        queries = [query for query, own in self.kinds.items() if kind in (own, ALL)]
        counts = [self.counts[method][query] for query in queries]
        changes = [self._change(method, query) for query in queries]
        return {
            "method": method,
            "kind": kind,
            "queries": len(queries),
            **_tallies(sum(counts, Counts())),
            **pooled_rates(counts, self.seconds),
            "helped": changes.count(1),
            "harmed": changes.count(-1),
        }

    def _error_rates(self, method: str) -> Row:
        counts = sum(self.counts[method].values(), Counts())
        return {
            "method": method,
            "word_error_rate": word_error_rate(self.aligned, self.repairs[method]),
            "term_error_rate": counts.term_error_rate if counts.spoken else float("nan"),
            "unreferenced_words": sum(len(each.left_out) for each in self.aligned.values()),
        }


def _tallies(counts: Counts) -> dict[str, int]:
    return {
        "spoken": counts.spoken,
        "found_exactly": counts.exact,
        "false_exact": counts.false_exact,
        "lost": counts.lost,
        "proposed": counts.proposed,
        "right_repairs": counts.repair,
        "false_repairs": counts.false_repair,
    }
