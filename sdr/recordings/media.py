"""Which audio or video belongs to a recording."""

import os
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

from sdr.index.store.database import Store, decoding, open_store
from sdr.transcripts.metadata import LANGUAGE_TAG, metadata_for
from sdr.transcripts.sources import recording_name

# What browsers play, most preferred first. No other kind of file is ever taken for media.
MEDIA_TYPES = {
    ".mp4": "video/mp4",
    ".m4v": "video/mp4",
    ".webm": "video/webm",
    ".m4a": "audio/mp4",
    ".mp3": "audio/mpeg",
    ".opus": "audio/ogg",
    ".ogg": "audio/ogg",
    ".oga": "audio/ogg",
    ".flac": "audio/flac",
    ".wav": "audio/wav",
    ".aac": "audio/aac",
    ".m4b": "audio/mp4",
    ".mov": "video/quicktime",
    ".mkv": "video/x-matroska",
    ".ogv": "video/ogg",
}
_WEB_ADDRESS = re.compile(r"https?://[^\s/]", re.IGNORECASE)

Media = Path | str  # a file, or a web address


def media_of(folder: Path, recordings: Iterable[str]) -> dict[str, Media]:
    """The media of those recordings that have some."""
    with open_store(folder) as store, store.transaction():
        return find_media(store, folder, recordings)


def find_media(store: Store, folder: Path, recordings: Iterable[str]) -> dict[str, Media]:
    wanted, listing = set(recordings), cache(_media_in)
    found: dict[str, Media] = {}
    with decoding("the list of sources"):
        table = store.metadata()
        for name, path, is_alone in _sources(store, wanted):
            named = metadata_for(name, table).media
            if named and _WEB_ADDRESS.match(named):
                found[name] = named  # unless there is a copy at hand
            files = [*_named(named, path, folder), *_beside(name, path, is_alone, listing)]
            if file := next(filter(_is_playable, files), None):
                found[name] = file
    return found


def _sources(store: Store, wanted: set[str]) -> Iterator[tuple[str, Path, bool]]:
    """Each recording's file, and whether that file holds no other."""
    rows = store.sql.execute(
        "SELECT name, source FROM published JOIN recordings ON id = recording WHERE NOT background"
    ).fetchall()
    sources = [source for _, source in rows]
    for name, source in rows:
        if name in wanted:
            (path,) = store.sql.execute(
                "SELECT path FROM sources WHERE id = ?", [source]
            ).fetchone()
            yield name, Path(path), sources.count(source) == 1


def _named(media: str | None, transcript: Path, archive: Path) -> list[Path]:
    """A table of metadata usually lies with the transcripts, above them, or beside the archive."""
    if not media or "://" in media:
        return []
    spellings = dict.fromkeys([media, media.replace("\\", "/")])
    starts = [*transcript.parents, archive.absolute().parent]
    return [start / spelling for start in starts for spelling in spellings]


def _beside(
    recording: str, transcript: Path, is_alone: bool, listing: Callable[[Path], dict[str, Path]]
) -> list[Path]:
    """`talk.mp3` is found for `talk.vtt`, `talk.en-GB.vtt`, `talk.mp3.json` and the id `talk`."""
    stems = [recording.rpartition("/")[2], *([recording_name(transcript.name)] if is_alone else [])]
    stems += [LANGUAGE_TAG.sub("", stem) for stem in stems]
    names = [stem + suffix for stem in stems for suffix in ("", *MEDIA_TYPES)]
    files = listing(transcript.parent)
    return [files[name] for name in names if name in files]


def _media_in(folder: Path) -> dict[str, Path]:
    """By name, with the suffix in lower case."""
    files = {}
    with suppress(OSError, ValueError):
        for name in os.listdir(folder):  # noqa: PTH208 - a Path per transcript would be slow
            stem, point, suffix = name.rpartition(".")
            if (suffix := point + suffix.lower()) in MEDIA_TYPES:
                files[unicodedata.normalize("NFC", stem) + suffix] = folder / name
    return files


def _is_playable(path: Path) -> bool:
    """A link that is named like media must also lead to media."""
    try:
        if path.suffix.lower() not in MEDIA_TYPES or not path.is_file():
            return False
        return path.resolve().suffix.lower() in MEDIA_TYPES and os.access(path, os.R_OK)
    except (OSError, ValueError):
        return False
