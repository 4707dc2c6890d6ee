"""Speakers' names that a run has respelled. The label as it was read stays beneath."""

from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

from sdr.index.store.database import Store
from sdr.index.store.decision_log import Statement


class SpeakerEdit(NamedTuple):
    run: int
    recording: str
    speaker: str  # as the file has it
    term: str
    text: str  # the whole new name


def speaker_edits(store: Store) -> list[SpeakerEdit]:
    """Of the runs that stand, oldest first."""
    query = "SELECT e.* FROM speaker_edits e JOIN runs ON id = run WHERE NOT undone ORDER BY run"
    rows = store.sql.execute(query) if store.version >= 3 else ()
    return [SpeakerEdit(run, *map(str, texts)) for run, *texts in rows]


def respelled_speakers(store: Store) -> defaultdict[str, dict[str, str]]:
    """By recording, what each respelled speaker is called now."""
    names: defaultdict[str, dict[str, str]] = defaultdict(dict)
    for edit in speaker_edits(store):
        names[edit.recording][edit.speaker] = edit.text
    return names


def adding(edit: SpeakerEdit) -> Statement:
    return "INSERT INTO speaker_edits VALUES (?, ?, ?, ?, ?)", edit


def following(store: Store, moved: Mapping[str, str]) -> list[Statement]:
    """What takes the edits of some recordings to their new ids."""
    edits = [edit for edit in speaker_edits(store) if edit.recording in moved] if moved else []
    return [
        *(("DELETE FROM speaker_edits WHERE recording = ?", (e.recording,)) for e in edits),
        *(adding(edit._replace(recording=moved[edit.recording])) for edit in edits),
    ]
