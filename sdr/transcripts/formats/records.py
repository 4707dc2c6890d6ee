"""CSV, TSV and JSON Lines with a text column. Whisper's TSV is one of them."""

from collections.abc import Iterator, Mapping, Sequence
from math import isnan, nan

from sdr.transcripts.formats.clock import number
from sdr.transcripts.formats.document import Document
from sdr.transcripts.formats.whisper import word_pieces
from sdr.transcripts.formats.word_times import timed_words
from sdr.transcripts.pieces import Malformed, Piece
from sdr.transcripts.sources import recording_name
from sdr.transcripts.spreadsheets import Header, column_name, find_header, read_rows

_UNITS = ("", "s", "sec", "seconds", "ms")
_TEXT = ("text", "transcript", "transcription", "sentence", "utterance", "content", "word")
_START = tuple(name + unit for name in ("start", "starttime", "begin", "time") for unit in _UNITS)
_END = tuple(name + unit for name in ("end", "endtime", "stop") for unit in _UNITS)
_DURATION = tuple("duration" + unit for unit in _UNITS)
_SPEAKER = ("speaker", "speakerid", "speakername", "speakerlabel")
_CONFIDENCE = ("confidence", "conf", "probability")
_RECORDING = ("recording", "recordingid")
_FILE = ("file", "filename", "audiofilepath")
_KNOWN = {*_TEXT, *_START, *_END, *_DURATION, *_SPEAKER, *_CONFIDENCE, *_RECORDING, *_FILE, "id"}
_SLOWEST_SECONDS_A_WORD = 20

Row = Mapping[str, str]


def is_tsv(document: Document) -> bool:
    header = _evident_header(document)
    return header is not None and header.separator == "\t"


def is_csv(document: Document) -> bool:
    return _evident_header(document) is not None


def read_table(document: Document) -> list[Piece]:
    header = find_header(document.text, _TEXT)
    if header is None:
        raise Malformed(
            "a table without a 'text' column. Name the column so, or leave the file out.", 1
        )
    rows = list(read_rows(document.text, header))
    pieces = [_piece(row, line, line) for line, row in rows]
    has_unit = not {"start", "starttime", "begin", "time"} & set(header.names)
    if not has_unit and _are_milliseconds(pieces):
        return [piece._replace(start=piece.start / 1000, end=piece.end / 1000) for piece in pieces]
    return pieces


def is_json_lines(document: Document) -> bool:
    return any(
        column_name(key) in _TEXT and isinstance(value, str)
        for record in document.records[:10]
        for key, value in record.fields.items()
    )


def read_json_lines(document: Document) -> Iterator[Piece]:
    if not is_json_lines(document):
        raise Malformed("not JSON records with a 'text' field. Check the format.", 1)
    for segment, record in enumerate(document.records):
        names = {key: column_name(key) for key in record.fields}
        row = {name: record.text(key) for key, name in names.items() if name in _KNOWN - {"id"}}
        try:
            piece = _piece(row, segment, None)
        except Malformed as fault:
            raise Malformed(f"record {segment + 1}: {fault}") from fault
        has_words = isinstance(record.peek("words", 0), dict)  # as in Whisper's own JSON Lines
        yield from timed_words(piece, word_pieces(record) if has_words else [])


def _evident_header(document: Document) -> Header | None:
    """Prose can hold ", text," too, so ask for a second known column or the suffix."""
    header = find_header(document.text, _TEXT)
    if header and document.suffix not in (".csv", ".tsv"):
        known = len(_KNOWN.intersection(header.names))
        return header if known > 1 and 2 * known >= len(header.names) else None
    return header


def _piece(row: Row, segment: int, line: int | None) -> Piece:
    start, end = _seconds(row, _START, line), _seconds(row, _END, line)
    return Piece(
        _cell(row, _TEXT),
        start,
        start + _seconds(row, _DURATION, line) if isnan(end) else end,
        segment if any(name in row for name in _TEXT if name != "word") else -1,
        speaker=" ".join(_cell(row, _SPEAKER).split()) or None,
        confidence=number(_cell(row, _CONFIDENCE), line, "a confidence"),
        recording=_cell(row, _RECORDING) or recording_name(_cell(row, _FILE)) or None,
    )


def _cell(row: Row, names: Sequence[str]) -> str:
    return next((row[name] for name in names if name in row), "")


def _seconds(row: Row, names: Sequence[str], line: int | None) -> float:
    name = next((name for name in names if name in row), None)
    return number(row[name], line) / (1000 if name.endswith("ms") else 1) if name else nan


def _are_milliseconds(pieces: list[Piece]) -> bool:
    """Whisper and whisper.cpp write milliseconds without saying so. The pace of speech tells."""
    timed = [piece for piece in pieces if not isnan(piece.end - piece.start)]
    if not all(piece.start.is_integer() and piece.end.is_integer() for piece in timed):
        return False
    words = sum(max(len(piece.text.split()), 1) for piece in timed)
    return sum(piece.end - piece.start for piece in timed) > _SLOWEST_SECONDS_A_WORD * words
