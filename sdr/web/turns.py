"""What the page asks of a shared archive beyond searches and verdicts."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

from sdr.archive import Archive
from sdr.web.shared_archive import Question, SharedArchive

T = TypeVar("T")


@dataclass(frozen=True, kw_only=True)
class CasedQuestion(Question):
    match_case: bool = False


def in_turn(shared: SharedArchive, call: Callable[[Archive], T], writes: bool = False) -> T:
    if not writes:
        return shared._turns.submit(call, shared.archive).result()
    with shared._writing:
        shared._wait_for_other_writers()
        return in_turn(shared, call)
