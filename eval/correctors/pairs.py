"""Training data: each heard utterance with what was said there, and how it is split."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate, groupby, pairwise
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein

from sdr.correctors.edits import stretches
from sdr.correctors.utterances import Utterance
from sdr.eval.alignment import TokenText
from sdr.transcripts.model import Transcript
from sdr.transcripts.tokens import Tokens


class Pair(NamedTuple):
    heard: Utterance
    said: Tokens

    def errors(self, tokens: Tokens | None = None) -> int:
        """Word errors of some tokens, by default those heard."""
        return Levenshtein.distance(self.said, self.heard.tokens if tokens is None else tokens)

    def stretches(self) -> Iterator[tuple[Tokens, Tokens]]:
        """What was said and heard in each run of right words, and in each run of wrong ones."""
        for _, start, end, said in stretches(self.heard.tokens, self.said):
            yield said, self.heard.tokens[start:end]


def paired(utterances: Sequence[Utterance], references: Mapping[str, Transcript]) -> list[Pair]:
    """A reference is cut where the recogniser's utterances begin, as the alignment shows."""
    pairs = []
    for name, group in groupby(utterances, key=lambda utterance: utterance.recording):
        if name in references:
            own, said = list(group), tuple(TokenText(references[name]).tokens)
            heard = [token for utterance in own for token in utterance.tokens]
            places = [
                min(block.dest_start + step, block.dest_end)
                for block in Levenshtein.opcodes(heard, said)
                for step in range(block.src_end - block.src_start)
            ]
            # Words lost between two utterances go with the second, as the empty slots there do.
            ends = accumulate(len(utterance.tokens) for utterance in own[:-1])
            cuts = [0, *(min(places[end - 1] + 1, places[end]) for end in ends), len(said)]
            pairs += [Pair(u, said[a:b]) for u, (a, b) in zip(own, pairwise(cuts), strict=True)]
    return pairs


def folds(pairs: Sequence[Pair], count: int) -> list[range]:
    """Up to `count` runs of about equal length. They keep conversations whole, if there are two."""
    names = [pair.heard.conversation for pair in pairs]
    starts = [at for at in range(1, len(pairs)) if names[at] != names[at - 1]]
    allowed = starts or range(1, len(pairs))
    wanted = (len(pairs) * part / count for part in range(1, count))
    cuts = {min(allowed, key=lambda cut: abs(cut - at)) for at in wanted} if allowed else set()
    return [range(start, end) for start, end in pairwise([0, *sorted(cuts), len(pairs)])]


def split(pairs: Sequence[Pair], fold: range) -> tuple[list[Pair], list[Pair]]:
    """The pairs outside a fold, and those in it."""
    return [*pairs[: fold.start], *pairs[fold.stop :]], list(pairs[fold.start : fold.stop])


def first_words(pairs: Sequence[Pair], words: int) -> list[Pair]:
    """As many of the first pairs as hold about so many words."""
    before = accumulate((len(pair.heard.tokens) for pair in pairs), initial=0)
    return [pair for pair, count in zip(pairs, before, strict=False) if count < words]
