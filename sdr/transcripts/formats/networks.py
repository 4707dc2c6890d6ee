"""Confusion networks: SRILM word meshes, Kaldi sausages and n-best lists. A piece is a slot."""

import re
from collections.abc import Iterator
from itertools import chain
from math import inf, nan

from sdr.transcripts.alternatives import Entries, ranked
from sdr.transcripts.formats.clock import number
from sdr.transcripts.formats.document import Document
from sdr.transcripts.pieces import Malformed, Piece, quoted
from sdr.transcripts.voting import line_up, shares

SAUSAGE_SLOT = re.compile(r"(?<!\S)\[\s+((?:\S+\s+\S+\s+)*?)\](?!\S)")
_NO_WORD = frozenset(("*DELETE*", "<eps>", "<epsilon>", "!NULL", "<s>", "</s>", "-pau-"))
_MESH_HEAD = re.compile(r"(name\s+\S+\s+)?numaligns\s+\d+(\s|\Z)")
_SAUSAGE_HEAD = re.compile(r"\S+[ \t]+\[ (\S+ \d[\d.e+-]* )+\](\s|\Z)")
_RANKED_ID = re.compile(r"(.+)-(\d{1,6})")
_ROUNDING = 1.02  # how far rounded posteriors may add up beyond their total


def is_mesh(document: Document) -> bool:
    return _MESH_HEAD.match(document.head) is not None


def read_mesh(document: Document) -> Iterator[Piece]:
    """Each mesh opens with an empty piece at its first line, so that one without words counts."""
    rows: list[tuple[int, int, list[str]]] = []
    names: set[str | None] = set()
    for line, offset, row in chain(document.lines(), [(0, 0, "name")]):
        fields = row.split()
        if fields[0] == "name" and rows:
            pieces = _mesh(rows)
            _check_new(pieces[0].recording, names, rows[0][0])
            yield from pieces
            rows = []
        rows.append((line, offset, fields))


def _mesh(rows: list[tuple[int, int, list[str]]]) -> list[Piece]:
    first_line, first_offset, head = rows[0]
    name = head[1] if head[0] == "name" and len(head) > 1 else None
    slots: list[Piece] = []
    total, expected = 1.0, None
    for line, offset, (key, *values) in rows:
        if key == "align":
            if values[:1] != [str(len(slots))]:
                raise Malformed(f"align {len(slots)} should come next. Write the mesh again.", line)
            slots.append(_slot(_entries(values[1:], total, line), offset, name))
        elif key == "info" and len(values) > 3 and values[0].isdecimal():
            at = int(values[0][:9])
            if at < len(slots) and slots[at].text == values[1]:
                start = number(values[2], line)
                slots[at] = slots[at]._replace(start=start, end=start + number(values[3], line))
        elif key == "numaligns" and len(values) == 1:
            expected = number(values[0], line, "a count")
        elif key == "posterior" and len(values) == 1:
            total = _posterior(values[0], line)
        elif key not in ("reference", "hyps", "time") and (key, len(values)) != ("name", 1):
            row = quoted(" ".join([key, *values]))
            raise Malformed(f"{row} is not a line of a word mesh. Remove or mend it.", line)
    if expected is not None and expected != len(slots):
        raise Malformed(
            f"a mesh with {len(slots)} of its {expected:.0f} align lines. Copy the file again.",
            first_line,
        )
    return [Piece("", offset=first_offset, recording=name, entries=()), *slots]


def is_sausages(document: Document) -> bool:
    lines = [line for line in document.first_lines()[:20] if len(line.split()) > 1]
    return bool(lines) and _SAUSAGE_HEAD.match(" ".join(lines[0].split())) is not None


def read_sausages(document: Document) -> list[Piece]:
    pieces = []
    names: set[str | None] = set()
    for line, offset, row in document.lines():
        name = row.split(maxsplit=1)[0]
        _check_new(name, names, line)
        pieces.append(Piece("", offset=offset, recording=name, entries=()))
        done = row.index(name) + len(name)
        while (opening := row.find("[", done)) >= 0 and not row[done:opening].strip():
            if not (slot := SAUSAGE_SLOT.match(row, opening)):
                break
            pieces.append(_slot(_entries(slot[1].split(), 1.0, line), offset + opening, name))
            done = slot.end()
        if rest := row[done:].strip():
            raise Malformed(
                f"cannot read {quoted(rest)}. Write each slot as [ word 0.9 other 0.1 ].", line
            )
    words = {word for piece in pieces for word, _ in piece.entries or ()}
    if "0" in words and all(map(str.isdecimal, words)):  # Kaldi numbers its empty word 0
        raise Malformed("sausages of word numbers. Put in the words from Kaldi's words.txt.")
    return pieces


def read_nbest(document: Document) -> Iterator[Piece]:
    """Kaldi text whose ids end in a rank. It has no scores, so the ranks vote."""
    lists: dict[str, dict[int, list[str]]] = {}
    for line, _, row in document.lines():
        name, *words = row.split()
        ranked_id = _RANKED_ID.fullmatch(name)
        if not ranked_id or int(ranked_id[2]) in lists.setdefault(ranked_id[1], {}):
            raise Malformed(
                f"{quoted(name)} has no rank of its own. Write ids as talk-1, talk-2 and so on.",
                line,
            )
        lists[ranked_id[1]][int(ranked_id[2])] = words
    for name, hypotheses in lists.items():
        weights = [1 / rank for rank in range(1, len(hypotheses))]
        weights.insert(0, sum(weights) + 0.1)  # so that the first hypothesis is the best path
        yield Piece("", recording=name, entries=())
        for column in line_up([hypotheses[rank] for rank in sorted(hypotheses)]):
            yield _slot(ranked(shares(column, weights)), -1, name)._replace(confidence=nan)


def _slot(entries: Entries, offset: int, name: str | None) -> Piece:
    word, posterior = entries[0]
    return Piece(word, offset=offset, confidence=posterior, recording=name, entries=entries)


def _entries(fields: list[str], total: float, line: int) -> Entries:
    if not fields or len(fields) % 2:
        raise Malformed("a slot needs words, each with its posterior. Mend or remove it.", line)
    posteriors: dict[str, float] = {}
    for written, value in zip(fields[::2], fields[1::2], strict=True):
        word = "" if written in _NO_WORD else written
        posteriors[word] = posteriors.get(word, 0.0) + _posterior(value, line)
    mass = sum(posteriors.values())
    scale = mass if mass > total * _ROUNDING else total
    if scale not in (0, 1):
        posteriors = {word: posterior / scale for word, posterior in posteriors.items()}
    return ranked(posteriors)


def _posterior(text: str, line: int) -> float:
    if 0 <= (value := number(text, line, "a posterior")) < inf:
        return value
    raise Malformed(f"{quoted(text)} is not a posterior. Write a number such as 0.75.", line)


def _check_new(name: str | None, names: set[str | None], line: int) -> None:
    if name in names:
        raise Malformed(f"a second network named {quoted(name)}. Give each its own id.", line)
    names.add(name)
