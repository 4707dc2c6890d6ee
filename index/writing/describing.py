"""Store what a metadata file says of recordings, over what earlier ones said."""

from collections.abc import Sequence
from dataclasses import asdict, replace
from pathlib import Path

from sdr.index.writing.writer import Writer
from sdr.transcripts.catalogues.matching import matches
from sdr.transcripts.metadata import Catalogue, Metadata, row_name


def describe(writer: Writer, catalogue: Catalogue, path: Path) -> list[str]:
    """Returns warnings. An entry without a recording is kept for one that comes later."""
    recordings = sorted(name for name, background in writer.entries if not background)
    stored = writer.store.metadata()
    for name, text in writer.store.descriptions().items():
        stored[name] = replace(stored.get(name, Metadata()), description=text)

    def known(name: str) -> Metadata:
        return stored.get(row_name(name, stored), Metadata())

    entry_of = matches(catalogue, {name: known(name).programme for name in recordings})
    matched = set(entry_of.values())
    # A table's row may be named by less than the recording's id, and so serve later recordings.
    by_name = {key for name, key in entry_of.items() if row_name(name, catalogue) == key}
    own_rows = [key for key in catalogue if key in by_name or key not in matched]
    rows = {key: _over(known(key), catalogue, key) for key in own_rows}
    merged = stored | rows
    for name, key in entry_of.items():
        if (row := _over(known(name), catalogue, key)) != merged.get(row_name(name, merged)):
            rows[name] = row
    for name, row in rows.items():
        _write(writer, name, row)
    return _unmatched([key for key in catalogue if key not in matched], len(catalogue), path)


def _over(old: Metadata, catalogue: Catalogue, key: str) -> Metadata:
    given = asdict(catalogue[key]).items()
    return replace(old, **{f: value for f, value in given if value or f in catalogue.columns})


def _write(writer: Writer, name: str, row: Metadata) -> None:
    values = name, row.title, row.date and row.date.isoformat(), row.programme, row.media
    writer.statements += [
        ("REPLACE INTO metadata VALUES (?, ?, ?, ?, ?)", values),
        ("REPLACE INTO descriptions VALUES (?, ?)", (name, row.description))
        if row.description
        else ("DELETE FROM descriptions WHERE recording = ?", (name,)),
    ]


def _unmatched(keys: Sequence[str], total: int, path: Path) -> list[str]:
    if not keys:
        return []
    return [
        f"{path}: {len(keys):,} of {total:,} rows name no recording yet, "
        f"such as {keys[0]!r}. `sdr info --recordings` lists the ids."
    ]
