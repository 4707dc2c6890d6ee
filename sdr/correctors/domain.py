"""The domain dictionary: the phrases that matter in a field, each with its semantic class."""

import csv
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path

from sdr.errors import InputError
from sdr.transcripts.decoding import read_text
from sdr.transcripts.pieces import quoted
from sdr.transcripts.tokens import Tokens, tokens_of

_SEPARATORS = "\t;,|"


class Domain:
    """`entries` are classes and phrases as written. A phrase of several classes has the first."""

    def __init__(self, entries: Iterable[tuple[str, str]] = ()) -> None:
        self.entries = list(entries)
        self.classes: dict[Tokens, str] = {}
        self.members: dict[str, list[Tokens]] = defaultdict(list)
        for name, phrase in self.entries:
            if (tokens := tokens_of(phrase)) and tokens not in self.classes:
                self.classes[tokens] = name
                self.members[name].append(tokens)
        self.words = {word for phrase in self.classes for word in phrase}
        self._longest = max(map(len, self.classes), default=0)

    def find(self, tokens: Tokens) -> Iterator[tuple[int, int, str]]:
        """The start, end and class of each phrase, taking the longest from left to right."""
        done = 0
        for start, token in enumerate(tokens):
            if start >= done and token in self.words:
                for end in range(min(start + self._longest, len(tokens)), start, -1):
                    if name := self.classes.get(tokens[start:end]):
                        yield start, end, name
                        done = end
                        break

    def terms(self, tokens: Tokens) -> list[Tokens]:
        return [tokens[start:end] for start, end, _ in self.find(tokens)]


def read_domain(path: Path, notes: list[str]) -> Domain:
    """A table of two columns, class and phrase, with or without those headings."""
    lines = [
        (number, line)
        for number, line in enumerate(read_text(path, notes).split("\n"), 1)
        if line.strip(_SEPARATORS + ' "') and not line.lstrip('"').startswith(("# ", "sep="))
    ]
    separator = max(_SEPARATORS, key=lambda mark: sum(mark in line for _, line in lines))
    rows = [(number, line, _cells(line, separator)) for number, line in lines]
    columns = [0, 1]
    for at, (_, _, cells) in enumerate(rows[:4]):
        if {"class", "phrase"} <= set(headings := [cell.lower() for cell in cells]):
            rows, columns = rows[at + 1 :], [headings.index("class"), headings.index("phrase")]
            width = len(headings)
            break
    else:
        width = 2
    entries = []
    for number, line, cells in rows:
        name, phrase = (cells[column] if column < len(cells) else "" for column in columns)
        if not name or not tokens_of(phrase) or any(cells[width:]):
            raise InputError(
                f"{path}, line {number}: {quoted(line)} is not a class and a phrase. "
                "Write the class, a tab and the phrase."
            )
        entries.append(("_".join(name.lower().split()), phrase))
    if not entries:
        raise InputError(f"{path} holds no phrase. Write a class, a tab and a phrase on each line.")
    return Domain(entries)


def _cells(line: str, separator: str) -> list[str]:
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        return []
    return [" ".join(cell.split()) for cell in cells]
