"""Which of the files given as background text are read, how each is filed, and which have moved."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path

from sdr.errors import InputError
from sdr.helpers.plain_text import counted
from sdr.index.store.entries import Entry
from sdr.index.store.papers import FILED_AS
from sdr.index.writing.stored_files import stored_files
from sdr.index.writing.writer import Writer
from sdr.transcripts.sources import Source, format_suffix

_NEVER_PAPERS = frozenset(
    (
        *(".7z", ".bz2", ".rar", ".tar", ".tgz", ".xz", ".zip"),
        *(".ai", ".emf", ".eps", ".ico", ".indd", ".psd", ".svg", ".wmf"),
        *(".css", ".download", ".js", ".map", ".otf", ".ttf", ".woff", ".woff2"),  # of a saved page
        *(".db", ".dll", ".dmg", ".exe", ".iso", ".lnk", ".md5", ".sqlite", ".url", ".webloc"),
        *(".numbers", ".ods", ".xls", ".xlsb", ".xlsm"),
    )
)
_PICTURES = (".bmp", ".gif", ".heic", ".jpeg", ".jpg", ".png", ".tif", ".tiff", ".webp")
_MOST_NAMED = 3


def refuse_pictures(named: Sequence[Path]) -> None:
    """Beside papers they are passed over. Alone, they are probably scanned pages."""
    if named and all(format_suffix(path) in _PICTURES and path.is_file() for path in named):
        raise InputError(
            f"{named[0]}: a picture, probably a scan, with no text in it. "
            "Run text recognition (OCR) on it, and give the result."
        )


def without_clutter(
    sources: Sequence[tuple[Path, Source]], named: Sequence[Path], warnings: list[str]
) -> list[tuple[Path, Source]]:
    """Leave out, unread, what a folder holds beside its papers."""
    paths = {source.path for _, source in sources}.difference(named)
    clutter = {path for path in paths if format_suffix(path) in _NEVER_PAPERS}
    if clutter:
        names = ", ".join(map(str, sorted(clutter)[:_MOST_NAMED]))
        more = ", and others" * (len(clutter) > _MOST_NAMED)
        warnings.append(
            f"Passed over {counted(len(clutter), 'file')} with no prose: {names}{more}."
        )
    return [(real, source) for real, source in sources if source.path not in clutter]


def filing(
    sources: Sequence[tuple[Path, Source]], named: Sequence[Path]
) -> dict[Path, dict[str, str]]:
    """Each file's options. The folders above the one that was named say nothing about a paper."""
    given = set(named)
    options = {}
    for _, source in sources:
        top = next((up for up in reversed(source.path.parents) if up in given), source.path.parent)
        below = source.path.relative_to(top).as_posix()
        name = Path(os.path.normpath(top.absolute())).name
        options[source.path] = {FILED_AS: f"{name}/{below}"}
    return options


def drop_moved(writer: Writer, before: Mapping[tuple[str, bool], Entry]) -> None:
    """A paper that was renamed, as after its recording, must not count twice."""
    files, earlier = stored_files(writer), {entry.source for entry in before.values()}
    papers = [
        (each.name, files[each.source]) for each in writer.entries.values() if each.background
    ]
    arrived = {file.digest for _, file in papers if file.id not in earlier}
    for name, file in papers:
        if file.id in earlier and file.digest in arrived and not os.path.lexists(file.path):
            writer.drop(name, True)
