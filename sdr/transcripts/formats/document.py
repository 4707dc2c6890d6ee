"""A file's text, as the readers and the tests for a format see it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

from sdr.transcripts.formats.nodes import Node, parse_values

HEAD_CHARACTERS = 20_000
_JSON = re.compile(r'(\[\s*)?\{\s*["}]|\[\s*\]\s*$')  # prose may begin with "[MUSIC]"
_WRAPPERS = ("response", "output", "result", "data", "transcription", "transcript", "prediction")
_CONTENTS = ("text", "segments", "results")
_VISIBLE = re.compile(r"\S")


@dataclass(frozen=True)
class Document:
    text: str  # lines end in "\n", perhaps after a space
    suffix: str  # lower-case, with its point
    notes: list[str] = field(default_factory=list)  # a reader's warnings, without the file's name
    listed_speakers: list[str] = field(default_factory=list)  # by its header, once it is read
    only_speaker: list[str] = field(default_factory=list)  # if that says who speaks throughout

    @cached_property
    def head(self) -> str:
        """The beginning, from its first visible character: enough to tell the format by."""
        first = _VISIBLE.search(self.text)
        return self.text[first.start() : first.start() + HEAD_CHARACTERS] if first else ""

    @property
    def is_json(self) -> bool:
        return _JSON.match(self.head) is not None

    @cached_property
    def values(self) -> list[object]:
        """The top-level JSON values."""
        return list(parse_values(self.text))

    @cached_property
    def records(self) -> list[Node]:
        """The JSON objects at the top level, or in a list there, out of any job's wrapper."""
        items = [item for v in self.values for item in (v if isinstance(v, list) else [v])]
        places = (f"[{i}]" if len(items) > 1 else "" for i in range(len(items)))
        return list(map(_unwrapped, map(Node, items, places)))

    def first_lines(self, comment: str | tuple[str, ...] = ()) -> list[str]:
        """The lines of the head, trimmed, without blank ones and comments."""
        lines = self.head.split("\n")
        if len(self.head) == HEAD_CHARACTERS and len(lines) > 1:
            lines.pop()  # cut short
        return [line for line in map(str.strip, lines) if line and not line.startswith(comment)]

    def lines(self, comment: str | tuple[str, ...] = ()) -> Iterator[tuple[int, int, str]]:
        """The number, offset and text of each line but blank ones and comments."""
        offset = 0
        for number, line in enumerate(self.text.split("\n"), 1):
            if (visible := line.lstrip()) and not visible.startswith(comment):
                yield number, offset, line
            offset += len(line) + 1


def _unwrapped(node: Node) -> Node:
    """A service may return the transcript as one field, beside the job's id and status."""
    while key := next((key for key in _WRAPPERS if isinstance(node.peek(key), dict)), None):
        if node.has(*_CONTENTS) or any(isinstance(node.peek(key), list | str) for key in _WRAPPERS):
            break
        node = node.child(key)
    return node
