"""One run of indexing: check what was asked for, read it, and publish it."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

from sdr.cooccur.counts import check_window
from sdr.errors import InputError
from sdr.index.jobs.choosing import open_workers
from sdr.index.store.database import FILE_NAME
from sdr.index.store.papers import stored_papers
from sdr.index.writing.carrying_over import carry_over
from sdr.index.writing.describing import describe
from sdr.index.writing.ingest import Ingest
from sdr.index.writing.metadata_files import read_catalogues
from sdr.index.writing.moved_files import find_moves
from sdr.index.writing.own_headers import own_headers
from sdr.index.writing.paper_files import drop_moved, filing, refuse_pictures, without_clutter
from sdr.index.writing.rereading import reread
from sdr.index.writing.writer import open_writer
from sdr.phonetics import phones
from sdr.phonetics.lexicon import read_lexicon
from sdr.reports import IndexReport, Progress
from sdr.transcripts.reading import INPUT_FORMATS
from sdr.transcripts.sources import Source, find_sources, format_suffix

_MOST_SPARE_SHARDS = 20
_RICHNESS = {"json": 0, "ctm": 0, "nlp": 0, "vtt": 1, "srt": 1, "txt": 3, "docx": 3}


@dataclass(frozen=True)
class Additions:
    paths: list[Path]
    background: list[Path]
    lexicon: Path | None
    metadata: list[Path]
    window: int | None
    input_format: str | None
    encoding: str | None
    compact: bool
    world_names: bool | None


def add(
    folder: Path, asked: Additions, count: int, scheduler: str | None, progress: Progress | None
) -> IndexReport:
    report = IndexReport()
    if asked.window is not None:
        check_window(asked.window)
    _check_reading_options(asked)
    lexicon = read_lexicon(asked.lexicon) if asked.lexicon else {}
    refuse_pictures(asked.background)
    transcripts, papers_given = _sources(asked.paths), _sources(asked.background, "papers")
    catalogues, read = read_catalogues(asked.metadata, transcripts | papers_given, report)
    # A lexicon or a metadata table may lie among the transcripts, and is not one of them.
    for path in [*read, *filter(None, [asked.lexicon])]:
        transcripts.pop(path.resolve(), None)
        papers_given.pop(path.resolve(), None)
    searched, background = _divided(transcripts, papers_given)
    if not searched and not (folder / FILE_NAME).exists():
        raise InputError("There is nothing to index. Name a transcript or a folder of them.")
    options = {"input_format": asked.input_format, "encoding": asked.encoding}
    given = {name: value for name, value in options.items() if value}

    with open_workers(folder, count, scheduler) as workers, open_writer(folder, True) as writer:
        workers.check()
        writer.forget_unfinished()
        if asked.window is not None:
            writer.change("window", asked.window)
        if asked.world_names is not None:
            writer.settings["world_names"] = asked.world_names  # no shard depends on it
        added = {word: [*map(phones.decode, sounds)] for word, sounds in lexicon.items()}
        writer.change("lexicon", writer.settings["lexicon"] | added)
        before = dict(writer.entries)
        of_background = IndexReport(warnings=report.warnings, failures=report.failures)
        reread(writer, workers, (report, of_background), progress)
        report.reread = report.added + report.updated
        if searched:
            Ingest(writer, report, False, given).run(searched, workers, progress)
        report.moved = find_moves(writer, before)
        _list_once(report)
        carry_over(writer, before, report)
        if background:
            papers = without_clutter(background, asked.background, report.warnings)
            ingest = Ingest(writer, of_background, True, {})
            ingest.own_options = filing(papers, asked.background)
            ingest.run(papers, workers, progress)
            drop_moved(writer, before)
        _list_once(of_background)
        report.background = of_background.added + of_background.updated
        describe(writer, catalogues, report, own_headers(writer, before))
        report.resumed = writer.build(workers, progress, asked.compact)
        writer.publish()
        if report.background:
            owned = {paper.name for paper in stored_papers(writer.store) if paper.recordings}
            report.own_papers = [name for name in report.background if name in owned]
        report.shards = len({entry.shard for entry in writer.entries.values()})
        if (spare := writer.spare_shards()) >= _MOST_SPARE_SHARDS:
            report.warnings.append(
                f"{folder} has {spare} more shards than it needs, which slows every search. "
                "`sdr index --compact` merges them."
            )
    return report


def _check_reading_options(asked: Additions) -> None:
    """A reader would blame each file in turn, and only once the archive had been created."""
    if asked.input_format and asked.input_format not in INPUT_FORMATS:
        raise InputError(
            f"There is no input format {asked.input_format!r}. "
            f"Choose one of {', '.join(INPUT_FORMATS)}."
        )
    try:
        "a".encode(asked.encoding or "utf-8")
    except (LookupError, ValueError):
        raise InputError(
            f"There is no encoding {asked.encoding!r}. Use a name such as utf-8 or cp1251."
        ) from None


def _list_once(report: IndexReport) -> None:
    """A file that was read again may then be named in the same run."""
    renamed = set(report.moved.values())
    report.updated += [name for name in report.added if name in renamed]
    report.added = [name for name in report.added if name not in renamed]
    added, changed = set(report.added), {*report.added, *report.updated}
    report.updated = [name for name in dict.fromkeys(report.updated) if name not in added]
    report.unchanged = [name for name in report.unchanged if name not in changed]


def _divided(
    searched: dict[Path, Source], background: dict[Path, Source]
) -> tuple[list[tuple[Path, Source]], list[tuple[Path, Source]]]:
    """Where one named folder lies inside the other, the inner one has the file."""
    for path in searched.keys() & background.keys():
        is_background = len(background[path].name) < len(searched[path].name)
        del (searched if is_background else background)[path]
    # Background text needs no short id, so files of one name need not collide.
    by_path = [(real, Source(s.path, s.path.as_posix())) for real, s in background.items()]
    return sorted(searched.items(), key=lambda item: _richest_first(item[1])), by_path


def _richest_first(source: Source) -> tuple[str, int]:
    """A recogniser may save one talk in several formats. The first to be read is kept."""
    return source.name, _RICHNESS.get(format_suffix(source.path).lstrip("."), 2)


def _sources(paths: list[Path], kind: str = "transcripts") -> dict[Path, Source]:
    sources = find_sources(paths)
    if paths and not sources:
        raise InputError(f"There are no {kind} in {paths[0]}. Name a folder that holds some.")
    unique: dict[Path, Source] = {}
    real_folder = cache(Path.resolve)  # a daily run goes through every file of the archive
    for source in sources:
        path = source.path
        real = path.resolve() if path.is_symlink() else real_folder(path.parent) / path.name
        unique.setdefault(real, source)
    return unique
