"""EBU STL (EBU Tech 3264): a header of 1,024 bytes, then blocks of 128 with a subtitle each.

The layout and the ISO 6937 decoder are ttconv's. Its reader leaves out subtitles whose times
overlap or come before the programme, so the blocks are walked here.
"""

import re
import struct

from sdr.transcripts.formats.timecodes import NTSC_FRAME, frame_count, from_programme_start
from sdr.transcripts.pieces import Malformed, Piece, quoted

_HEADER_BYTES = 1024
_BLOCK = struct.Struct("<3xBx4s4s2x?112s")  # extension number, in, out, is a comment, text
_SIGNATURE = re.compile(rb"[\d ]{3}STL(\d\d)\.\d\d")
_CODE_PAGES = {b"01": "iso8859_5", b"02": "iso8859_6", b"03": "iso8859_7", b"04": "iso8859_8"}
_LATIN = (b"00", b"  ")
_UNUSED = b"\x8f"  # ends a block's text; what follows is left from an earlier version
_LAST_BLOCK, _FIRST_RESERVED = 0xFF, 0xF0
# Teletext's codes for colour and size take up a space. Italics, underline and boxing do not.
_SPACES = re.compile(rb"[\x00-\x1f\x8a]")
_UNSEEN = re.compile(rb"[\x7f-\x9f]")


def is_stl(data: bytes) -> bool:
    return _SIGNATURE.match(data) is not None


def read_stl(data: bytes, notes: list[str]) -> list[Piece]:
    signature = _SIGNATURE.match(data)
    if not signature or not (rate := int(signature[1])):
        raise Malformed("not EBU STL. Leave out --input-format to have it recognised.")
    header, body = data[:_HEADER_BYTES], data[_HEADER_BYTES:]
    if len(header) < _HEADER_BYTES or len(body) % _BLOCK.size:
        raise Malformed(
            f"EBU STL that is cut off in block {len(body) // _BLOCK.size + 1}. Copy the file again."
        )
    table, declared_blocks = header[12:14], header[238:243].strip()
    if table not in _CODE_PAGES and table not in _LATIN:
        raise Malformed(f"EBU STL with the unknown character table {quoted(table)}. Save it again.")
    if declared_blocks.isdigit() and int(declared_blocks) > len(body) // _BLOCK.size:
        notes.append(f"it has fewer than its {int(declared_blocks)} blocks, and may be cut off.")

    def seconds(fields: bytes) -> float:
        frames = frame_count(":".join(map(str, fields)), rate, rate == 30)
        return frames * NTSC_FRAME if rate == 30 else frames / rate

    cues: list[Piece] = []
    text = bytearray()
    blocks = [block for block in _BLOCK.iter_unpack(body) if not block[3]]
    for number, (extension, start, end, _, field) in enumerate(blocks, 1):
        if not _FIRST_RESERVED <= extension < _LAST_BLOCK:
            text += field.lstrip(_UNUSED).partition(_UNUSED)[0]
        if extension == _LAST_BLOCK or number == len(blocks):
            cues.append(Piece(_decoded(bytes(text), table), seconds(start), seconds(end), number))
            text.clear()
    first = header[256:264]
    origin = bytes(int(first[i : i + 2]) for i in (0, 2, 4, 6)) if first.isdigit() else None
    return from_programme_start(cues, seconds(origin) if origin else None, notes)


def _decoded(field: bytes, table: bytes) -> str:
    from ttconv.stl import iso6937

    text = _UNSEEN.sub(b"", _SPACES.sub(b" ", field))
    if table in _CODE_PAGES:
        return text.decode(_CODE_PAGES[table], "replace")
    return str(iso6937.decode(text, "ignore")[0])
