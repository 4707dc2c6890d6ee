"""The optional file that gives recordings a title, a date, a programme, media and a record."""

import re
import unicodedata
from collections.abc import Container, Mapping
from dataclasses import replace
from pathlib import Path, PurePosixPath

from sdr.transcripts.catalogues.entries import Catalogue, Metadata
from sdr.transcripts.dates import date_in_name, is_day_first, parse_date
from sdr.transcripts.decoding import read_text
from sdr.transcripts.pieces import Malformed, faults_of, quoted
from sdr.transcripts.sources import MEDIA_SUFFIX, format_suffix, recording_name
from sdr.transcripts.spreadsheets import find_header, read_rows

__all__ = ["Catalogue", "Metadata", "date_in_name", "metadata_for", "read_metadata"]

_COLUMNS = {
    "recording": ("recording", "recordingid", "file", "filename", "transcript", "id"),
    "title": ("title", "episode"),
    "date": ("date", "broadcastdate", "airdate", "published"),
    "programme": ("programme", "program", "series", "show"),
    "media": ("media", "mediapath", "mediaurl", "mediapathorurl", "url", "audio", "video", "path"),
    "description": ("description", "summary", "synopsis", "abstract", "shownotes", "notes"),
}
_NO_VALUE = {"", "na", "n/a", "#n/a", "null", "none", "nan", "-", "unknown"}
LANGUAGE_TAG = re.compile(r"\.[a-z]{2,3}(-[A-Za-z0-9]{2,8})*\Z")


def read_metadata(path: Path, notes: list[str] | None = None) -> Catalogue:
    """Read a table, a podcast feed or PBCore, by recording. Warnings go to `notes`."""
    text = read_text(path, notes, fill_merged=True)
    with faults_of(path):
        if not text.lstrip().startswith("<"):
            return _read_table(text)
        from sdr.transcripts.catalogues.feeds import read_feed  # a search does not need it

        return read_feed(text)


def metadata_for(recording: str, table: Mapping[str, Metadata]) -> Metadata:
    """The recording's row, with the date from its name if the row has none."""
    row = table.get(row_name(recording, table), Metadata())
    return replace(row, date=row.date or date_in_name(recording))


def row_name(recording: str, table: Container[str]) -> str:
    """The recording "news/show.en-GB" also finds the rows "news/show", "show.en-GB" and "show"."""
    names = [recording, recording.rpartition("/")[2]]
    keys = [key for name in names for key in (name, LANGUAGE_TAG.sub("", name))]
    return next((key for key in keys if key in table), recording)


def _read_table(text: str) -> Catalogue:
    from sdr.transcripts.catalogues.html_text import plain_description  # a search does not need it

    header = find_header(text, _COLUMNS["recording"])
    if header is None:
        raise Malformed(
            "no 'recording' column. Begin with the header recording,title,date,programme,media.", 1
        )
    columns = {
        field: next((name for name in names if name in header.names), None)
        for field, names in _COLUMNS.items()
    }
    rows = [
        (line, {field: cells.get(name, "") if name else "" for field, name in columns.items()})
        for line, cells in read_rows(text, header)
    ]
    day_first = is_day_first(row["date"] for _, row in rows)
    table = Catalogue(field for field, name in columns.items() if name)
    for line, row in rows:
        if not row["recording"]:
            raise Malformed("a row without a recording. Name it or remove the row.", line)
        has_date = row["date"].lower() not in _NO_VALUE
        metadata = Metadata(
            title=_tidy(row["title"]),
            date=parse_date(row["date"], day_first, line) if has_date else None,
            programme=_tidy(row["programme"]),
            media=row["media"] or None,
            description=plain_description(row["description"]),
        )
        recording = _recording_id(row["recording"])
        if table.setdefault(recording, metadata) != metadata:
            raise Malformed(f"a second, different row for {quoted(recording)}. Keep one.", line)
    return table


def _tidy(cell: str) -> str | None:
    return unicodedata.normalize("NFC", " ".join(cell.split())) or None


def _recording_id(cell: str) -> str:
    """People list file names, with a suffix and perhaps with backslashes."""
    from sdr.transcripts.formats.table import SUFFIXES  # a search does not need the readers

    name = PurePosixPath(unicodedata.normalize("NFC", cell).replace("\\", "/")).as_posix()
    is_file_name = format_suffix(Path(name)) in SUFFIXES or MEDIA_SUFFIX.search(name)
    return recording_name(name) if is_file_name else name
