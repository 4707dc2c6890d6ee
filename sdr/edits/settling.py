"""What a run of verdicts, as from `sdr review` or `sdr replace`, decides about names for good."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from sdr.index.snapshot import Snapshot
from sdr.index.store.database import Store
from sdr.index.store.decision_log import Decision, term_key
from sdr.index.store.name_counts import Settlement, counted_name, without_possessive
from sdr.index.store.settlements import names_in
from sdr.transcripts.tokens import Tokens


def settlements_of(
    store: Store, snapshot: Snapshot, decisions: list[Decision], stands: bool
) -> Iterator[Settlement]:
    """Verdicts that hold only for their own places still take those from the names they had."""
    new = {each.name: each for each in names_in(store, decisions)} if stands else {}
    withdrawn = _withdrawn(snapshot, decisions)
    for name in new | withdrawn:
        yield Settlement(new.get(name) or counted_name(name, []), withdrawn.get(name, {}))


def _withdrawn(
    snapshot: Snapshot, decisions: list[Decision]
) -> dict[str, dict[str, Counter[Tokens]]]:
    """By the new name, and then by the old."""
    overlay, settlements = snapshot.overlay, snapshot.settlements
    counted = {(run, each.decided.name) for run, each in settlements.by_run if each.decided.heard}
    spellings = {term_key(each.name): each.name for each in settlements.names}
    found: dict[str, dict[str, Counter[Tokens]]] = defaultdict(lambda: defaultdict(Counter))
    for decision in decisions:
        if not counted or decision.verdict == "unreviewed":
            continue
        edits = overlay.touching(*overlay.locations.place(decision.span))
        for edit in edits:
            if (edit.run, edit.owner) in counted and decision.overrules(edit):
                found[decision.owner][edit.owner][without_possessive(edit.span.tokens)] += 1
        heard = without_possessive(decision.span.tokens)
        if decision.is_edit and not edits and heard in spellings and heard != decision.key:
            found[decision.owner][spellings[heard]][heard] += 1
    return found
