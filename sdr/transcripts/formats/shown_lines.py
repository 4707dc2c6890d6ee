"""A text's lines as a reader sees them, with each character's place in the file."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from sdr.transcripts.formats.markup import ESCAPE, HIDDEN, plain_text
from sdr.transcripts.pieces import Piece

_UNSEEN = re.compile(f"[{HIDDEN}{ESCAPE}]+")
_SHOWN = re.compile(f"{ESCAPE}?[^{HIDDEN}{ESCAPE}]")
# The Oral History Metadata Synchronizer: a footnote's number, and the notes at the end.
_OHMS = re.compile(
    r"\[\[(footnote|note|link)\]\](?:[^\[]|\[(?!\[(?:/?\1)\]\]))*+\[\[/\1\]\]|\[\[/?footnotes\]\]"
)


@dataclass
class Line:
    number: int
    offset: int
    text: str  # trimmed
    markup: str | None = None  # as long as the file's own text, if any of that is hidden
    bold: int = 0  # how many characters at its start stand out
    is_title: bool = False  # a heading in Markdown

    @cached_property
    def _places(self) -> list[int]:
        assert self.markup is not None
        return [*(shown.start() for shown in _SHOWN.finditer(self.markup)), len(self.markup)]

    def piece(self, first: int = 0, stop: int | None = None) -> Piece:
        if self.markup is None:
            return Piece(self.text[first:stop], segment=self.number, offset=self.offset + first)
        first = self._places[first] if first else 0
        markup = self.markup[first : None if stop is None else self._places[stop]]
        offset = self.offset + first
        return Piece(plain_text(markup), segment=self.number, offset=offset, markup=markup)


def hidden(text: str) -> str:
    """Lines keep their numbers, and characters their offsets."""
    return "\n".join(HIDDEN * len(line) for line in text.split("\n"))


def shown(masked: str) -> str:
    return _UNSEEN.sub("", masked)


def without_footnotes(text: str) -> str:
    return _OHMS.sub(lambda found: hidden(found[0]), text) if "[[" in text else text


def shown_lines(masked: str, has_markup: bool = False) -> Iterator[Line]:
    """Those that show anything. With `has_markup`, all may hold tags and entities."""
    offset, edges = 0, f"{HIDDEN} \t\u00a0"
    for number, row in enumerate(masked.split("\n"), 1):
        if HIDDEN in row or ESCAPE in row or (has_markup and ("<" in row or "&" in row)):
            markup = row.strip(edges)
            if plain_text(markup).strip():
                yield Line(
                    number, offset + len(row) - len(row.lstrip(edges)), shown(markup), markup
                )
        elif text := row.strip():
            yield Line(number, offset + len(row) - len(row.lstrip()), text)
        offset += len(row) + 1
