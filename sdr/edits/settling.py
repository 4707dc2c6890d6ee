"""What a run of verdicts, as from `sdr review` or `sdr replace`, decides about names for good."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from sdr.index.snapshot import Snapshot
from sdr.index.store.database import Store
from sdr.index.store.decision_log import Decision, term_key
from sdr.index.store.name_counts import Settlement, counted_name, without_possessive
from sdr.index.store.settlements import names_in
from sdr.transcripts.tokens import Tokens

Withdrawn = dict[str, dict[str, Counter[Tokens]]]  # by the new name, and then by the old


def settlements_of(
    store: Store, snapshot: Snapshot, decisions: list[Decision], action: str, stands: bool
) -> Iterator[Settlement]:
    """Verdicts that hold only for their own places still take those from the names they had."""
    new = {each.name: each for each in names_in(store, decisions)} if stands else {}
    withdrawn = overruled_by(snapshot, decisions)
    if stands and action == "replace":  # it also takes every mention that was right as heard
        spellings = {term_key(each.name): each.name for each in snapshot.settlements.names}
        for decision in decisions:
            heard = without_possessive(decision.span.tokens)
            if heard in spellings and heard != decision.key:
                withdrawn[decision.owner][spellings[heard]][heard] += 1
    for name in new | withdrawn:
        yield Settlement(new.get(name) or counted_name(name, []), withdrawn.get(name, {}))


def overruled_by(snapshot: Snapshot, decisions: list[Decision]) -> Withdrawn:
    """The repairs that counted for a name, and that these decisions end."""
    overlay, by_run = snapshot.overlay, snapshot.settlements.by_run
    counted = {(run, each.decided.name) for run, each in by_run if each.decided.heard}
    found: Withdrawn = defaultdict(lambda: defaultdict(Counter))
    for decision in decisions if counted else ():
        if decision.verdict != "unreviewed":
            for edit in overlay.touching(*overlay.locations.place(decision.span)):
                if (edit.run, edit.owner) in counted and decision.overrules(edit):
                    found[decision.owner][edit.owner][without_possessive(edit.span.tokens)] += 1
    return found
