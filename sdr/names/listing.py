"""Choose and order the rows, and describe each as a `Name`."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from rapidfuzz import process

from sdr.edits.accent_variants import may_have_accents
from sdr.helpers.arrays import Ints, end_to_end, offsets
from sdr.index.corpus.overlay import Overlay
from sdr.name_results import Name, NameExample, NameForm, NamePlace, Names
from sdr.names.changed_words import written_at
from sdr.names.entries import text_stamp
from sdr.names.found import Mention, with_mentions
from sdr.names.row_ids import addresses, parsed_id, row_id
from sdr.names.rows import DOUBTFUL, Rows
from sdr.search.describing_hits import edits_near, snippet
from sdr.transcripts.accents import differ_in_accents
from sdr.transcripts.tokens import folded

_ALIKE = 65  # of 100
_EXAMPLES = 2  # of a form
_MOST_WITH_EXAMPLES = 1000  # names; reading the text around more would take seconds
_NO_CAPITALS = (
    "The transcripts have no capitals, so names are told by their rarity alone. "
    "Those that are also ordinary words may be missing, and rare words may be listed."
)


@dataclass(frozen=True)
class Wanted:
    doubtful: bool = False
    limit: int = 0
    matching: str = ""
    settled: bool = False  # only those
    skipped: Sequence[str] = ()  # ids
    page: int = 1  # of `limit` rows. One beyond the last is the last.


class Listing:
    def __init__(self, rows: Rows) -> None:
        self.rows, self.corpus = rows, rows.snapshot.corpus
        register, owners, size = rows.register, rows.of_place + 1, len(rows.headings) + 1
        self._sizes = np.bincount(owners, minlength=size)
        self._errors = np.bincount(owners, rows.errors, minlength=size)[1:]
        self._order, self._bounds = owners.argsort(kind="stable"), offsets(self._sizes)[1:]
        self._addresses = addresses(self.corpus, register.starts)
        self._stamp, self._recordings = text_stamp(self.corpus), [*self.corpus.recordings]
        self._first_words = end_to_end(s.recording_words[:-1] for s in self.corpus.searched)

    def names(self, wanted: Wanted) -> Names:
        headings, sizes = self.rows.headings, self._sizes[1:]
        is_listed = self._errors >= DOUBTFUL if wanted.doubtful else sizes > 0
        is_listed[[row for _, row, _ in self._located(wanted.skipped)]] = False
        listed = np.flatnonzero(is_listed).tolist()
        if wanted.settled:
            listed = [row for row in listed if headings[row].settled]
        if text := " ".join(folded(wanted.matching).split()):
            holds = self._holding(text)
            listed = [row for row in listed if row in holds or text in folded(headings[row].name)]
        weights = (self._errors if wanted.doubtful else sizes).tolist()
        listed.sort(key=lambda row: (-weights[row], headings[row].name))
        size = wanted.limit or len(listed) or 1
        shown = listed[min(wanted.page - 1, max(len(listed) - 1, 0) // size) * size :][:size]
        names = [
            self._name(row, wanted.doubtful, None, len(shown) <= _MOST_WITH_EXAMPLES)
            for row in shown
        ]
        has_capitals = (self.corpus.capital_share > 0).any() or not self.corpus.size
        return Names(names=names, total=len(listed), notes=[] if has_capitals else [_NO_CAPITALS])

    def by_id(self, ids: Iterable[str]) -> list[Name]:
        """An id that leads nowhere is passed over."""
        return [
            self._name(row, only_unseen, key, False) for key, row, only_unseen in self._located(ids)
        ]

    def similar(self, text: str, but: Iterable[str], limit: int) -> list[Name]:
        """The names that are most like a text, or hold it as a form, apart from some ids."""
        listed = {*np.flatnonzero(self._sizes[1:]).tolist()} - {r for _, r, _ in self._located(but)}
        names = {row: folded(self.rows.headings[row].name) for row in sorted(listed)}
        like = process.extract(folded(text), names, limit=limit, score_cutoff=_ALIKE)
        holding = sorted(self._holding(folded(text)) & listed, key=lambda r: -self._sizes[r + 1])
        rows = [*dict.fromkeys([*holding[: limit // 2], *(row for _, _, row in like)])]
        return [self._name(row, False, None, False) for row in rows[:limit]]

    def _located(self, ids: Iterable[str]) -> Iterator[tuple[str, int, bool]]:
        parsed = {key: found for key in ids if (found := parsed_id(key))}
        wanted = np.array([address for address, _ in parsed.values()], np.uint64)
        places = np.flatnonzero(np.isin(self._addresses, wanted))
        rows = dict(zip(self._addresses[places].tolist(), self.rows.of_place[places], strict=True))
        for key, (address, only_unseen) in parsed.items():
            if rows.get(address, -1) >= 0:
                yield key, int(rows[address]), only_unseen

    def _holding(self, text: str) -> set[int]:
        """The rows that have a heard form with this text in it."""
        forms = {form for form in set(self.rows.heard) if text in folded(form)}
        return set(self.rows.of_place[[form in forms for form in self.rows.heard]].tolist())

    def _name(self, row: int, only_unseen: bool, key: str | None, with_examples: bool) -> Name:
        heading = self.rows.headings[row]
        places = self._order[self._bounds[row] : self._bounds[row + 1]]
        if only_unseen := only_unseen and heading.settled:
            places = places[self.rows.errors[places] > 0]
        places = places[self.rows.register.starts[places].argsort()]
        mentions = self._mentions(places, heading.settled)
        name = Name(
            id=key or row_id(int(self._addresses[places[0]]), only_unseen),
            name=heading.name,
            source=heading.source,
            mentions=0,
            recordings=0,
            expected_errors=round(float(min(self._errors[row], len(mentions))), 1),
            settled=heading.settled,
            forms=forms_of(mentions, self.rows.snapshot.overlay if with_examples else None),
            places=[],
        )
        return with_mentions(name, self._stamp, mentions)

    def _mentions(self, places: Ints, is_settled: bool) -> list[Mention]:
        rows, numbers = self.rows, places.tolist()
        starts, ends = rows.register.starts[places], rows.register.ends[places]
        recordings = self.corpus.recording_of(starts)
        first, last = map(self.corpus.column("source_words").take, (starts, ends - 1))
        located = map(
            NamePlace,
            map(self._recordings.__getitem__, recordings.tolist()),
            (first - self._first_words[recordings]).tolist(),
            (last - first + 1).tolist(),
            self._heard(numbers, starts, ends),
        )
        is_decided = (is_settled & (rows.errors[places] == 0)).tolist()
        spellings = map(rows.spellings.__getitem__, numbers)
        return [*map(Mention, located, spellings, starts.tolist(), ends.tolist(), is_decided)]

    def _heard(self, places: list[int], starts: Ints, ends: Ints) -> Iterator[str]:
        """Forms that differ in their accents are different forms, though their tokens are one."""
        locations = self.rows.snapshot.overlay.locations
        for at, has_accent in enumerate(may_have_accents(self.corpus, starts, ends).tolist()):
            form = self.rows.heard[places[at]]
            if has_accent or not form.isascii():
                span = locations.span(int(starts[at]), int(ends[at]))
                text = " ".join(written_at(locations.named(span.recording), span))
                if differ_in_accents(form, text):
                    form = text.removesuffix("'s").removesuffix("’s")
            yield form


def forms_of(mentions: list[Mention], overlay: Overlay | None = None) -> list[NameForm]:
    """The commonest first. They have examples if there is a text to read them from."""
    by_form = defaultdict(list)
    for mention in mentions:
        by_form[mention.place.heard].append(mention)
    return [
        NameForm(
            heard=heard,
            count=len(own),
            examples=[
                example_at(overlay, each) for each in own[:: -(-len(own) // _EXAMPLES)] if overlay
            ],
        )
        for heard, own in sorted(by_form.items(), key=lambda item: -len(item[1]))
    ]


def example_at(overlay: Overlay, mention: Mention) -> NameExample:
    """As the text now reads."""
    span = overlay.locations.span(mention.start, mention.end)
    parts = snippet(overlay.locations.at(mention.start), span, edits_near(overlay, span))
    return NameExample(span.recording, span.word, *parts)
