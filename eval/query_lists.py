"""The queries of an evaluation, each with its kind: from a file, or the references' names."""

from collections.abc import Iterable, Mapping
from pathlib import Path

from sdr.errors import InputError, QueryError
from sdr.eval.alignment import AlignedRecording
from sdr.eval.queries import reference_vocabulary
from sdr.search.query import literal_term
from sdr.transcripts.decoding import read_text
from sdr.transcripts.lists import read_list
from sdr.transcripts.pieces import Malformed, quoted
from sdr.transcripts.spreadsheets import find_header, read_rows
from sdr.transcripts.tokens import Tokens

ALL = "all"  # the kind of the totals, and of every query in a list without kinds
Kinds = dict[str, str]  # by query


def read_queries(path: Path, warnings: list[str]) -> Kinds:
    """A plain list, or a table with a `query` column and perhaps a `kind` column."""
    text = read_text(path, warnings)
    header = find_header(text, ["query"])
    if header is None or "kind" not in header.names:
        # A pipe cannot be read a second time.
        listed = (
            read_list(path) if path.is_file() else filter(None, map(str.strip, text.split("\n")))
        )
        return distinct_queries([(query, ALL) for query in listed], str(path), warnings)
    entries = []
    try:
        for line, row in read_rows(text, header):
            if row.get("kind") == ALL:
                raise Malformed(f"the kind {ALL!r} stands for the totals. Rename it.", line)
            if row.get("query") and not row[header.names[0]].startswith("# "):
                entries.append((" ".join(row["query"].split()), row.get("kind") or "other"))
    except Malformed as fault:
        raise InputError(fault.message_for(path)) from fault
    return distinct_queries(entries, str(path), warnings)


def distinct_queries(entries: Iterable[tuple[str, str]], source: str, warnings: list[str]) -> Kinds:
    """Spellings such as "Iraq" and "iraq" are one search, and must not count twice."""
    first: dict[Tokens, tuple[str, str]] = {}
    for query, kind in entries:
        try:
            first.setdefault(literal_term(query).tokens, (query, kind))
        except QueryError:
            warnings.append(f"{source}: {quoted(query)} is not a word or a phrase: skipped.")
    if not first:
        raise InputError(f"{source}: there are no queries. Give one word or phrase a line.")
    return dict(first.values())


def names_in(aligned: Mapping[str, AlignedRecording]) -> Kinds:
    vocabulary = reference_vocabulary(recording.said for recording in aligned.values())
    if not vocabulary.names:
        raise InputError("No names were found in the references. List some with --queries FILE.")
    kinds = {"name": vocabulary.names, "phrase": vocabulary.phrases}
    return {" ".join(tokens): kind for kind, queries in kinds.items() for tokens in queries}
