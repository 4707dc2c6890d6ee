"""Which recordings are published, and in which shard each is."""

from dataclasses import dataclass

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


def published_entries(store: Store) -> list[Entry]:
    rows = store.sql.execute(
        "SELECT id, name, background, words, source, shard "
        "FROM published JOIN recordings ON id = recording ORDER BY id"
    )
    return [Entry(row[0], row[1], bool(row[2]), *row[3:]) for row in rows]
