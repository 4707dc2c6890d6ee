"""What a method knows beside the training pairs, and the language model made of both."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from sdr.correctors.domain import Domain
from sdr.correctors.sounds import Sounds
from sdr.eval.correctors.pairs import Pair, first_words, folds, split
from sdr.language.backoff import BackoffModel, count_ngrams
from sdr.language.mixture import Mixture

_WORDS_FOR_WEIGHTS = 10_000


@dataclass(frozen=True)
class Knowledge:
    domain: Domain
    order: int
    counts: BackoffModel | None = None  # from the user's text, count file or ARPA model
    weights: list[float] | None = None  # of the mixture
    sounds: Sounds = field(default_factory=Sounds)

    def language(self, pairs: Sequence[Pair]) -> Mixture:
        sentences = [*(pair.said for pair in pairs), *self.domain.classes]
        models = [BackoffModel.from_counts(count_ngrams(sentences, self.order))]
        models = [*(models if sentences else ()), *filter(None, [self.counts])]
        return Mixture(models, self.weights or [1 / (len(models) + 1)] * (len(models) + 1))

    def weighed(self, pairs: Sequence[Pair]) -> "Knowledge":
        """With the weights that suit a held-out part of the references."""
        rest, held_out = split(pairs, folds(pairs, 5)[-1])
        if not rest:
            return self
        sentences = [pair.said for pair in first_words(held_out, _WORDS_FOR_WEIGHTS)]
        return replace(self, weights=self.language(rest).fitted_weights(sentences))
