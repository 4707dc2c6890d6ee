"""From a file's bytes to its transcripts."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from sdr.errors import InputError
from sdr.transcripts.annotations import mark_annotations
from sdr.transcripts.decoding import decode, regular_lines
from sdr.transcripts.formats.document import Document
from sdr.transcripts.formats.table import FORMATS, Format, recognise, recognise_json
from sdr.transcripts.limits import (
    MAX_LINES,
    MAX_UNSPACED_CHARACTERS,
    MAX_WORD_CHARACTERS,
    MAX_WORDS,
)
from sdr.transcripts.loops import mask_loops
from sdr.transcripts.model import Transcript
from sdr.transcripts.pieces import Malformed, Piece, assemble, by_recording, line_at, quoted
from sdr.transcripts.sources import Source, format_suffix

INPUT_FORMATS = (*sorted(FORMATS), "json")  # "json" stands for whichever layout fits
_LONG_WORD = re.compile(rf"(?<!\S)(\S{{{MAX_WORD_CHARACTERS}}})\S+")


@dataclass(frozen=True)
class Reading:
    """What one file held. `notes` are warnings for the user."""

    format: str
    transcripts: list[Transcript]
    notes: list[str]


def read_transcripts(
    data: bytes, source: Source, input_format: str | None = None, encoding: str | None = None
) -> Reading:
    """Read a file in any format, recognised by its content unless `input_format` names it."""
    decoded = decode(data, source.path, encoding)
    format, pieces = read_pieces(decoded.text, source, input_format)
    notes = [decoded.note] if decoded.note else []
    transcripts = []
    for recording, own_pieces in by_recording(pieces, source.name).items():
        transcript = assemble(recording, own_pieces, format.one_word_each)
        mark_annotations(transcript)
        if loops := mask_loops(transcript):
            notes.append(_loop_note(source, transcript, loops))
        transcripts.append(transcript)
    if not any(any(transcript.words) for transcript in transcripts):
        raise InputError(f"{source.path}: the transcript is empty. Remove it or transcribe again.")
    return Reading(format.name, transcripts, notes)


def read_pieces(text: str, source: Source, input_format: str | None) -> tuple[Format, list[Piece]]:
    """The file's format and pieces, whose offsets refer to `text`."""
    if input_format is not None and input_format not in INPUT_FORMATS:
        raise InputError(
            f"{source.path}: unknown format {quoted(input_format)}. "
            f"Choose one of {', '.join(INPUT_FORMATS)}."
        )
    document = Document(regular_lines(text), format_suffix(source.path))
    if not document.head:
        return FORMATS["text"], []
    try:
        _check_count(document.text.count("\n"), MAX_LINES, "lines")
        if input_format == "json":
            format = recognise_json(document)
        else:
            format = FORMATS[input_format] if input_format else recognise(document)
        pieces = list(format.read(document))
        _check_words(pieces, document.text)
    except Malformed as fault:
        raise InputError(fault.message_for(source.path)) from fault
    return format, pieces


def _check_count(count: int, limit: int, things: str) -> None:
    if count > limit:
        raise Malformed(f"more than the limit of {limit:,} {things}. Split the file.")


def _check_words(pieces: Sequence[Piece], text: str) -> None:
    if len(text) > 2 * MAX_WORDS:  # counted without splitting, which is what would fill memory
        gaps = sum(piece.text.count(" ") + piece.text.count("\t") for piece in pieces)
        _check_count(gaps + len(pieces), MAX_WORDS, "words")
    for piece in [piece for piece in pieces if len(piece.text) > MAX_WORD_CHARACTERS]:
        for match in _LONG_WORD.finditer(piece.text):
            length, beginning = match.end() - match.start(), match[1]
            is_unspaced_script = len(beginning.encode(errors="replace")) > 2 * len(beginning)
            limit = MAX_UNSPACED_CHARACTERS if is_unspaced_script else MAX_WORD_CHARACTERS
            if length > limit:
                offset = text.find(beginning)
                raise Malformed(
                    f"a word of {length:,} characters, over the limit of {limit:,}. "
                    "Check that this is a transcript.",
                    line_at(text, offset) if offset >= 0 else None,
                )


def _loop_note(source: Source, transcript: Transcript, loops: list[range]) -> str:
    first = loops[0].start
    return (
        f"{source.path}: the recogniser looped, first on "
        f"{quoted(' '.join(transcript.words[first : first + 8]))} at word {first}. "
        f"{sum(map(len, loops))} repeated words are not searched."
    )
