"""One `Archive` for many threads.

Whoosh's readers keep a position in their files, PocketSphinx's model keeps its last history, and a
snapshot fills caches as it goes. So whatever touches a snapshot takes its turn on one thread.
Calls that read only the store need no turn.
"""

import datetime
import threading
from collections import OrderedDict
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from typing import TypeVar

from sdr.archive import Archive
from sdr.errors import ArchiveError, QueryError
from sdr.index.store.database import current_edition
from sdr.index.writing.write_lock import locked_store
from sdr.reports import RepairReport, Run
from sdr.results import Hit, Results
from sdr.search.answering import Order
from sdr.search.heard_forms import by_id, hit_id, picked
from sdr.search.hit_pages import Narrowing

MOST_HITS = 20_000  # describing more would keep other people waiting for over a second
_KEPT_HITS, _KEPT_SEARCHES = 100_000, 200
_TRIES = 5

T = TypeVar("T")


@dataclass(frozen=True, kw_only=True)
class Question:
    query: str
    exact: bool = False
    threshold: float | None = None
    date_from: datetime.date | None = None
    date_to: datetime.date | None = None
    sort: Order = "relevance"


class SharedArchive:
    def __init__(self, archive: Archive) -> None:
        self.archive = archive
        self._turns = ThreadPoolExecutor(1, "archive")
        self._writing, self._keeping = threading.Lock(), threading.Lock()
        # Paging, a transcript and a verdict all come back to a search that was just made.
        self._kept: OrderedDict[tuple[str | None, Question], Results] = OrderedDict()

    def search(self, question: Question) -> Results:
        """Up to MOST_HITS hits."""
        kept = self._recall(question)
        return self._turns.submit(self._answer, question).result() if kept is None else kept

    def every_hit(self, question: Question) -> list[Hit]:
        results = self.search(question)
        if len(results) < results.total:
            results = self._turns.submit(self._search, question, 0).result()
        return results.hits

    def in_one_state(self, read: Callable[[], T]) -> T:
        """Several reads that must agree are made again if something was published between them."""
        for _ in range(_TRIES):
            edition, answer = current_edition(self.archive.path), read()
            if current_edition(self.archive.path) == edition:
                return answer
        raise ArchiveError(f"{self.archive.path} keeps changing. Try again in a moment.")

    def review(
        self,
        question: Question,
        narrowing: Narrowing,
        accept: Iterable[str],
        reject: Iterable[str],
        reword: Mapping[str, str],
    ) -> RepairReport:
        """Verdicts by id, on hits that the search still finds once it is this writer's turn."""
        with self._writing:
            self._wait_for_other_writers()
            named = by_id(narrowing.counted(self.search(question).hits))
            accepted, rejected = picked(named, accept), picked(named, reject)
            reworded = [(hit, text) for key, text in reword.items() for hit in picked(named, [key])]
            kinds = accepted, rejected, [hit for hit, _ in reworded]
            judged = [name for hits in kinds for name in set(map(hit_id, hits))]
            if len(set(judged)) < len(judged):
                raise QueryError("One repair has two different verdicts. Give it one.")
            write = partial(self.archive.review, accept=accepted, reject=rejected, reword=reworded)
            return self._turns.submit(write).result()

    def undo(self, run: int) -> Run:
        with self._writing:
            self._wait_for_other_writers()
            undone = self._turns.submit(self.archive.undo, run).result()
        assert undone is not None
        return undone

    def close(self) -> None:
        self._turns.shutdown()
        self.archive.close()

    def _wait_for_other_writers(self) -> None:
        """Waiting for the lock during a turn would hold up every search."""
        with locked_store(self.archive.path, create=False):
            pass

    def _recall(self, question: Question) -> Results | None:
        key = current_edition(self.archive.path), question
        with self._keeping:
            if key in self._kept:
                self._kept.move_to_end(key)
            return self._kept.get(key)

    def _answer(self, question: Question) -> Results:
        edition = current_edition(self.archive.path)
        if (results := self._recall(question)) is not None:  # asked twice while it waited
            return results
        results = self._search(question, MOST_HITS)
        with self._keeping:
            kept = self._kept
            kept[edition, question] = results
            while len(kept) > _KEPT_SEARCHES or sum(map(len, kept.values())) > _KEPT_HITS:
                kept.popitem(last=False)
        return results

    def _search(self, question: Question, limit: int) -> Results:
        return self.archive.search(**vars(question), limit=limit, min_repairs=limit // 2)
