"""Corrections in a confusion network: a edited slot holds only its new word."""

import re
from collections.abc import Iterator, Sequence
from math import isnan

from sdr.transcripts.decoding import regular_lines
from sdr.transcripts.formats.networks import SAUSAGE_SLOT
from sdr.transcripts.pieces import Piece
from sdr.transcripts.replacements import Edit
from sdr.transcripts.splicing import Splice, line_from

_MESH_LINE = re.compile(r"\s*(\S+)(?:\s+(\S+))?")
_NUMBERED = ("align", "info", "hyps", "reference", "time")


def splice_sausages(text: str, pieces: Sequence[Piece], edits: Sequence[Edit]) -> Iterator[Splice]:
    slots = [piece for piece in pieces if piece.text]
    for edit in edits:
        for word in edit.old:
            new = (edit.new if word == edit.old.start else []) or ["<eps>"]
            offset = slots[word].offset
            old = SAUSAGE_SLOT.match(regular_lines(line_from(text, offset)[0]))
            assert old
            yield Splice(offset, offset + old.end(), " ".join(f"[ {each} 1 ]" for each in new))


def splice_mesh(text: str, pieces: Sequence[Piece], edits: Sequence[Edit]) -> Iterator[Splice]:
    """A word that becomes several needs new slots, so the later ones are numbered again."""
    head, *slots = pieces
    held = [number for number, slot in enumerate(slots) if slot.text]
    new: dict[int, list[tuple[str, tuple[float, float]]]] = {}
    for edit in edits:
        times = edit.times(slots[held[edit.old.start]].start, slots[held[edit.old[-1]]].end)
        new |= {held[word]: [] for word in edit.old}
        new[held[edit.old.start]] = list(zip(edit.new, times, strict=True))
    added = {slot: len(words) - 1 for slot, words in new.items() if len(words) > 1}
    total = "1"
    for offset, row, end, fields in _mesh_lines(text, head.offset):
        key, value = fields[1], fields[2] or ""
        place = offset + fields.start(2), offset + fields.end(2)
        if key == "posterior":
            total = value
        elif key == "numaligns" and added:
            yield Splice(*place, str(len(slots) + sum(added.values())))
        elif key in _NUMBERED and value.isdecimal():
            old = int(value[:9])
            number = old + sum(count for slot, count in added.items() if slot < old)
            if old in new and key == "align":
                rows = _new_rows(number, new[old], total)
                yield Splice(offset, offset + len(row), (end or "\n").join(rows))
            elif old in new and key in ("info", "hyps"):
                yield Splice(offset, offset + len(row) + len(end))
            elif number != old:
                yield Splice(*place, str(number))


def _mesh_lines(text: str, first: int) -> Iterator[tuple[int, str, str, re.Match[str]]]:
    offset = first
    while offset < len(text):
        row, end = line_from(text, offset)
        if fields := _MESH_LINE.match(regular_lines(row)):
            if fields[1] == "name" and offset > first:
                return
            yield offset, row, end, fields
        offset += len(row) + len(end)


def _new_rows(first: int, words: list[tuple[str, tuple[float, float]]], total: str) -> list[str]:
    rows = []
    for number, (word, (start, end)) in enumerate(words, first):
        rows.append(f"align {number} {word} {total}")
        if not isnan(start + end):
            rows.append(f"info {number} {word} {start:.3f} {end - start:.3f} 0 0 : :")
    return rows or [f"align {first} *DELETE* {total}"]
