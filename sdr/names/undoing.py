"""Take back all that was written for one name, in every run, and its decision."""

import json
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence

import numpy as np
from rapidfuzz import fuzz, process

from sdr.edits.runs import runs_in
from sdr.errors import QueryError
from sdr.index.store.decision_log import Decision, read_log, term_key
from sdr.index.store.settlements import read_settlements
from sdr.index.store.speaker_edits import SpeakerEdit, speaker_edits
from sdr.index.writing.writer import Writer, open_writer
from sdr.name_results import UndoneName
from sdr.names.register import Registrar
from sdr.names.rows import Rows
from sdr.names.short_forms import is_part
from sdr.reports import Progress

Settled = set[tuple[int, str]]  # runs, each with a name that it decided on


def undo_name(latest: Callable[[], Registrar], asked: str, progress: Progress | None) -> UndoneName:
    if not term_key(asked):
        raise QueryError(f"{asked!r} has no letters or digits. Give the name as it was written.")
    with open_writer(latest().archive) as writer:
        log = read_log(writer.store)
        settled = {(run, each.decided.name) for run, each in read_settlements(writer.store)}
        owners = _owners(latest(), log, asked, progress)
        name = _meant(
            asked,
            {
                *owners,
                *(name for _, name in settled),
                *(e.term for e in speaker_edits(writer.store)),
            },
        )
        taken = [
            decision
            for decision, owner in zip(log, owners, strict=True)
            if term_key(name) in (term_key(owner), term_key(decision.owner))
        ]
        speakers = [e for e in speaker_edits(writer.store) if term_key(e.term) == term_key(name)]
        runs = _take_back(writer, name, log, set(taken), speakers, settled)
        writer.publish()
    edits = sum(decision.is_edit for decision in taken) + len(speakers)
    rejections = sum(decision.is_rejection for decision in taken)
    return UndoneName(name=name, repairs=edits, rejections=rejections, runs=runs)


def _owners(
    registrar: Registrar, log: Sequence[Decision], asked: str, progress: Progress | None
) -> list[str]:
    """A repair that names only a surname belongs to the row that holds its place.

    Outside such a row it belongs to the one name that has that part: in its recording, or at all.
    """
    owners = [decision.owner for decision in log]
    unnamed = [n for n, d in enumerate(log) if not d.name and is_part(d.term, asked)]
    if not unnamed:
        return owners
    rows, snapshot = Rows(registrar.snapshot, registrar.register(progress)), registrar.snapshot
    starts, ends = snapshot.overlay.locations.positions([log[n].span for n in unnamed])
    places, spans = rows.verdicts.touched(starts, ends)
    own_rows = dict(zip(spans.tolist(), rows.of_place[places].tolist(), strict=True))
    recordings = snapshot.corpus.recording_of(rows.register.starts)
    holders = {}
    for term in {owners[number] for number in unnamed}:
        holding = [row for row, heading in enumerate(rows.headings) if is_part(term, heading.name)]
        holders[term] = np.flatnonzero(np.isin(rows.of_place, holding))
    for at, recording in enumerate(snapshot.corpus.recording_of(starts).tolist()):
        places = holders[owners[unnamed[at]]]
        everywhere = rows.of_place[places]
        own = everywhere[everywhere == own_rows.get(at)]
        for found in own, everywhere[recordings[places] == recording], everywhere:
            if len(names := {rows.headings[row].name for row in np.unique(found).tolist()}) == 1:
                owners[unnamed[at]] = names.pop()
                break
    return owners


def _meant(asked: str, names: set[str]) -> str:
    """The name itself, or the only one that it is a part of."""
    holders = {term_key(name): name for name in sorted(names) if is_part(asked, name)}
    if term_key(asked) in holders:
        return holders[term_key(asked)]
    if len(holders) == 1:
        return holders.popitem()[1]
    if holders:
        raise QueryError(
            f"{asked} may be {' or '.join(holders.values())}. "
            "Nothing was taken back: give the full name."
        )
    near = process.extractOne(asked, sorted(names), scorer=fuzz.ratio, score_cutoff=70)
    raise QueryError(
        f"Nothing stands for the name {asked!r}. {f'Did you mean {near[0]!r}? ' if near else ''}"
        "`sdr names --settled` and `sdr history` list what does."
    )


def _take_back(
    writer: Writer,
    name: str,
    log: list[Decision],
    taken: set[Decision],
    speakers: list[SpeakerEdit],
    settled: Settled,
) -> list[int]:
    """The history then counts only what is left of each run. Returns those that it touched."""
    kept = [decision for decision in log if decision not in taken]
    logs: dict[str, list[Decision]] = {decision.span.recording: [] for decision in taken}
    for decision in kept:
        logs.get(decision.span.recording, []).append(decision)
    for recording, own in logs.items():
        writer.set_log(recording, own)

    gone = {(d.run, d.owner) for d in taken} - {(d.run, d.owner) for d in kept}
    gone |= {each for each in settled if term_key(each[1]) == term_key(name)}
    for each in sorted(gone & settled):
        writer.statements.append(("DELETE FROM settlements WHERE run = ? AND name = ?", each))
    counts: dict[int, Counter[bool]] = defaultdict(Counter)
    for decision in taken:
        counts[decision.run][decision.is_edit] += decision.is_edit or decision.is_rejection
    for edit in speakers:
        counts[edit.run][True] += 1
        gone.add((edit.run, edit.term))
        dropping = "DELETE FROM speaker_edits WHERE run = ? AND term = ?"
        writer.statements.append((dropping, (edit.run, edit.term)))
    touched = sorted({run for run, _ in gone} | counts.keys())
    for run in runs_in(writer.store):
        if run.number not in touched:
            continue
        repairs, rejections = (counts[run.number][is_edit] for is_edit in (True, False))
        left = run.repairs - repairs, run.rejections - rejections
        if any(left) or any(number == run.number for number, _ in settled - gone):
            terms = json.dumps([term for term in run.terms if (run.number, term) not in gone])
            counting = "UPDATE runs SET terms = ?, repairs = ?, rejections = ? WHERE id = ?"
            writer.statements.append((counting, (terms, *left, run.number)))
        else:
            writer.statements.append(("UPDATE runs SET undone = 1 WHERE id = ?", (run.number,)))
    return touched
