"""What a person's verdicts say about the places that they have not seen.

These rules are set by reasoning and are not fitted: there is no data on reviews to fit them to.
"""

from collections import Counter

import numpy as np

from sdr.index.corpus.overlay import Overlay
from sdr.index.store.decision_log import Decision, term_key
from sdr.repair.target import Places, ScoredPlaces, Target

_MOST_ODDS = 4.0  # people review what was proposed, so their verdicts are no fair sample of a form
_MOST_BY_FORM_ALONE = 0.6  # enough to be shown, too little to be written


def after_review(target: Target, overlay: Overlay, scored: ScoredPlaces) -> ScoredPlaces:
    """The repairs, weighed by the verdicts on their heard form, without the settled places."""
    if verdicts := overlay.reviewed.get(term_key(target.text)):
        scored = _with_verdicts(target, scored, verdicts)
        rejected = sorted(overlay.locations.place(d.span) for d in verdicts if not d.is_edit)
        starts, ends = np.array(rejected, np.int64).reshape(-1, 2).T
        scored = scored.pick(~scored.places.overlap(Places(starts, ends)))
    if not overlay.edits:
        return scored
    confirmed = Places(overlay.confirmed.starts, overlay.confirmed.ends)
    scored = scored.pick(~scored.places.overlap(confirmed) & ~scored.places.overlap(target.exact))
    return scored.pick(scored.places.without_overlaps(-scored.scores))


def _with_verdicts(target: Target, scored: ScoredPlaces, verdicts: list[Decision]) -> ScoredPlaces:
    corpus = target.corpus
    confirmed = Counter(decision.span.tokens for decision in verdicts if decision.is_edit)
    rejected = Counter(decision.span.tokens for decision in verdicts if not decision.is_edit)
    forms = [tuple(corpus.vocabulary[w] for w in span) for span in scored.places.words(corpus)]
    odds = np.array([(1 + confirmed[form]) / (1 + rejected[form]) for form in forms])
    weighted = scored.scores * odds.clip(1 / _MOST_ODDS, _MOST_ODDS)
    starts, ends = [scored.places.starts], [scored.places.ends]
    scores = [weighted / (weighted + 1 - scored.scores)]
    # A confirmed form may sound nothing like the term. It is then as likely as it has been so far.
    for form, count in confirmed.items():
        found = corpus.find(form)
        places = Places(found, found + len(form))
        places = places.pick(target.may_repair(places))
        starts.append(places.starts)
        ends.append(places.ends)
        scores.append(np.full(len(places), min(count / len(found), _MOST_BY_FORM_ALONE)))
    return ScoredPlaces(
        Places(np.concatenate(starts), np.concatenate(ends)), np.concatenate(scores)
    )
