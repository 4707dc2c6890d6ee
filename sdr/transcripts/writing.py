"""Corrected transcripts: the source file with only its words changed, or another format."""

import gzip
from collections.abc import Callable, Iterable, Mapping, Sequence

from sdr.errors import InputError
from sdr.transcripts.decoding import decode, is_gzip
from sdr.transcripts.formats.cue_edits import mended_cues
from sdr.transcripts.formats.markdown_marks import escape_markdown
from sdr.transcripts.formats.markup import escape_srt, escape_vtt
from sdr.transcripts.formats.network_edits import splice_mesh, splice_sausages
from sdr.transcripts.formats.own import write_own
from sdr.transcripts.formats.row_edits import splice_ctm, splice_nlp
from sdr.transcripts.formats.whisper_edits import splice_whisper
from sdr.transcripts.model import Transcript
from sdr.transcripts.pieces import Malformed, Piece, assemble, by_recording, quoted
from sdr.transcripts.reading import read_pieces
from sdr.transcripts.rendering import render_ctm, render_srt, render_text, render_vtt
from sdr.transcripts.replacements import (
    Edit,
    Replacement,
    apply_replacements,
    new_texts,
    plan_edits,
)
from sdr.transcripts.sources import Source
from sdr.transcripts.splicing import Splice, apply_splices, splice_words

__all__ = [
    "OUTPUT_SUFFIXES",
    "Replacement",
    "apply_replacements",
    "can_rewrite",
    "reads_the_same",
    "rewrite_source",
    "write_transcript",
]

OUTPUT_SUFFIXES = {"text": ".txt", "srt": ".srt", "vtt": ".vtt", "ctm": ".ctm", "json": ".json"}

_Splicer = Callable[[str, Sequence[Piece], Sequence[Edit]], Iterable[Splice]]


def _in_lines(text: str, pieces: Sequence[Piece], edits: Sequence[Edit]) -> Iterable[Splice]:
    return splice_words(text, pieces, new_texts(edits))


def _in_cues(escape: Callable[[str], str]) -> _Splicer:
    return lambda text, pieces, edits: splice_words(
        text, pieces, new_texts(edits), escape, drop_empty_lines=True
    )


def _in_markup(escape: Callable[[str], str]) -> _Splicer:
    return lambda text, pieces, edits: splice_words(text, pieces, new_texts(edits), escape)


_NO_STYLING = str.maketrans("{}\\", "()/")  # SubStation has no escapes
_SPLICERS: dict[str, _Splicer] = {
    **dict.fromkeys(("text", "kaldi", "stm", "trn", "whisper-text"), _in_lines),
    **dict.fromkeys(("turns", "docx"), _in_lines),
    "markdown": _in_markup(escape_markdown),
    "sbv": _in_cues(str),
    "ass": _in_markup(lambda text: text.translate(_NO_STYLING)),
    "sami": _in_markup(escape_vtt),
    "srt": _in_cues(escape_srt),
    "vtt": _in_cues(escape_vtt),
    "ctm": splice_ctm,
    "nlp": splice_nlp,
    "whisper": splice_whisper,
    "mesh": splice_mesh,
    "sausages": splice_sausages,
}
_RENDERERS = {
    "text": render_text,
    "srt": render_srt,
    "vtt": render_vtt,
    "ctm": render_ctm,
    "json": write_own,
}


def can_rewrite(format: str) -> bool:
    """Whether `rewrite_source` takes this format, named as in `Reading.format`."""
    return format in _SPLICERS


def reads_the_same(
    data: bytes, source: Source, format: str, heard: Sequence[Transcript], encoding: str | None
) -> bool:
    """Whether today's reader counts a file's words as the one that gave `heard` did."""
    try:
        reader, pieces = read_pieces(decode(data, source.path, encoding).text, source, format)
    except InputError:
        return False
    now = by_recording(pieces, source.name)
    return all(
        assemble("", now.get(each.recording, ()), reader.one_word_each).words == each.words
        for each in heard
    )


def rewrite_source(
    data: bytes,
    source: Source,
    format: str,
    replacements: Mapping[str, Sequence[Replacement]],
    encoding: str | None = None,
) -> bytes:
    """The file with the replacements, by recording, made in it. A gzipped file stays gzipped."""
    if not can_rewrite(format):
        raise InputError(
            f"{source.path}: {format} cannot be written. Export it as {', '.join(_RENDERERS)}."
        )
    has_cues = format in ("srt", "vtt")
    if not any(replacements.values()) and not has_cues:
        return data
    decoded = decode(data, source.path, encoding)
    text, joined = _spliced(decoded.text, source, format, replacements)
    if has_cues:
        text = mended_cues(text, format == "vtt", joined)
    if text == decoded.text:
        return data
    rewritten = decoded.encode(text)
    return gzip.compress(rewritten, mtime=0) if is_gzip(data) else rewritten


def _spliced(
    text: str, source: Source, format: str, replacements: Mapping[str, Sequence[Replacement]]
) -> tuple[str, list[tuple[float, float]]]:
    """The new text, and the seconds of each run of words that became one."""
    if not any(replacements.values()):
        return text, []
    reader, pieces = read_pieces(text, source, format)
    recordings = by_recording(pieces, source.name)
    splices: list[Splice] = []
    joined = []
    for recording, own in replacements.items():
        if own and recording not in recordings:
            raise ValueError(f"{source.path} holds no recording {recording!r}")
        if own:
            heard = assemble(recording, recordings[recording], reader.one_word_each)
            try:
                if edits := plan_edits(heard.words, own):
                    splices += _SPLICERS[format](text, recordings[recording], edits)
            except Malformed as fault:  # in a part of the file that reading has no use for
                raise InputError(fault.message_for(source.path)) from fault
            joins = (edit.old for edit in edits if edit.new and len(edit.old) > 1)
            joined += [(heard.starts[old[0]], heard.ends[old[-1]]) for old in joins]
    return apply_splices(text, splices), joined


def write_transcript(transcript: Transcript, format: str) -> bytes:
    """The transcript in UTF-8. SRT, WebVTT and CTM need times: without any, an InputError."""
    if format not in _RENDERERS:
        raise InputError(f"Cannot write {quoted(format)}. Choose one of {', '.join(_RENDERERS)}.")
    return _RENDERERS[format](transcript).encode()
