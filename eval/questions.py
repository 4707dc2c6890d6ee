"""Questions for measuring retrieval: each names the line of a recording that answers it."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from sdr.errors import InputError, QueryError
from sdr.search.foreign_syntax import check_words
from sdr.search.query import Node, parse
from sdr.transcripts.decoding import read_text
from sdr.transcripts.pieces import Malformed, quoted
from sdr.transcripts.sources import recording_name
from sdr.transcripts.spreadsheets import find_header, read_rows
from sdr.transcripts.tokens import tokens_of

_COLUMNS = ("recording", "line", "question")
_SYNTAX = re.compile(r'["“”„«»():*~|^{}\[\]]')


@dataclass(frozen=True)
class Question:
    words: Node
    recording: str
    line: int  # from 1


def read_questions(path: Path, lines: Mapping[str, int], warnings: list[str]) -> list[Question]:
    """`lines` is the number of lines in each recording. Questions about others are left out."""
    text = read_text(path, warnings)
    try:
        header = find_header(text, _COLUMNS)
        if header is None or not set(_COLUMNS) <= set(header.names):
            raise Malformed(
                "a column is missing. Begin with the header recording,line,question.", 1
            )
        every = [_question(row, number, lines) for number, row in read_rows(text, header)]
    except Malformed as fault:
        raise InputError(fault.message_for(path)) from fault
    questions = [question for question in every if question.recording in lines]
    if not questions:
        raise InputError(
            f"{path}: no question is about a recording in the archive. Check the recording column."
        )
    if unknown := [question.recording for question in every if question.recording not in lines]:
        warnings.append(
            f"{path}: questions about recordings that the archive lacks, such as "
            f"{quoted(unknown[0])}, are left out ({len(unknown):,})."
        )
    return questions


def as_words(question: str) -> str:
    """A question is prose: its quotes, brackets, signs and capitals are not the query language."""
    words = _SYNTAX.sub(" ", question).split()
    return " ".join(_as_word(word.lstrip("-+!'‘‐‑–—−")) for word in words)


def _as_word(word: str) -> str:
    if word in ("AND", "OR", "NOT"):
        return word.lower()
    try:
        check_words(["", word, ""])
    except QueryError:
        return f'"{" ".join(tokens_of(word))}"'
    return word


def _question(row: dict[str, str], number: int, lines: Mapping[str, int]) -> Question:
    recording, line, text = (row.get(column, "") for column in _COLUMNS)
    if recording not in lines and recording_name(recording) in lines:
        recording = recording_name(recording)
    if not re.fullmatch(r"0*[1-9][0-9]{0,8}", line):
        raise Malformed(f"{quoted(line)} is not a line number. Count lines from 1.", number)
    if recording in lines and int(line) > lines[recording]:
        raise Malformed(
            f"{quoted(recording)} has {lines[recording]:,} lines, so no line {line}. "
            "Count the lines or cues that hold words.",
            number,
        )
    try:
        return Question(parse(as_words(text)), recording, int(line))
    except QueryError as error:
        raise Malformed(str(error), number) from error
