"""One run of indexing: check what was asked for, read it, and publish it."""

from dataclasses import dataclass
from pathlib import Path

from sdr.cooccur.counts import check_window
from sdr.errors import InputError
from sdr.index.carrying_over import carry_over
from sdr.index.ingest import IndexReport, Ingest
from sdr.index.store import FILE_NAME
from sdr.index.writer import Progress, open_writer
from sdr.phonetics import phones
from sdr.phonetics.lexicon import read_lexicon
from sdr.transcripts.metadata import read_metadata
from sdr.transcripts.sources import Source, find_sources


@dataclass(frozen=True)
class Additions:
    paths: list[Path]
    background: list[Path]
    lexicon: Path | None
    metadata: Path | None
    window: int | None
    input_format: str | None
    encoding: str | None


def add(folder: Path, asked: Additions, workers: int, progress: Progress | None) -> IndexReport:
    report = IndexReport()
    if asked.window is not None:
        check_window(asked.window)
    lexicon = read_lexicon(asked.lexicon) if asked.lexicon else {}
    metadata = read_metadata(asked.metadata, report.warnings) if asked.metadata else {}
    side_files = [path for path in (asked.lexicon, asked.metadata) if path]
    background = _sources(asked.background, side_files)
    searched = _sources(asked.paths, [*side_files, *(source.path for source in background)])
    if not searched and not (folder / FILE_NAME).exists():
        raise InputError("There is nothing to index. Name a transcript or a folder of them.")
    options = {"input_format": asked.input_format, "encoding": asked.encoding}
    given = {name: value for name, value in options.items() if value}

    with open_writer(folder, create=True) as writer:
        if asked.window is not None:
            writer.change("window", asked.window)
        added = {word: [*map(phones.decode, sounds)] for word, sounds in lexicon.items()}
        writer.change("lexicon", writer.settings["lexicon"] | added)
        writer.statements += [
            (
                "REPLACE INTO metadata VALUES (?, ?, ?, ?, ?)",
                (name, row.title, row.date and row.date.isoformat(), row.programme, row.media),
            )
            for name, row in metadata.items()
        ]
        before = dict(writer.entries)
        Ingest(writer, report, False, given).run(searched, progress)
        report.lapsed = carry_over(writer, before)
        of_background = IndexReport(warnings=report.warnings, failures=report.failures)
        Ingest(writer, of_background, True, {}).run(background, progress)
        report.background = of_background.added + of_background.updated
        writer.publish(workers, progress)
    return report


def _sources(paths: list[Path], other_inputs: list[Path]) -> list[Source]:
    """A lexicon or a metadata table may lie among the transcripts, and is not one of them."""
    sources = find_sources(paths)
    if paths and not sources:
        raise InputError(f"There are no transcripts in {paths[0]}. Name a folder that holds some.")
    taken = {path.resolve() for path in other_inputs}
    unique: dict[Path, Source] = {}
    for source in sources:
        unique.setdefault(source.path.resolve(), source)
    return [source for path, source in unique.items() if path not in taken]
