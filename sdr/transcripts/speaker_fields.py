"""Put speakers' new names where a file keeps them apart from the speech: in tags or headings."""

import gzip
import html
import json
import re
from collections.abc import Iterator, Mapping, Sequence

from sdr.errors import InputError
from sdr.transcripts.decoding import decode, is_gzip
from sdr.transcripts.pieces import Piece
from sdr.transcripts.reading import read_pieces
from sdr.transcripts.sources import Source
from sdr.transcripts.splicing import Splice, apply_splices

_VOICE = re.compile(r"<v(?:\.[^\s<>]*)?[ \t]++([^<>\n]*?)[ \t]*>", re.IGNORECASE)
_IN_JSON = re.compile(r'"speaker"\s*:\s*("(?:[^"\\]|\\.)*+")')


def with_speakers(
    data: bytes,
    source: Source,
    format: str,
    names: Mapping[str, Mapping[str, str]],
    encoding: str | None = None,
) -> bytes | None:
    """`names` are by recording. None if the file would not read back as it should."""
    decoded = decode(data, source.path, encoding)
    text, pieces = decoded.text, read_pieces(decoded.text, source, format)[1]
    wanted = [
        piece.speaker and names.get(piece.recording or source.name, {}).get(piece.speaker)
        for piece in pieces
    ]
    if not any(wanted):
        return data
    if format in ("vtt", "srt", "whisper"):
        own = {old: new for each in names.values() for old, new in each.items()}
        splices = [*_in_json(text, own)] if format == "whisper" else [*_in_voices(text, own)]
    else:
        splices = [*_before_pieces(text, pieces, wanted)]
    text = apply_splices(text, splices)
    try:
        again = read_pieces(text, source, format)[1]
    except InputError:
        return None
    expected = [
        (p.text, p.recording, new or p.speaker) for p, new in zip(pieces, wanted, strict=True)
    ]
    if [(piece.text, piece.recording, piece.speaker) for piece in again] != expected:
        return None
    content = decoded.encode(text)
    return gzip.compress(content, mtime=0) if is_gzip(data) else content


def _in_voices(text: str, names: Mapping[str, str]) -> Iterator[Splice]:
    for tag in _VOICE.finditer(text):
        if new := names.get(html.unescape(tag[1])):
            yield Splice(*tag.span(1), html.escape(new, quote=False))


def _in_json(text: str, names: Mapping[str, str]) -> Iterator[Splice]:
    for field in _IN_JSON.finditer(text):
        if new := names.get(json.loads(field[1], strict=False)):
            yield Splice(*field.span(1), json.dumps(new, ensure_ascii=text.isascii()))


def _before_pieces(
    text: str, pieces: Sequence[Piece], wanted: Sequence[str | None]
) -> Iterator[Splice]:
    """The last mention of its speaker between each piece and the one before."""
    end = 0
    for piece, new in zip(pieces, wanted, strict=True):
        if piece.speaker and new:
            words = r"\s+".join(map(re.escape, piece.speaker.split()))
            for found in [
                *re.compile(rf"(?<![^\W_]){words}(?![^\W_])").finditer(text, end, piece.offset)
            ][-1:]:
                yield Splice(*found.span(), new)
        end = max(end, piece.offset + len(piece.markup or piece.text))
