"""Repairs grouped by what was heard, and ids by which a verdict can name what a person saw."""

import hashlib
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from sdr.errors import StaleHit
from sdr.repair.thresholds import DEFAULT_THRESHOLD, POSSIBLE_FROM, WRITE_THRESHOLD
from sdr.results import Hit
from sdr.transcripts.accents import accented_tokens

Likelihood = Literal["sure", "likely", "possible"]
LEAST_SCORES: dict[Likelihood, float] = {
    "sure": WRITE_THRESHOLD,
    "likely": DEFAULT_THRESHOLD,
    "possible": POSSIBLE_FROM,
}


@dataclass(frozen=True, kw_only=True)
class HeardForm:
    id: str  # changes whenever the hits that await a verdict do
    term: str
    heard: str
    count: int
    awaiting: list[Hit]  # all but the confirmed


def likelihood(score: float) -> Likelihood:
    return next((name for name, least in LEAST_SCORES.items() if score >= least), "possible")


def is_repair(hit: Hit) -> bool:
    """Proposed or written."""
    return hit.kind != "exact" or hit.repaired is not None


def awaits_verdict(hit: Hit) -> bool:
    return is_repair(hit) and hit.repaired != "confirmed"


def form_of(heard: str) -> str:
    """With its accents: one verdict must not take two people for one."""
    return " ".join(accented_tokens(heard))


def hit_id(hit: Hit) -> str:
    """The same in every search, until the words at the place or their standing change."""
    return _digest([hit._span, hit.term, hit.match, hit.repaired])


def heard_forms(hits: Iterable[Hit]) -> list[HeardForm]:
    """The most frequent first, then the likeliest."""
    groups = defaultdict(list)
    for hit in filter(is_repair, hits):
        groups[hit.term, form_of(hit.heard)].append(hit)
    forms = []
    for (term, heard), own in sorted(
        groups.items(), key=lambda item: (-len(item[1]), -max(hit.score for hit in item[1]))
    ):
        awaiting = [*filter(awaits_verdict, own)]
        name = _digest([term, heard, *sorted(map(hit_id, awaiting))])
        forms.append(HeardForm(id=name, term=term, heard=heard, count=len(own), awaiting=awaiting))
    return forms


def by_id(hits: Sequence[Hit]) -> dict[str, list[Hit]]:
    """What each id of a repair or of a heard form stands for."""
    named = {hit_id(hit): [hit] for hit in filter(is_repair, hits)}
    return named | {form.id: unseen(form.awaiting) for form in heard_forms(hits)}


def unseen(hits: Sequence[Hit]) -> list[Hit]:
    """Hits that get one verdict together, so that the guards look at each in a person's stead."""
    return [replace(hit, _unseen=len(hits) > 1) for hit in hits]


def picked(named: dict[str, list[Hit]], ids: Iterable[str]) -> list[Hit]:
    try:
        return [hit for name in dict.fromkeys(ids) for hit in named[name]]
    except KeyError:
        raise StaleHit(
            "These repairs have changed since they were shown. Nothing was written: search again."
        ) from None


def _digest(parts: list[object]) -> str:
    return hashlib.blake2b(ascii(parts).encode(), digest_size=8).hexdigest()
