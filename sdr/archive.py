"""`Archive`: the public library."""

import datetime
import os
from collections.abc import Iterable
from pathlib import Path
from typing import Literal, Self

from sdr.errors import QueryError
from sdr.finding import Judge, find
from sdr.index.ingest import IndexReport
from sdr.index.snapshot import Snapshot, current_edition, open_snapshot
from sdr.index.writer import Progress
from sdr.indexing import Additions, add
from sdr.query import literal_term, parse
from sdr.repair.context import Context
from sdr.repair.model import Scorer
from sdr.repair.paper import PaperMethod
from sdr.results import ContextWord, Results, WordContext
from sdr.search import Order, Selection, search

PathLike = str | os.PathLike[str]


class Archive:
    """A folder of indexed transcripts. `add` creates it; each search sees its latest state.

    `scorer` names a file from `sdr train scorer`, to use in place of the bundled one.
    """

    def __init__(self, path: PathLike, *, scorer: PathLike | None = None) -> None:
        self.path = Path(path)
        self._scorer = None if scorer is None else Scorer.load(Path(scorer))
        self._opened: Snapshot | None = None

    def add(
        self,
        paths: PathLike | Iterable[PathLike] = (),
        *,
        background: PathLike | Iterable[PathLike] = (),
        lexicon: PathLike | None = None,
        metadata: PathLike | None = None,
        window: int | None = None,
        input_format: str | None = None,
        encoding: str | None = None,
        workers: int = 1,
        progress: Progress | None = None,
    ) -> IndexReport:
        """Index new and changed files and folders. Broken files are listed in the report.

        `background` text informs the statistics and is not searched. The archive remembers it,
        and the lexicon, metadata and window. More than one worker starts processes, so a script
        then needs its `if __name__ == "__main__"` guard.
        """
        additions = Additions(
            _paths(paths),
            _paths(background),
            None if lexicon is None else Path(lexicon),
            None if metadata is None else Path(metadata),
            window,
            input_format,
            encoding,
        )
        return add(self.path, additions, workers, progress)

    def search(
        self,
        query: str,
        *,
        literal: bool = False,
        exact: bool = False,
        method: Literal["default", "paper"] | PaperMethod = "default",
        threshold: float | None = None,
        possible: bool = False,
        limit: int = 0,
        min_repairs: int = 0,
        date_from: datetime.date | None = None,
        date_to: datetime.date | None = None,
        sort: Order = "relevance",
    ) -> Results:
        """Find a query, and the places where it was probably misheard.

        `literal` takes the whole query as one word or phrase. `exact` proposes no repairs.
        `possible` also returns less likely repairs, apart from the hits. A `limit` of 0 is all;
        `min_repairs` keeps room within it for repairs, which rank below exact hits.
        """
        node = literal_term(query) if literal else parse(query)
        judge = Judge(exact, _paper_method(method), threshold, possible, self._scorer)
        wanted = Selection(limit, sort, date_from, date_to, min(min_repairs, limit))
        return search(self._snapshot(), query, node, judge, wanted)

    def context(self, word: str, *, limit: int = 20) -> WordContext:
        """The words that keep a word or phrase company, and what it was heard as."""
        term, snapshot = literal_term(word), self._snapshot()
        corpus = snapshot.corpus
        finding = find(snapshot, term, Judge(scorer=self._scorer))
        length = Selection(limit).limit or len(corpus.vocabulary)
        ranked = Context(finding.target, corpus.window, length).ranked
        columns = (ranked.words, ranked.pmi, ranked.together, corpus.counts[ranked.words])
        context = [
            ContextWord(word=corpus.vocabulary[other], pmi=pmi, together=together, count=count)
            for other, pmi, together, count in zip(*(c.tolist() for c in columns), strict=True)
        ]
        return WordContext(found=finding.summary(), window=corpus.window, context=context)

    def close(self) -> None:
        """Release the archive's files. A later call opens them again."""
        self._opened = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _snapshot(self) -> Snapshot:
        opened = self._opened
        if opened is None or opened.edition != current_edition(self.path):
            opened = self._opened = open_snapshot(self.path)
        return opened


def _paths(paths: PathLike | Iterable[PathLike]) -> list[Path]:
    return [Path(paths)] if isinstance(paths, str | os.PathLike) else [*map(Path, paths)]


def _paper_method(method: str | PaperMethod) -> PaperMethod | None:
    if isinstance(method, PaperMethod):
        return method
    if method not in ("default", "paper"):
        raise QueryError(f"There is no method {method!r}. Choose default or paper.")
    return PaperMethod() if method == "paper" else None
