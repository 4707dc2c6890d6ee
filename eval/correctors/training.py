"""Train any of the four methods: fit it, try it on pairs that it has not seen, and fit its gate."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

from sdr.correctors.domain import Domain
from sdr.correctors.edits import Corrector
from sdr.correctors.gate import Gate, described
from sdr.correctors.model import Model
from sdr.correctors.ngram import NgramCorrector
from sdr.correctors.utterances import bare
from sdr.correctors.wording import checked_spellings
from sdr.eval.correctors.fit_channel import fit_channel
from sdr.eval.correctors.fit_crf import fit_crf
from sdr.eval.correctors.fit_gate import EVEN_ODDS, Trial, fit_gate
from sdr.eval.correctors.fit_phones import fit_phones
from sdr.eval.correctors.knowledge import Knowledge
from sdr.eval.correctors.pairs import Pair, first_words, folds, split
from sdr.eval.correctors.scores import Score, score
from sdr.reports import Progress
from sdr.transcripts.model import Transcript
from sdr.transcripts.tokens import tokens_of

_FOLDS = 4
_WORDS_TRIED = 60_000  # enough for the gate, and it bounds the time that training takes


class Trained(NamedTuple):
    model: Model
    score: Score  # cross-validated


def train(
    method: str,
    pairs: Sequence[Pair],
    knowledge: Knowledge,
    progress: Progress | None = None,
    **ablations: Any,
) -> Trained:
    """`ablations` leave out parts of a method. Without pairs, the method's own margin decides."""

    def report(done: int, total: int) -> None:
        if progress:
            progress("Training", done, total)

    if pairs:
        knowledge = knowledge.weighed(pairs)
    corrector: Corrector
    if method == "crf":
        corrector, trials = fit_crf(pairs, knowledge, report, **ablations)
    else:
        fit = partial(_FITTERS[method], knowledge=knowledge, **ablations)
        trials = _trials(fit, pairs, report) if pairs else []
        corrector = fit(pairs)
    gate, written = fit_gate(trials) if trials else (Gate({}, EVEN_ODDS), [])
    texts = zip((trial.pair for trial in trials), written, strict=True)
    scored = score(((pair.said, pair.heard.tokens, new) for pair, new in texts), knowledge.domain)
    report(1, 1)
    return Trained(Model(method, corrector, gate, {}), scored)


def usual_spellings(references: Sequence[Transcript], domain: Domain) -> dict[str, str]:
    """How the dictionary writes each token, or else the references do inside a sentence."""
    forms: dict[str, Counter[str]] = defaultdict(Counter)
    for words in (each.words for each in references if not "".join(each.words).isupper()):
        for before, word in pairwise(words):
            if before == bare(before):
                forms[" ".join(tokens_of(word))][bare(word)] += 1
    listed = [word for _, phrase in domain.entries for word in phrase.split()]
    # "Food" in "Whole Food Store" does not make every "food" a name.
    unseen = [word for word in listed if " ".join(tokens_of(word)) not in forms]
    alone = [phrase for _, phrase in domain.entries]
    usual = [counts.most_common(1)[0][0] for counts in forms.values()]
    return checked_spellings([*unseen, *usual, *alone])


def _fit_ngram(pairs: Sequence[Pair], knowledge: Knowledge, **ablations: bool) -> NgramCorrector:
    language = knowledge.language(pairs)
    return NgramCorrector(language, knowledge.domain, sounds=knowledge.sounds, **ablations)


_FITTERS: dict[str, Callable[..., Corrector]] = {
    "ngram": _fit_ngram,
    "phones": fit_phones,
    "channel": fit_channel,
}


def _trials(
    fit: Callable[[Sequence[Pair]], Corrector],
    pairs: Sequence[Pair],
    report: Callable[[int, int], None],
) -> list[Trial]:
    trials: list[Trial] = []
    parts = folds(pairs, _FOLDS)
    for done, fold in enumerate(parts):
        report(done, len(parts) + 1)
        rest, held_out = split(pairs, fold)
        tried = first_words(held_out, _WORDS_TRIED // len(parts))
        trials += map(Trial, tried, described(fit(rest), [pair.heard for pair in tried]))
    return trials
