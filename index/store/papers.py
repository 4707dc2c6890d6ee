"""The background text in the store, and the recordings that each paper belongs to."""

import json
from dataclasses import dataclass
from itertools import compress, groupby
from operator import itemgetter

from sdr.index.store.database import Store, decoding
from sdr.papers.owners import Owners

FILED_AS = "filed_as"  # among a paper's options: its path, from the folder that was named on


@dataclass(frozen=True)
class Paper:
    id: int  # its row in `recordings`
    name: str
    digest: str  # of its file
    recordings: tuple[str, ...]  # the searched ones that it belongs to; none for general text


def stored_papers(store: Store) -> list[Paper]:
    """By name. Owners are worked out anew, so a recording may be indexed after its papers."""
    rows = store.sql.execute(
        "SELECT recordings.id, recordings.name, sources.name, digest, options FROM published "
        "JOIN recordings ON recordings.id = recording JOIN sources ON sources.id = source "
        "WHERE background ORDER BY recordings.name"
    ).fetchall()
    if not rows:
        return []
    searched = store.sql.execute(
        "SELECT name FROM published JOIN recordings ON id = recording WHERE NOT background"
    )
    with decoding("the list of papers"):
        owners = Owners(name for (name,) in searched)
        return [
            Paper(number, name, digest, owners.of(_filed_as(file, options)))
            for number, name, file, digest, options in rows
        ]


def paper_lines(store: Store, paper: Paper) -> list[str]:
    """A heading, cell or paragraph each, with capitals and punctuation."""
    text = store.transcript(paper.id)
    words = compress(zip(text.segments.tolist(), text.words, strict=True), text.speech.tolist())
    return [" ".join(map(itemgetter(1), line)) for _, line in groupby(words, itemgetter(0))]


def _filed_as(file: str, options: str) -> str:
    """Earlier releases did not note the folder that was named, so only the nearest one counts."""
    return str(json.loads(options).get(FILED_AS) or "/".join(file.split("/")[-2:]))
