"""Search each recogniser's archive with scorers that were fitted without the recording at hand."""

import shutil
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from sdr.archive import Archive
from sdr.eval.counts import Counts
from sdr.eval.fitting.adapt import train_scorer
from sdr.eval.fitting.lessons import question_for
from sdr.eval.judging import judge
from sdr.eval.methods import hits_of
from sdr.eval.query_lists import read_queries
from sdr.eval.questions import read_questions
from sdr.eval.references import align_archive, read_references
from sdr.eval.retrieval import LineRanker, Lines
from sdr.eval.word_errors import word_error_rate
from sdr.repair.candidates import find_candidates
from sdr.repair.model import Scorer
from sdr.repair.target import Places, Target
from sdr.repair.thresholds import DEFAULT_THRESHOLD, POSSIBLE_FROM
from sdr.results import Hit
from sdr.search.term_matches import Judge
from sdr.transcripts.tokens import tokens_of

Folds = dict[Path, frozenset[str]]  # a scorer's file: the recordings that it was not fitted on
AMONG_NEWS = "among news"
BASELINES = ("verbatim", "exact", "fuzzy", "metaphone", "paper")
UNSEEN = "without the calls"
BEFORE, ADAPTED = "before adapting", "adapted"


class Scored(NamedTuple):
    kind: str
    score: float
    right: bool
    writable: bool  # not held back for review


@dataclass
class Outcome:
    word_error_rate: float
    # By method and kind of query. A scorer's repairs are kept apart, so any threshold can be read.
    fixed: dict[tuple[str, str], Counts] = field(default_factory=lambda: defaultdict(Counts))
    scored: dict[str, list[Scored]] = field(default_factory=dict)
    lost_names: int = 0
    among_candidates: int = 0
    ranks: list[tuple[float, float]] = field(default_factory=list)

    def counts(self, method: str, kind: str, threshold: float = DEFAULT_THRESHOLD) -> Counts:
        scored = self.scored.get(method, [])
        rights = [each.right for each in scored if each.kind == kind and each.score >= threshold]
        found, false = sum(rights), len(rights) - sum(rights)
        return self.fixed[method, kind] + Counts(
            repair=found, missed_repair=-found, false_repair=false
        )


class Trial:
    """One recogniser's archive. Every hit in the `filler` transcripts counts as false."""

    def __init__(self, recogniser: Path, work: Path, filler: Path | None = None) -> None:
        self.recogniser, self.data_set = recogniser, recogniser.parent
        self.folder = work / f"{recogniser.name}{'-among-news' if filler else ''}.sdr"
        shutil.rmtree(self.folder, ignore_errors=True)
        self.archive = Archive(self.folder)
        self.archive.add([recogniser, filler] if filler else recogniser)
        references = read_references([self.data_set / "reference"], [])
        self.aligned = align_archive(self.folder, references, [])
        self.kinds = read_queries(self.data_set / "queries.tsv", [])
        self.outcome = Outcome(word_error_rate=word_error_rate(self.aligned))

    def baselines(self) -> None:
        for query, kind in self.kinds.items():
            found = {method: hits_of(self.archive, query, method) for method in BASELINES[1:]}
            tokens = f" {' '.join(tokens_of(query))} "
            found["verbatim"] = [
                hit for hit in found["exact"] if tokens in f" {' '.join(tokens_of(hit.heard))} "
            ]
            for method, hits in found.items():
                self.outcome.fixed[method, kind] += judge(query, hits, self.aligned).counts

    def with_scorers(self, method: str, folds: Folds) -> list[Hit]:
        """Judge the recordings of the folds, each by its own scorer. Returns all hits."""
        archives = {Archive(self.folder, scorer=path): names for path, names in folds.items()}
        judged = frozenset().union(*folds.values())
        aligned = {name: each for name, each in self.aligned.items() if name in judged}
        scored = self.outcome.scored[method] = []
        every = []
        for query, kind in self.kinds.items():
            hits = [
                hit
                for archive, names in archives.items()
                for hit in archive.search(query, literal=True, threshold=POSSIBLE_FROM)
                if hit.recording in names and (hit.kind == "repair" or hit.recording in aligned)
            ]
            every += hits
            exact = [hit for hit in hits if hit.kind == "exact"]
            self.outcome.fixed[method, kind] += judge(query, exact, aligned).counts
            verdicts = judge(query, hits, aligned).verdicts
            verdicts += [(hit, "false_repair") for hit in hits if hit.recording not in aligned]
            written = self._writable(hits) if method == "default" else set()
            scored += [
                Scored(kind, hit.score, verdict == "repair", (hit.recording, hit.word) in written)
                for hit, verdict in verdicts
                if hit.kind == "repair" and verdict != "neutral"
            ]
        return every

    def _writable(self, hits: list[Hit]) -> set[tuple[str, int]]:
        if not any(hit.kind == "repair" and hit.score >= DEFAULT_THRESHOLD for hit in hits):
            return set()
        changes = self.archive.apply(hits, threshold=DEFAULT_THRESHOLD, dry_run=True).repairs
        return {(change.recording, change.word) for change in changes}

    def adapting(self, start: Path, corrected: frozenset[str]) -> None:
        """Adapt a scorer on some recordings, and judge it before and after on the others."""
        references, adapted = (
            self.folder.with_suffix(".references"),
            self.folder.with_suffix(".npz"),
        )
        references.mkdir(exist_ok=True)
        for path in (self.data_set / "reference").iterdir():
            if path.stem in corrected:
                shutil.copyfile(path, references / path.name)
        train_scorer(self.recogniser, references, adapted, [], Scorer.load(start))
        others = frozenset(self.aligned) - corrected
        self.with_scorers(BEFORE, {start: others})
        self.with_scorers(ADAPTED, {adapted: others})

    def candidates(self, scorer: Scorer) -> None:
        """How many lost names have a candidate span on or next to their place."""
        snapshot = self.archive._snapshot()
        corpus = snapshot.corpus
        aligned = [self.aligned[name] for name in corpus.recordings]
        for query in (tokens_of(query) for query, kind in self.kinds.items() if kind == "name"):
            lost = question_for(query, 1, aligned, corpus).lost
            if len(lost):
                target = Target(query, corpus, snapshot.lexicon)
                places, _ = find_candidates(target, scorer.channel.phone_costs).occurrences(corpus)
                held = Places(lost - 1, lost + 2).overlap(places.pick(places.starts.argsort()))
                self.outcome.lost_names += len(lost)
                self.outcome.among_candidates += int(held.sum())

    def retrieval(self, folds: Folds) -> None:
        """For each of the data set's questions, its answer's rank with repair off and on."""
        snapshot = self.archive._snapshot()
        lines = Lines(self.folder, snapshot)
        questions = read_questions(self.data_set / "questions.tsv", lines.counts, [])
        off = LineRanker(snapshot, lines, Judge(exact=True))
        for path, names in folds.items():
            on = LineRanker(snapshot, lines, Judge(scorer=Scorer.load(path)))
            own = (question for question in questions if question.recording in names)
            self.outcome.ranks += [
                (off.rank_of_answer(each), on.rank_of_answer(each)) for each in own
            ]
