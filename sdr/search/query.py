"""The query language: words, "phrases", AND, OR, NOT, brackets, recording: and speaker:.

Whoosh's own parser guesses at unbalanced quotes and reads `a b NOT c` as "a, b, or anything
without c", so this one is written out.
"""

import re
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby, pairwise

from sdr.errors import QueryError
from sdr.language import english
from sdr.transcripts.signs import said_tokens
from sdr.transcripts.tokens import Tokens, tokens_of

MAX_QUERY_CHARACTERS = 2000
_MAX_DEPTH = 30
_LONGEST_NAME = 6  # words
_MOST_PAIRED = 4  # each pair costs a search
_MOST_PHRASES = 8
_PIECE = re.compile(r'(?:((?i:recording|speaker)):)?(?:"([^"]*)"|([^\s()"]+))|([()])')
_FOREIGN_SYNTAX = re.compile(r"^[-+][^\W\d]|[*~]|^[a-z]+:\w")
_QUOTES = str.maketrans(dict.fromkeys("“”„«»", '"'))


@dataclass(frozen=True)
class Term:
    text: str
    tokens: Tokens
    quoted: bool = True
    match_case: bool = False
    joins: tuple[Hashable, ...] = ()  # for a phrase made of neighbouring words: their keys

    @cached_property
    def said(self) -> Tokens:
        """The tokens with their signs in words."""
        return said_tokens(self.text) or self.tokens

    @property
    def key(self) -> Hashable:
        """Terms with the same key find the same."""
        return self.text if self.match_case else self.said

    @property
    def words(self) -> int:
        """How many of the query's words it stands for."""
        return len(self.joins) or 1


@dataclass(frozen=True)
class Filter:
    field: str
    pattern: str


@dataclass(frozen=True)
class Clause:
    """AND, OR or NOT of its parts. ANY is words side by side: any of them, within its filters."""

    operator: str
    parts: tuple["Node", ...]


Node = Term | Filter | Clause


def wanted_terms(node: Node) -> list[Term]:
    """The terms whose hits are shown: all but those under NOT."""
    if isinstance(node, Clause) and node.operator != "NOT":
        return list({t.key: t for part in node.parts for t in wanted_terms(part)}.values())
    return [node] if isinstance(node, Term) else []


def misread_syntax(term: Term) -> str | None:
    """A note for a word that looks like the syntax of another search engine."""
    if term.quoted or not _FOREIGN_SYNTAX.search(term.text):
        return None
    return (
        f"{term.text!r} was searched as {' '.join(term.tokens)!r}. There are no wildcards in "
        "words; the operators are AND, OR and NOT, and the filters recording: and speaker:."
    )


def literal_term(text: str, match_case: bool = False) -> Term:
    """The whole text as one word or phrase."""
    _check_length(text)
    if not (tokens := tokens_of(text)):
        raise QueryError(f"The query {text!r} has no letters or digits. Give a word or a phrase.")
    return Term(text.strip(), tokens, match_case=match_case)


def parse(query: str, match_case: bool = False) -> Node:
    _check_length(query)
    plain = query.translate(_QUOTES)
    if plain.count('"') % 2:
        raise QueryError(f"The query has an unbalanced quote: {query!r}. Close it or remove it.")
    parser = _Parser(plain, match_case)
    node = parser.group(0) if parser.pieces else None
    if parser.pieces:
        raise QueryError(f"The query has a ')' that closes nothing: {query!r}. Remove it.")
    if node is None or not wanted_terms(node):
        raise QueryError(f"The query {query!r} has no word to look for. Add a word or a phrase.")
    return node


def _check_length(query: str) -> None:
    if not query.strip():
        raise QueryError("The query is empty. Give a word or a phrase.")
    if len(query) > MAX_QUERY_CHARACTERS:
        raise QueryError(
            f"The query has {len(query):,} characters. Keep it to {MAX_QUERY_CHARACTERS:,}."
        )


class _Parser:
    """NOT binds tightest, then AND, then OR, then standing side by side."""

    def __init__(self, query: str, match_case: bool) -> None:
        self.query = query
        self.pieces: list[str | Node] = []  # last first
        for match in reversed(list(_PIECE.finditer(query))):
            field, quoted, bare, bracket = match.groups()
            text = bare or quoted or ""
            if field:
                self.pieces.append(Filter(field.lower(), text))
            elif bracket or bare in ("AND", "OR", "NOT"):
                self.pieces.append(bracket or bare)
            elif bare and bare.lower() in ("recording:", "speaker:"):
                raise QueryError(f"{bare} has no value. Write it as {bare}NAME, without a space.")
            elif tokens := tokens_of(text):
                self.pieces.append(Term(text, tokens, not bare, match_case))

    def group(self, depth: int) -> Node:
        parts = [self._joined("OR", depth)]
        while self.pieces and self.pieces[-1] != ")":
            parts.append(self._joined("OR", depth))
        phrases = list(_phrases(parts))[:_MOST_PHRASES]
        telling = [part for part in parts if not _is_stop_word(part)]
        if any(map(wanted_terms, telling)):
            parts = telling
        return parts[0] if len(parts) == 1 else Clause("ANY", (*phrases, *parts))

    def _joined(self, operator: str, depth: int) -> Node:
        parts: list[Node] = []
        while not parts or self._take(operator):
            parts.append(self._joined("AND", depth) if operator == "OR" else self._single(depth))
        return parts[0] if len(parts) == 1 else Clause(operator, tuple(parts))

    def _single(self, depth: int) -> Node:
        if depth > _MAX_DEPTH:
            raise QueryError(f"The query nests more than {_MAX_DEPTH} deep. Simplify it.")
        if self._take("NOT"):
            return Clause("NOT", (self._single(depth + 1),))
        if self._take("("):
            node = self.group(depth + 1)
            if not self._take(")"):
                raise QueryError(f"The query has an unclosed bracket: {self.query!r}. Close it.")
            return node
        piece = self.pieces.pop() if self.pieces else "the end"
        if isinstance(piece, str):
            raise QueryError(
                f"The query {self.query!r} lacks a word before {piece}. "
                "Add one, or put quotes around an operator that is meant as a word."
            )
        return piece

    def _take(self, piece: str) -> bool:
        return self.pieces[-1:] == [piece] and bool(self.pieces.pop())


def _phrases(parts: list[Node]) -> Iterator[Term]:
    """Words side by side may be one name: all of them, those with capitals, or two of a few."""
    for is_words, group in groupby(parts, lambda part: isinstance(part, Term) and not part.quoted):
        run = [part for part in group if is_words and isinstance(part, Term)]
        names = (
            list(name) for is_name, name in groupby(run, lambda t: t.text[0].isupper()) if is_name
        )
        pairs = map(list, pairwise(run if len(run) <= _MOST_PAIRED else []))
        for words in run, *names, *pairs:
            telling = [word for word in words if not _is_stop_word(word)]
            if len(telling) > 1:
                words = words[words.index(telling[0]) : len(words) - words[::-1].index(telling[-1])]
                text, keys = " ".join(w.text for w in words), tuple(w.key for w in telling)
                if len(words) <= _LONGEST_NAME:
                    yield Term(text, tokens_of(text), True, words[0].match_case, keys)


def _is_stop_word(node: Node) -> bool:
    if not isinstance(node, Term) or node.quoted or len(node.tokens) > 1:
        return False
    acronym = len(node.text) > 1 and node.text.isupper()  # "US", "WHO"
    return node.tokens[0] in english.STOP_WORDS and not acronym
