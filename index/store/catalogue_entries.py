"""The entries of feeds and PBCore, kept for the recordings that are indexed later."""

import json
from collections import defaultdict
from dataclasses import replace

from sdr.index.store.database import Store, decoding
from sdr.index.store.decision_log import Statement
from sdr.transcripts.catalogues.entries import Catalogue, Item, Metadata
from sdr.transcripts.rough_dates import from_iso


def kept_catalogues(store: Store) -> list[Catalogue]:
    """One for each programme."""
    rows = store.sql.execute("SELECT * FROM catalogue_entries") if store.version >= 3 else ()
    items = defaultdict(list)
    with decoding("the list of catalogue entries"):
        for programme, _, entry in rows:
            names, title, date, *rest = json.loads(entry)
            about = Metadata(title, date and from_iso(date), None, *rest)
            items[programme].append(Item(replace(about, programme=programme or None), names))
    return [*map(Catalogue.of_items, items.values())]


def keeping(catalogue: Catalogue) -> list[Statement]:
    statements: list[Statement] = []
    for key, (about, names, _) in catalogue.items_by_key.items():
        date = about.date and about.date.isoformat()
        entry = json.dumps([names, about.title, date, about.media, about.description])
        row = about.programme or "", key, entry
        statements += [("REPLACE INTO catalogue_entries VALUES (?, ?, ?)", row)] * bool(names)
    return statements
