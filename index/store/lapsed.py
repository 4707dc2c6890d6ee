"""Decisions whose words have left a recording, each set with the text that it was about."""

import json
from typing import NamedTuple

from sdr.index.store.database import Store, decoding, pack, unpack
from sdr.index.store.decision_log import Decision, Statement, decision_of, row_of
from sdr.transcripts.model import Transcript


class Lapsed(NamedTuple):
    row: int
    transcript: Transcript
    log: list[Decision]  # without the runs and names that were undone meanwhile


def recordings_with_lapsed(store: Store) -> set[str]:
    rows = store.sql.execute("SELECT recording FROM lapsed") if store.version >= 3 else ()
    return {name for (name,) in rows}


def lapsed_in(store: Store, recording: str) -> list[Lapsed]:
    runs = store.sql.execute("SELECT id, terms FROM runs WHERE NOT undone").fetchall()
    rows = store.sql.execute("SELECT rowid, * FROM lapsed WHERE recording = ?", (recording,))
    with decoding(f"the lapsed repairs of {recording}"):
        standing = {(run, term) for run, terms in runs for term in json.loads(terms)}
        return [
            Lapsed(
                row,
                unpack(name, words, packed),
                [
                    d
                    for d in map(decision_of, json.loads(log))
                    if (d.run, d.name or d.term) in standing
                ],
            )
            for row, name, words, packed, log in rows.fetchall()
        ]


def keeping(recording: str, transcript: Transcript, log: list[Decision]) -> list[Statement]:
    row = recording, len(transcript.words), pack(transcript), json.dumps([*map(row_of, log)])
    return [("INSERT INTO lapsed VALUES (?, ?, ?, ?)", row)] if log else []


def dropping(lapsed: Lapsed) -> Statement:
    return "DELETE FROM lapsed WHERE rowid = ?", (lapsed.row,)
