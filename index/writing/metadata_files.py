"""Read all that was given as metadata: files, and the folders that hold them."""

from collections.abc import Container, Sequence
from pathlib import Path

from sdr.errors import InputError
from sdr.helpers.plain_text import counted
from sdr.reports import IndexReport
from sdr.transcripts.metadata import Catalogue, read_metadata
from sdr.transcripts.sources import find_sources, format_suffix

_SUFFIXES = ("", ".csv", ".tsv", ".xlsx", ".xml", ".rss", ".atom", ".pbcore")


def read_catalogues(
    paths: Sequence[Path], indexed: Container[Path], report: IndexReport
) -> tuple[list[tuple[Path, Catalogue]], list[Path]]:
    """Each catalogue with the path that names it, in order, and all the files that were read.

    A folder may also hold transcripts, whose resolved paths are `indexed`.
    """
    catalogues, read = [], []
    for path in paths:
        if not path.is_dir():
            catalogues.append((path, read_metadata(path, report.warnings)))
            read.append(path)
            continue
        found = _read_folder(path, indexed, report)
        if not found:
            raise InputError(
                " ".join(report.failures[-1:])
                or f"There is no table, feed or PBCore in {path}. Name a folder that holds some."
            )
        read += found
        # PBCore comes a record to a file, and a title or a date must be unique among them all.
        records = [i for own in found.values() if own.is_pbcore for i in own.items_by_key.values()]
        if records:
            catalogues.append((path, Catalogue.of_items(records)))
        others = [(file, own) for file, own in found.items() if not own.is_pbcore]
        catalogues += sorted(others, key=lambda each: not each[1].items_by_key)  # tables overrule
    return catalogues, read


def _read_folder(
    folder: Path, indexed: Container[Path], report: IndexReport
) -> dict[Path, Catalogue]:
    found, others = {}, []
    for source in find_sources([folder]):
        path, is_transcript = source.path, source.path.resolve() in indexed
        try:
            if format_suffix(path) in _SUFFIXES:
                notes: list[str] = []
                catalogue = read_metadata(path, notes)
                if not is_transcript or catalogue.columns != {"recording"}:
                    found[path] = catalogue
                    report.warnings += notes
            elif not is_transcript:
                others.append(path)
        except InputError as error:
            if not is_transcript:
                report.failures.append(str(error))
    if others and found:
        report.warnings.append(
            f"{folder}: passed over {counted(len(others), 'file')}, such as {others[0].name}. "
            "If one is a table or a feed, name it by itself."
        )
    return found
