"""Find the places of a sheet from release 6847e33, whose ids and word-by-word rows are gone.

A row still tells each form and how often it stood. Where that leaves a doubt, nothing is written.
"""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from sdr.index.snapshot import Snapshot
from sdr.index.store.decision_log import term_key
from sdr.name_results import Name, NamePlace
from sdr.names.entries import text_stamp
from sdr.names.found import Mention, with_mentions
from sdr.names.heard_forms import is_everyday, starts_of
from sdr.names.listing import forms_of
from sdr.names.sheet import SheetRow, listed_name
from sdr.search.describing_hits import heard_in
from sdr.transcripts.respelling import ends_sentence

_OLD_ID = re.compile(r"n[0-9a-f]{10}")


def is_old(row: SheetRow) -> bool:
    return bool(_OLD_ID.fullmatch(row.id))


class OldSheet:
    def __init__(self, snapshot: Snapshot, path: Path, rows: Sequence[SheetRow]) -> None:
        self.snapshot, self.path, self._rows = snapshot, path, rows
        self._starts: dict[tuple[int, str], list[int]] = {}
        self._taken: set[int] = set()

    def names(self, notes: list[str]) -> Iterator[Name]:
        """Of the rows that may hold a decision."""
        decided = [row for row in self._rows if row.spelling or row.listed != row.name]
        # "bell Garod" has its words before "Garod" is counted, in whichever rows they stand.
        forms = [(row, form) for row in self._rows for form in row.counts if term_key(form)]
        lines = {row.line for row in decided}
        for row, form in sorted(forms, key=lambda each: -len(term_key(each[1]))):
            if row.line in lines or len(term_key(form)) > 1:
                self._starts[row.line, form] = self._told(row, form)
        for row in decided:
            yield self._name(row)
            if untold := [form for form in row.forms if not self._starts.get((row.line, form))]:
                notes.append(
                    f"{self.path}, line {row.line}: passed over {', '.join(map(repr, untold))}. "
                    "The sheet is from an earlier release, and does not tell which places were "
                    f"{row.name}. `sdr names --doubtful` lists what is still to fix."
                )

    def _told(self, row: SheetRow, form: str) -> list[int]:
        key, count = term_key(form), row.counts[form]
        starts = [
            start
            for start in starts_of(self.snapshot.corpus, key).tolist()
            if self._taken.isdisjoint(range(start, start + len(key)))
        ]
        if len(starts) > count and not self._has_every_place(row, form):
            starts = [start for start in starts if self._has_capitals_of(form, start)]
            if len(starts) != count:
                return []
        elif len(starts) < count and is_everyday(self.snapshot, key):
            return []  # recordings have gone, and others may have come
        self._taken.update(start + step for start in starts for step in range(len(key)))
        return starts

    def _has_capitals_of(self, form: str, start: int) -> bool:
        """Those of a sentence's first word tell nothing."""
        locations = self.snapshot.overlay.locations
        recording, span = locations.at(start), locations.span(start, start + len(term_key(form)))
        is_within = span.word > 0 and not ends_sentence(recording.word(span.word - 1))
        return is_within and not form.islower() and form in heard_in(recording, span)

    def _has_every_place(self, row: SheetRow, form: str) -> bool:
        """A row had all the places of its own name, and of a word that means nothing else."""
        key = term_key(form)
        is_own = key == term_key(listed_name(row))
        return (
            (is_own or not all(map(self.snapshot.lexicon.knows, key)))
            and not is_everyday(self.snapshot, key)
            and not any(form in other.counts for other in self._rows if other is not row)
        )

    def _name(self, row: SheetRow) -> Name:
        locations, name, mentions = self.snapshot.overlay.locations, listed_name(row), []
        for form in row.counts:
            for start in self._starts.get((row.line, form), ()):
                span = locations.span(start, end := start + len(term_key(form)))
                place = NamePlace(span.recording, span.word, len(span.parts), form)
                mentions.append(Mention(place, name, start, end))
        mentions = [mentions[at] for at in np.argsort([each.start for each in mentions])]
        empty = Name(
            id=row.id,
            name=name,
            source="archive",
            mentions=0,
            recordings=0,
            expected_errors=0,
            settled=False,
            forms=forms_of(mentions),
            places=[],
        )
        return with_mentions(empty, text_stamp(self.snapshot.corpus), mentions)
