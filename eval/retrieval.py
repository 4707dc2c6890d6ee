"""Does repair bring up the line that answers a question? MRR and recall at 10, off and on."""

from collections.abc import Hashable, Sequence
from pathlib import Path

import numpy as np

from sdr.cooccur.counts import PADDING
from sdr.eval.alignment import TokenText
from sdr.eval.measures import Row, interval, resampled_sums
from sdr.eval.questions import Question
from sdr.helpers.arrays import Floats, Ints
from sdr.index.snapshot import Snapshot
from sdr.index.store.database import open_store
from sdr.index.store.entries import published_entries
from sdr.reports import Progress
from sdr.search.full_names import parts_as_names, with_full_names
from sdr.search.mentions import one_per_mention, precedence
from sdr.search.query import Node, Term, wanted_terms
from sdr.search.ranking import Ranking
from sdr.search.term_matches import Finding, Judge, find

_TOP = 10


class Lines:
    """The lines or cues of every recording, numbered through the archive by recording name."""

    def __init__(self, folder: Path, snapshot: Snapshot) -> None:
        corpus = snapshot.corpus
        starts = dict(zip(corpus.recordings, corpus.recording_starts.tolist(), strict=False))
        self.at = np.zeros(corpus.searched_end, np.int64)  # per corpus position
        self.first: dict[str, int] = {}
        self.counts: dict[str, int] = {}
        total = 0
        with open_store(folder) as store:
            ids = {e.name: e.id for e in published_entries(store) if not e.background}
            for name in sorted(ids.keys() & starts.keys()):
                text = TokenText(store.transcript(ids[name]))
                lines = text.transcript.segments.repeat(np.diff(text.first_token))
                self.at[starts[name] + PADDING :][: len(lines)] = total + lines
                self.first[name] = total
                self.counts[name] = int(text.transcript.segments.max(initial=0)) + 1
                total += self.counts[name]


class LineRanker:
    """Orders lines as a search for several words first shows them.

    Questions share most of their words, so each word is found and scored only once.
    """

    def __init__(self, snapshot: Snapshot, lines: Lines, judge: Judge) -> None:
        self.snapshot, self.lines, self.judge = snapshot, lines, judge
        self._known: dict[Hashable, tuple[Finding, Ints, Floats]] = {}

    def ranked(self, words: Node) -> Ints:
        corpus, words = self.snapshot.corpus, with_full_names(self.snapshot, words)
        findings, passages, scores = zip(*map(self._scored, wanted_terms(words)), strict=True)
        totals = np.bincount(
            np.concatenate(passages), np.concatenate(scores), len(corpus.passage_starts)
        )
        mentions = one_per_mention(parts_as_names(list(findings)))
        found = [np.append(f.exact.places.starts, f.repairs.places.starts) for f in mentions]
        starts, leading = np.concatenate(found), np.repeat(precedence(mentions), [*map(len, found)])
        lines = self.lines.at[starts]
        lines = lines[np.lexsort((lines, -totals[corpus.passage_of(starts)].round(9), -leading))]
        firsts: Ints = lines[np.sort(np.unique(lines, return_index=True)[1])]
        return firsts

    def rank_of_answer(self, question: Question) -> float:
        """From 1; infinite if no hit lies in the line."""
        answer = self.lines.first[question.recording] + question.line - 1
        places = np.flatnonzero(self.ranked(question.words) == answer)
        return float(places[0] + 1) if len(places) else np.inf

    def _scored(self, term: Term) -> tuple[Finding, Ints, Floats]:
        """Its hits, and the passages that it scores with their scores."""
        if term.key not in self._known:
            finding = find(self.snapshot, term, self.judge)
            scores = Ranking(self.snapshot, lambda _: finding).scores([term])
            passages = np.flatnonzero(scores)
            self._known[term.key] = finding, passages, scores[passages]
        return self._known[term.key]


def retrieval(
    questions: Sequence[Question],
    snapshot: Snapshot,
    lines: Lines,
    judge: Judge,
    progress: Progress,
) -> list[Row]:
    """A row per measure. The interval of the gain resamples questions, in pairs."""
    rankers = [LineRanker(snapshot, lines, each) for each in (Judge(exact=True), judge)]
    ranks = np.zeros((len(questions), 2))
    for number, question in enumerate(questions):
        ranks[number] = [ranker.rank_of_answer(question) for ranker in rankers]
        progress("Questions", number + 1, len(questions))
    rows: list[Row] = []
    for measure, values in {"mrr": 1 / ranks, "recall_at_10": 1.0 * (ranks <= _TOP)}.items():
        off, on = values.T
        gains = on - off
        rows.append(
            {
                "measure": measure,
                "questions": len(questions),
                "repair_off": off.mean(),
                "repair_on": on.mean(),
                "gain": gains.mean(),
                **interval("gain", resampled_sums(gains) / len(questions)),
                "helped": np.count_nonzero(gains > 0),
                "harmed": np.count_nonzero(gains < 0),
            }
        )
    return rows
