"""What a catalogue says of recordings."""

import datetime
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple


@dataclass(frozen=True)
class Metadata:
    title: str | None = None
    date: datetime.date | None = None
    programme: str | None = None
    media: str | None = None  # a path or a URL, as the table gives it
    description: str | None = None  # the catalogue record, in free text


class Item(NamedTuple):
    """An entry of a feed or a catalogue, which does not know its recording's id."""

    metadata: Metadata
    names: list[str]  # of files, and identifiers: the likeliest id first
    episode: int | None = None


class Catalogue(dict[str, Metadata]):
    """By the name that each entry gives its recording, or most likely means."""

    def __init__(self, columns: Iterable[str] = ()) -> None:
        super().__init__()
        self.columns = frozenset(columns)  # of a table; an empty cell in one clears that value
        self.items_by_key: dict[str, Item] = {}  # of a feed or of PBCore
