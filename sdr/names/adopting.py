"""Take over the decisions that were made in another archive."""

from collections.abc import Callable, Sequence

from sdr.edits.from_known import Asked, plan_for_known
from sdr.edits.runs import Plan, carry_out
from sdr.helpers.plain_text import counted
from sdr.index.snapshot import Snapshot, standing_names
from sdr.index.store.decision_log import term_key
from sdr.index.store.name_counts import Settlement, added_up
from sdr.index.store.settlements import NAMES_ACTION
from sdr.name_results import StandingName
from sdr.names.register import Registrar
from sdr.reports import Progress, RepairReport


def adopt(
    registrar: Registrar,
    latest: Callable[[], Snapshot],
    names: Sequence[StandingName],
    dry_run: bool,
    progress: Progress | None,
) -> RepairReport:
    def plan(snapshot: Snapshot) -> Plan:
        own = {term_key(name.name): name for name in standing_names(snapshot)}
        new = [name for name in names if not _is_held(name, own.get(term_key(name.name)))]
        took = "Would take" if dry_run else "Took"
        note = f"{took} over the decisions on {counted(len(new), 'name')}."
        if len(new) < len(names):
            note += f" The archive had those on {len(names) - len(new):,} already."
        standing = added_up(map(Settlement, [*own.values(), *new]))
        asked = Asked(linking=registrar.linking, progress=progress)
        written = plan_for_known(snapshot, asked, standing, [name.name for name in names])
        return written._replace(notes=[note], settlements=tuple(map(Settlement, new)))

    return carry_out(registrar.archive, NAMES_ACTION, latest, plan, dry_run)


def _is_held(name: StandingName, own: StandingName | None) -> bool:
    """A list that is applied twice does not count twice."""
    return own is not None and all(
        ours.get(part, {}).get(form, 0) >= count
        for theirs, ours in ((name.heard, own.heard), (name.left, own.left))
        for part, forms in theirs.items()
        for form, count in forms.items()
    )
