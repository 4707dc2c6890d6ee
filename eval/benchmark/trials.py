"""Search each recogniser's archive with scorers that were fitted without the recording at hand."""

import shutil
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path

from sdr.archive import Archive
from sdr.eval.counts import Counts
from sdr.eval.fitting.lessons import question_for
from sdr.eval.judging import Verdict, judge
from sdr.eval.methods import hits_of
from sdr.eval.query_lists import read_queries
from sdr.eval.questions import read_questions
from sdr.eval.references import align_archive, read_references
from sdr.eval.retrieval import LineRanker, Lines
from sdr.eval.word_errors import word_error_rate
from sdr.finding import DEFAULT_THRESHOLD, POSSIBLE_FROM, Judge
from sdr.plain_text import json_line
from sdr.repair.candidates import find_candidates
from sdr.repair.model import Scorer
from sdr.repair.target import Places, Target
from sdr.results import Hit
from sdr.transcripts.tokens import tokens_of

Folds = dict[Path, frozenset[str]]  # a scorer's file: the recordings that it was not fitted on
AMONG_NEWS = "among news"
BASELINES = ("exact", "fuzzy", "metaphone", "paper")


@dataclass
class Outcome:
    counts: dict[tuple[str, str], Counts] = field(default_factory=lambda: defaultdict(Counts))
    scored: list[tuple[str, float, bool]] = field(default_factory=list)  # kind, score, right
    lost_names: int = 0
    among_candidates: int = 0
    ranks: list[tuple[float, float]] = field(default_factory=list)
    word_error_rate: float = 0.0


class Trial:
    """One recogniser's archive. Every hit in the `filler` transcripts counts as false."""

    def __init__(self, recogniser: Path, work: Path, filler: Path | None = None) -> None:
        self.data_set = recogniser.parent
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
            found = {method: hits_of(self.archive, query, method) for method in BASELINES}
            tokens = f" {' '.join(tokens_of(query))} "
            found["verbatim"] = [
                hit for hit in found["exact"] if tokens in f" {' '.join(tokens_of(hit.heard))} "
            ]
            for method, hits in found.items():
                self.outcome.counts[method, kind] += judge(query, hits, self.aligned).counts

    def default(self, method: str, folds: Folds, hits_file: Path | None = None) -> None:
        archives = {Archive(self.folder, scorer=path): names for path, names in folds.items()}
        lines = []
        for query, kind in self.kinds.items():
            hits = [
                hit
                for archive, names in archives.items()
                for hit in archive.search(query, literal=True, threshold=POSSIBLE_FROM)
                if hit.recording in names
            ]
            shown = [hit for hit in hits if hit.score >= DEFAULT_THRESHOLD]
            lines += [json_line(hit.to_dict()) + "\n" for hit in shown]
            in_filler = Counts(false_repair=len(self._in_filler(shown)))
            self.outcome.counts[method, kind] += (
                judge(query, shown, self.aligned).counts + in_filler
            )
            if method == "default":
                verdicts = judge(query, hits, self.aligned).verdicts + self._in_filler(hits)
                self.outcome.scored += [
                    (kind, hit.score, verdict == "repair")
                    for hit, verdict in verdicts
                    if hit.kind == "repair" and verdict != "neutral"
                ]
        if hits_file:
            hits_file.write_text("".join(lines), encoding="utf-8")

    def _in_filler(self, hits: list[Hit]) -> list[tuple[Hit, Verdict]]:
        repairs = (hit for hit in hits if hit.kind == "repair")
        return [(hit, "false_repair") for hit in repairs if hit.recording not in self.aligned]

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
