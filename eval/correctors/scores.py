"""What correcting did to a text, as counts that add up."""

from collections.abc import Iterable, Sequence
from dataclasses import astuple, dataclass

from rapidfuzz.distance import Levenshtein

from sdr.correctors.domain import Domain
from sdr.language import english
from sdr.transcripts.tokens import Tokens


@dataclass(frozen=True)
class Score:
    words: int = 0  # in the references
    errors_before: int = 0
    errors_after: int = 0
    terms: int = 0
    term_errors_before: int = 0
    term_errors_after: int = 0
    fixed: int = 0  # reference words that were wrong and are now right
    broken: int = 0  # and the reverse

    def __add__(self, other: "Score") -> "Score":
        return Score(*(a + b for a, b in zip(astuple(self), astuple(other), strict=True)))

    @property
    def cut(self) -> float:
        """The share of the word errors that is gone."""
        return 1 - self.errors_after / self.errors_before if self.errors_before else 0.0

    def word_rates(self) -> tuple[float, float]:
        """The word error rate, before and after."""
        return self.errors_before / max(self.words, 1), self.errors_after / max(self.words, 1)

    def term_rates(self) -> tuple[float, float]:
        terms = max(self.terms, 1)
        return self.term_errors_before / terms, self.term_errors_after / terms


def score(texts: Iterable[Sequence[Tokens]], domain: Domain) -> Score:
    """Of what was said, heard and written. Terms are the domain's, or else all but stop words."""
    return sum((_score(said, heard, new, domain) for said, heard, new in texts), Score())


def _score(said: Tokens, heard: Tokens, written: Tokens, domain: Domain) -> Score:
    terms, *found = (_terms(tokens, domain) for tokens in (said, heard, written))
    before, after = _right(said, heard), _right(said, written)
    return Score(
        len(said),
        Levenshtein.distance(said, heard),
        Levenshtein.distance(said, written),
        len(terms),
        Levenshtein.distance(terms, found[0]),
        Levenshtein.distance(terms, found[1]),
        len(after - before),
        len(before - after),
    )


def _terms(tokens: Tokens, domain: Domain) -> list[str]:
    if domain.entries:
        return [" ".join(term) for term in domain.terms(tokens)]
    return [token for token in tokens if token not in english.STOP_WORDS]


def _right(said: Tokens, tokens: Tokens) -> set[int]:
    blocks = Levenshtein.editops(said, tokens).as_matching_blocks()
    return {at for block in blocks for at in range(block.a, block.a + block.size)}
