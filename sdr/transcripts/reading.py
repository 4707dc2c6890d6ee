"""From a file's bytes to its transcripts."""

from collections.abc import Sequence
from dataclasses import dataclass

from sdr.errors import InputError
from sdr.transcripts.annotations import mark_annotations
from sdr.transcripts.decoding import decode, regular_lines
from sdr.transcripts.formats.document import Document
from sdr.transcripts.formats.table import FORMATS, Format, recognise
from sdr.transcripts.limits import MAX_UNSPACED_CHARACTERS, MAX_WORD_CHARACTERS
from sdr.transcripts.loops import mask_loops
from sdr.transcripts.model import Transcript
from sdr.transcripts.pieces import Malformed, Piece, assemble, by_recording, line_at, quoted
from sdr.transcripts.sources import Source, format_suffix

INPUT_FORMATS = tuple(FORMATS)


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
    if input_format is not None and input_format not in FORMATS:
        raise InputError(
            f"{source.path}: unknown format {quoted(input_format)}. "
            f"Choose one of {', '.join(FORMATS)}."
        )
    document = Document(regular_lines(text), format_suffix(source.path))
    if not document.head:
        return FORMATS[input_format or "text"], []
    try:
        format = FORMATS[input_format] if input_format else recognise(document)
        pieces = list(format.read(document))
        _check_word_lengths(pieces, document.text)
    except Malformed as fault:
        place = f"{source.path}, line {fault.line}" if fault.line else source.path
        raise InputError(f"{place}: {fault}") from fault
    return format, pieces


def _check_word_lengths(pieces: Sequence[Piece], text: str) -> None:
    for piece in [piece for piece in pieces if len(piece.text) > MAX_WORD_CHARACTERS]:
        for word in [word for word in piece.text.split() if len(word) > MAX_WORD_CHARACTERS]:
            is_unspaced_script = len(word.encode(errors="replace")) > 2 * len(word)
            limit = MAX_UNSPACED_CHARACTERS if is_unspaced_script else MAX_WORD_CHARACTERS
            if len(word) > limit:
                offset = text.find(word[:MAX_WORD_CHARACTERS])
                raise Malformed(
                    f"a word of {len(word):,} characters, over the limit of {limit:,}. "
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
