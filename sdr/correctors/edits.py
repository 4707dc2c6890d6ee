"""What every corrector gives: changes to an utterance's tokens, each with its evidence."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import Any, NamedTuple, Protocol, Self

from rapidfuzz.distance import Levenshtein

from sdr.correctors.domain import Domain
from sdr.correctors.utterances import Utterance
from sdr.language.mixture import Mixture
from sdr.transcripts.tokens import Tokens


class Edit(NamedTuple):
    """`new` stands for the tokens [start, end). Either may be empty."""

    start: int
    end: int
    new: Tokens
    margin: float  # the method's own log odds that the edit is right
    evidence: dict[str, float]


class Corrector(Protocol):
    @property
    def language(self) -> Mixture: ...

    @property
    def domain(self) -> Domain: ...

    def propose(self, utterances: Sequence[Utterance]) -> list[list[Edit]]:
        """The edits worth weighing in each utterance. They may overlap."""

    def to_json(self) -> dict[str, Any]:
        """Everything but the language model and the domain."""

    @classmethod
    def from_json(cls, data: Any, language: Mixture, domain: Domain) -> Self: ...


def edited(tokens: Tokens, edits: Iterable[Edit]) -> Tokens:
    for edit in sorted(edits, key=lambda edit: (edit.start, edit.end), reverse=True):
        tokens = tokens[: edit.start] + edit.new + tokens[edit.end :]
    return tokens


def stretches(old: Tokens, new: Tokens) -> Iterator[tuple[bool, int, int, Tokens]]:
    """Each run of equal or of differing tokens: which it is, its place in `old`, its new tokens."""
    for equal, run in groupby(Levenshtein.opcodes(old, new), key=lambda b: b.tag == "equal"):
        blocks = list(run)
        first, last = blocks[0], blocks[-1]
        yield equal, first.src_start, last.src_end, new[first.dest_start : last.dest_end]


def differences(old: Tokens, new: Tokens) -> list[tuple[int, int, Tokens]]:
    return [(start, end, tokens) for equal, start, end, tokens in stretches(old, new) if not equal]
