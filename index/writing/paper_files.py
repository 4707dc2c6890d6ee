"""Which of the files given as background text are read, and how each is filed."""

import os
from collections.abc import Sequence
from pathlib import Path

from sdr.helpers.plain_text import counted
from sdr.index.store.papers import FILED_AS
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
_MOST_NAMED = 3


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
