"""The search engines that sdr is timed against. Each gets the passages already read and cut."""

import sqlite3
from collections.abc import Callable, Sequence
from pathlib import Path

from sdr.index.whoosh.safe_whoosh import fields, index

LIMIT = 20  # hits fetched per query
Search = Callable[[str], object]


def whoosh(passages: Sequence[str], folder: Path) -> Search:
    """With its default settings, in one process. The query allows two edits anywhere."""
    from whoosh.query import FuzzyTerm

    created = index.create_in(str(folder), fields.Schema(text=fields.TEXT, number=fields.STORED))
    with created.writer() as writer:
        for number, text in enumerate(passages):
            writer.add_document(text=text, number=number)
    searcher = created.searcher()

    def search(word: str) -> list[object]:
        query = FuzzyTerm("text", word, maxdist=2, prefixlength=0)
        return [hit["number"] for hit in searcher.search(query, limit=LIMIT)]

    return search


def fts5(passages: Sequence[str], folder: Path) -> Search:
    """It has no fuzzy query, so this one is exact."""
    database = sqlite3.connect(folder / "passages.sqlite")
    with database:
        database.execute("CREATE VIRTUAL TABLE passages USING fts5(text)")
        database.executemany("INSERT INTO passages VALUES (?)", zip(passages))
    best = "SELECT rowid FROM passages WHERE text MATCH ? ORDER BY rank LIMIT ?"
    return lambda word: database.execute(best, (f'"{word}"', LIMIT)).fetchall()


def tantivy(passages: Sequence[str], folder: Path) -> Search:
    """The query allows two edits anywhere."""
    from tantivy import Document, Index, Query, SchemaBuilder

    schema = SchemaBuilder().add_text_field("text").build()
    created = Index(schema, str(folder))
    writer = created.writer()
    for text in passages:
        writer.add_document(Document(text=text))
    writer.commit()
    writer.wait_merging_threads()
    created.reload()
    searcher = created.searcher()
    return lambda word: [
        *searcher.search(Query.fuzzy_term_query(schema, "text", word, distance=2), LIMIT).hits
    ]


RIVALS = {"Whoosh, fuzzy": whoosh, "SQLite FTS5, exact": fts5, "Tantivy, fuzzy": tantivy}
