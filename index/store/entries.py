"""Which recordings are published, and in which shard each is."""

from collections.abc import Iterable
from dataclasses import dataclass

from rapidfuzz import fuzz, process

from sdr.errors import QueryError
from sdr.index.store.database import Store


@dataclass(frozen=True)
class Entry:
    """A recording's place in the archive."""

    id: int
    name: str
    background: bool
    words: int
    source: int
    shard: str | None = None  # None until it is built


class UnknownRecording(QueryError):
    """A recording id that the archive does not hold."""


def unknown_recording(name: str, known: Iterable[str]) -> UnknownRecording:
    near = process.extractOne(name, list(known), scorer=fuzz.ratio, score_cutoff=60)
    hint = f"Did you mean {near[0]!r}? " if near else ""
    return UnknownRecording(
        f"There is no recording {name!r}. {hint}`sdr info --recordings` lists them."
    )


def published_entries(store: Store) -> list[Entry]:
    rows = store.sql.execute(
        "SELECT id, name, background, words, source, shard "
        "FROM published JOIN recordings ON id = recording ORDER BY id"
    )
    return [Entry(row[0], row[1], bool(row[2]), *row[3:]) for row in rows]
