"""The archive's names as they now stand: the register, with every verdict and edit laid over it."""

import hashlib
from collections import Counter, defaultdict
from collections.abc import Container, Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np
from rapidfuzz.distance import Indel

from sdr.helpers.arrays import Ints, block_of, expand
from sdr.index.snapshot import Snapshot
from sdr.index.store.decision_log import Decision, term_key
from sdr.name_results import Name, NameExample, NameForm, NamePlace, Names
from sdr.names.entries import Entry, Register, text_stamp
from sdr.search.describing_hits import edits_near, snippet
from sdr.transcripts.tokens import tokens_of

_DOUBTFUL = 0.3  # expected errors
_RESEMBLES = 0.5
_EXAMPLES = 2  # of a form
_MOST_WITH_EXAMPLES = 1000  # names; reading the text around more would take seconds
_NO_CAPITALS = (
    "The transcripts have no capitals, so names are told by their rarity alone. "
    "Those that are also ordinary words may be missing, and rare words may be listed."
)


@dataclass(frozen=True, eq=False)
class _Row:
    entry: Entry
    places: Ints  # rows of the register
    errors: float
    settled: bool = False
    key: str = ""  # what it was first called


def list_names(
    snapshot: Snapshot,
    register: Register,
    settling_runs: Container[int],
    doubtful: bool,
    limit: int,
    only: Container[str] | None = None,
) -> Names:
    """`only` gives the ids that are wanted."""
    rows = [*_rows(snapshot, register, settling_runs)]
    if only is not None:
        rows = [row for row in rows if _id(row) in only]
    if doubtful:
        rows = [row for row in rows if not row.settled and row.errors >= _DOUBTFUL]
    rows.sort(key=lambda row: (-(row.errors if doubtful else len(row.places)), row.entry.name))
    lister = _Lister(snapshot, register, len(rows[: limit or None]) <= _MOST_WITH_EXAMPLES)
    notes = (
        []
        if (snapshot.corpus.capital_share > 0).any() or not snapshot.corpus.size
        else [_NO_CAPITALS]
    )
    return Names(names=[*map(lister.name, rows[: limit or None])], total=len(rows), notes=notes)


def _id(row: _Row) -> str:
    """It begins with a letter, so that a spreadsheet leaves it alone."""
    return "n" + hashlib.blake2b(ascii(row.key).encode(), digest_size=5).hexdigest()


def _rows(snapshot: Snapshot, register: Register, settling_runs: Container[int]) -> Iterator[_Row]:
    decided = _decisions_by_place(snapshot, register)
    touched = set(block_of(register.bounds, np.array([*decided], int)).tolist())
    totals = np.append(0, register.errors.cumsum())[register.bounds].tolist()
    bounds = register.bounds.tolist()
    for number, entry in enumerate(register.entries):
        places = np.arange(bounds[number], bounds[number + 1])
        key = f"{entry.name}/{entry.forms[0]}"
        row = _Row(entry, places, totals[number + 1] - totals[number], key=key)
        if number in touched:
            yield from _after_verdicts(row, register, decided, settling_runs)
        else:
            yield row


def _decisions_by_place(snapshot: Snapshot, register: Register) -> dict[int, list[Decision]]:
    placed, decided = snapshot.overlay.placed, defaultdict(list)
    if len(placed):
        order = register.starts.argsort()
        low = register.ends[order].searchsorted(placed.starts, "right")
        places, owners = expand(low, register.starts[order].searchsorted(placed.ends))
        for place, owner in zip(order[places].tolist(), owners.tolist(), strict=True):
            decided[place].append(placed[owner])
    return decided


def _after_verdicts(
    row: _Row, register: Register, decided: dict[int, list[Decision]], settling_runs: Container[int]
) -> Iterator[_Row]:
    """A form that a person turned down is listed as a name of its own."""
    entry = row.entry
    own: list[Decision] = []
    turned_down, form_keys = defaultdict(list), [*map(term_key, entry.forms)]
    undisputed = []
    for place in row.places.tolist():
        form, decisions = int(register.forms[place]), decided.get(place, ())
        refusals = [d for d in decisions if not d.is_edit and d.key != form_keys[form]]
        if left_out := [d for d in refusals if d.run in settling_runs]:
            turned_down[form].append(place)
        else:
            undisputed.append(place)
        own += left_out or decisions
    last = _last(own, settling_runs)
    if term := last.term if last else _confirmed_spelling(entry, own):
        entry = entry._replace(name=term, source="verdict")
    key, kept, errors = term_key(entry.name), [], 0.0
    for place in undisputed:
        form, decisions = int(register.forms[place]), decided.get(place, ())
        is_right = form_keys[form] == key
        edits = [decision for decision in decisions if decision.is_edit]
        if not is_right and any(d.key == key and not d.is_edit for d in decisions):
            turned_down[form].append(place)
        elif all(" ".join(key) in " ".join(edit.key) for edit in edits):
            kept.append(place)
            errors += 0 if edits or (term and is_right) else register.errors[place]
    if kept:
        confirmed = (any(d.verdict == "confirmed" for d in decided.get(p, ())) for p in kept)
        settled = bool(last) or all(confirmed)
        yield replace(row, entry=entry, places=np.array(kept), errors=errors, settled=settled)
    for form, places in turned_down.items():
        if not (heard := entry.forms[form]).islower():
            since = (d for p in places for d in decided[p] if d.is_edit or d.key == form_keys[form])
            last = _last(since, settling_runs)
            name, source = (last.term, "verdict") if last else (heard, "archive")
            apart = entry._replace(name=name, source=source)
            yield _Row(apart, np.sort(places), 0, bool(last), f"{heard}/{row.key}")


def _last(decisions: Iterable[Decision], runs: Container[int]) -> Decision | None:
    return max((d for d in decisions if d.run in runs), key=lambda d: d.run, default=None)


def _confirmed_spelling(entry: Entry, decisions: list[Decision]) -> str | None:
    """Other words that a person wrote at one of its places do not rename it."""
    name = "".join(tokens_of(entry.name))
    terms = Counter(
        decision.term
        for decision in decisions
        if decision.verdict == "confirmed"
        and len(decision.key) == len(tokens_of(entry.name))
        and Indel.normalized_similarity("".join(decision.key), name) >= _RESEMBLES
    )
    return terms.most_common(1)[0][0] if terms else None


class _Lister:
    def __init__(self, snapshot: Snapshot, register: Register, with_examples: bool) -> None:
        self.snapshot, self.register, self.with_examples = snapshot, register, with_examples
        corpus = snapshot.corpus
        self.names, self.stamp = [*corpus.recordings], text_stamp(corpus)
        self.recordings = corpus.recording_of(register.starts)
        firsts = np.concatenate([[0], *(shard.recording_words[:-1] for shard in corpus.searched)])[
            1:
        ]
        first, last = map(corpus.column("source_words").take, (register.starts, register.ends - 1))
        self.words, self.sizes = first - firsts[self.recordings], last - first + 1

    def name(self, row: _Row) -> Name:
        register, places = self.register, row.places
        recordings, forms = self.recordings[places].tolist(), register.forms[places].tolist()
        return Name(
            id=_id(row),
            name=row.entry.name,
            source=row.entry.source,
            mentions=len(places),
            recordings=len(set(recordings)),
            expected_errors=round(float(row.errors), 1),
            settled=row.settled,
            forms=[self._form(row, *counted) for counted in Counter(forms).most_common()],
            places=[
                *map(
                    NamePlace,
                    map(self.names.__getitem__, recordings),
                    self.words[places].tolist(),
                    self.sizes[places].tolist(),
                    map(row.entry.forms.__getitem__, forms),
                )
            ],
            _found=(self.stamp, register.starts[places], register.ends[places]),
        )

    def _form(self, row: _Row, form: int, count: int) -> NameForm:
        examples, register, overlay = [], self.register, self.snapshot.overlay
        if self.with_examples:
            own = row.places[register.forms[row.places] == form]
            for place in own[:: -(-count // _EXAMPLES)].tolist():
                start, end = int(register.starts[place]), int(register.ends[place])
                span = overlay.locations.span(start, end)
                parts = snippet(overlay.locations.at(start), span, edits_near(overlay, span))
                examples.append(NameExample(span.recording, span.word, *parts))
        return NameForm(heard=row.entry.forms[form], count=count, examples=examples)
