"""What `Archive` asks of this room."""

from collections.abc import Callable, Container, Iterable
from dataclasses import replace
from functools import partial
from pathlib import Path

from sdr.edits.runs import carry_out, history
from sdr.errors import QueryError
from sdr.index.shards.derived import damage_reported
from sdr.index.snapshot import Snapshot
from sdr.name_results import Names, Respelling
from sdr.names.listing import list_names
from sdr.names.register import Registrar
from sdr.names.respelling import ACTION, plan_for_respellings
from sdr.reports import Progress, RepairReport


def names_of(
    registrar: Registrar,
    progress: Progress | None,
    doubtful: bool = False,
    limit: int = 0,
    only: Container[str] | None = None,
) -> Names:
    if limit < 0:
        raise QueryError(f"The limit is {limit}. Choose 0 for all names, or more.")
    settling = {run.number for run in history(registrar.archive) if run.action == ACTION}
    with damage_reported(registrar.archive):
        register = registrar.register(progress)
        return list_names(registrar.snapshot, register, settling, doubtful, limit, only)


def respell(
    folder: Path, latest: Callable[[], Snapshot], choices: Iterable[Respelling], dry_run: bool
) -> RepairReport:
    plan = partial(plan_for_respellings, choices=[Respelling(*choice) for choice in choices])
    return carry_out(folder, ACTION, latest, plan, dry_run, stands=True)


def respell_from_sheet(
    registrar: Registrar,
    latest: Callable[[], Snapshot],
    path: Path,
    dry_run: bool,
    progress: Progress | None,
) -> RepairReport:
    from sdr.names.sheet import read_sheet, respellings  # listing does not need the readers

    notes: list[str] = []
    rows = read_sheet(path, notes)
    choices = [*respellings(path, rows, names_of(registrar, progress, only={r.id for r in rows}))]
    if not choices:
        notes.append(f"{path} has no decision. Fill in the spelling of each name that you settle.")
    report = respell(registrar.archive, latest, choices, dry_run)
    return replace(report, notes=notes + report.notes)
