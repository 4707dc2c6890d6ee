"""What `Archive` and the page ask of this room."""

import csv
import io
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from sdr.edits.runs import Plan, carry_out
from sdr.errors import QueryError
from sdr.index.shards.derived import damage_reported
from sdr.index.snapshot import Snapshot, standing_names
from sdr.index.store.settlements import NAMES_ACTION
from sdr.name_results import Name, Names, Respelling
from sdr.names.listing import Listing, Wanted
from sdr.names.register import Registrar
from sdr.names.respelling import Respeller
from sdr.names.rows import Rows
from sdr.reports import Progress, RepairReport

SETTLED_FORMATS = "csv", "jsonl", "synonyms", "vocabulary"


def names_of(
    registrar: Registrar,
    progress: Progress | None,
    doubtful: bool = False,
    limit: int = 0,
    matching: str = "",
) -> Names:
    if limit < 0:
        raise QueryError(f"The limit is {limit}. Choose 0 for all names, or more.")
    with damage_reported(registrar.archive):
        return listing_of(registrar, progress).names(Wanted(doubtful, limit, matching))


def listing_of(registrar: Registrar, progress: Progress | None = None) -> Listing:
    with damage_reported(registrar.archive):
        return Listing(Rows(registrar.snapshot, registrar.register(progress)))


def respell(
    folder: Path, latest: Callable[[], Snapshot], choices: Iterable[Respelling], dry_run: bool
) -> RepairReport:
    given = [Respelling(*choice) for choice in choices]

    def plan(snapshot: Snapshot) -> Plan:
        return Respeller(snapshot, given).plan()

    return carry_out(folder, NAMES_ACTION, latest, plan, dry_run)


def respell_from_file(
    registrar: Registrar,
    latest: Callable[[], Snapshot],
    path: Path,
    dry_run: bool,
    progress: Progress | None,
) -> RepairReport:
    """An edited list of this archive's names, or the saved decisions of any archive."""
    from sdr.names.adopting import adopt  # listing does not need the readers
    from sdr.names.settled_list import read_settled

    notes: list[str] = []
    if (settled := read_settled(path, notes)) is not None:
        report = adopt(registrar, latest, settled, dry_run, progress)
    else:
        choices = _choices_in(registrar, path, notes, progress)
        report = respell(registrar.archive, latest, choices, dry_run)
    return replace(report, notes=notes + report.notes)


def settled_text(snapshot: Snapshot, format: str) -> str:
    from sdr.names import for_other_tools, settled_list

    if format == "csv":
        table = io.StringIO()
        rows = settled_list.table_rows(standing_names(snapshot))
        csv.writer(table, lineterminator="\n").writerows(rows)
        return table.getvalue()
    lines: Iterable[str]
    if format == "jsonl":
        lines = settled_list.json_lines(standing_names(snapshot))
    elif format == "synonyms":
        lines = for_other_tools.synonyms(snapshot)
    elif format == "vocabulary":
        lines = for_other_tools.vocabulary(snapshot)
    else:
        raise QueryError(f"There is no format {format!r}. Choose {', '.join(SETTLED_FORMATS)}.")
    return "".join(line + "\n" for line in lines)


def _choices_in(
    registrar: Registrar, path: Path, notes: list[str], progress: Progress | None
) -> Sequence[Respelling]:
    from sdr.names.old_sheet import OldSheet, is_old
    from sdr.names.sheet import read_sheet, respellings

    rows = read_sheet(path, notes)
    names: list[Name] = [*OldSheet(registrar.snapshot, path, [*filter(is_old, rows)]).names(notes)]
    if ids := [
        row.id for row in rows if not is_old(row) and (row.spelling or row.listed != row.name)
    ]:
        names += listing_of(registrar, progress).by_id(ids)
    choices = [*respellings(path, rows, names, notes)]
    if not choices:
        notes.append(f"{path} has no decision. Fill in the spelling of each name that you settle.")
    return choices
