"""What the transcript files of one run say of their own recordings."""

import json
from collections.abc import Mapping
from pathlib import Path

from sdr.index.store.entries import Entry
from sdr.index.writing.writer import Writer
from sdr.transcripts.metadata import Metadata
from sdr.transcripts.reading import own_metadata


def own_headers(
    writer: Writer, before: Mapping[tuple[str, bool], Entry]
) -> dict[str, tuple[Metadata, Metadata]]:
    """For each recording that has changed since `before`: its header then, and now."""
    rows = writer.store.sql.execute(
        "SELECT id, path, options FROM sources WHERE format = 'markdown'"
    )
    sources = {number: (Path(path), json.loads(options)) for number, path, options in rows}

    def header(entry: Entry | None) -> Metadata:
        if entry is None or entry.source not in sources:
            return Metadata()
        path, options = sources[entry.source]
        return own_metadata(
            writer.store.source_content(entry.source), path, options.get("encoding")
        )

    changed = (
        (entry.name, header(before.get(key)), header(entry))
        for key, entry in writer.entries.items()
        if not entry.background and entry is not before.get(key)
    )
    return {name: (old, new) for name, old, new in changed if old != new}
