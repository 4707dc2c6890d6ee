"""The best spelling of a family, short of a person's verdict, and its forms as written."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import count

import numpy as np

from sdr.index.snapshot import Snapshot
from sdr.names.entries import Entry
from sdr.names.family_evidence import Forms
from sdr.names.grouping import Claim, Family
from sdr.names.seeds import IS_NAME, Survey
from sdr.search.describing_hits import heard_in
from sdr.search.suggesting import usual_spelling
from sdr.transcripts.tokens import Tokens, tokens_of

_POSSESSIVE = re.compile(r"['’][sS]\Z")
_SAMPLED = 5  # places that are read for a form's capitals
_RIVALS_DICTIONARY = 10  # times as likely as a dictionary's word, an unknown one is taken for right
# A family that is mostly no name is listed only with so many errors, and such a share of them.
_LEAST_ERRORS, _LEAST_SHARE = 0.5, 0.05
_FREQUENT, _MOST_FITTED = 8, 100  # places

Row = tuple[int, int, int, float]  # start, end, form, and the chance of an error


class Speller:
    def __init__(
        self,
        snapshot: Snapshot,
        survey: Survey,
        listed: Mapping[Tokens, str],
        recorded: Mapping[Tokens, str],
    ) -> None:
        self.snapshot, self.survey = snapshot, survey
        self.listed, self.recorded = listed, recorded

    def described(self, forms: Forms, gains: Sequence[float]) -> tuple[Entry, list[Row]] | None:
        """`gains` are the fitted chances, per form, that one decision mends a place of it."""
        family, places = forms.family, forms.places
        vouched = self._vouched(family, places)
        if vouched:  # the right spelling is known, so every other is an error
            gains = [0 if form == vouched[0] else _mean_score(own) for form, own in places.items()]
        else:
            gains = [*map(self._bounded, places, places.values(), gains, count())]
        rows = [
            (start, end, number, gain)
            for number, (own, gain) in enumerate(zip(places.values(), gains, strict=True))
            for _, start, end in own
        ]
        least = max(_LEAST_ERRORS, _LEAST_SHARE * len(rows))
        if not vouched and forms.is_name < IS_NAME and sum(row[3] for row in rows) < least:
            return None
        spelled = {form: self._as_written(form, own) for form, own in places.items()}
        if vouched:
            _, name, source = vouched
        else:
            tokens, source = self._likeliest(family, places, forms.right)
            name = spelled.get(tokens) or " ".join(map(self._usual, tokens))
        return Entry(name, source, [*spelled.values()], [name]), sorted(rows)

    def _bounded(self, form: Tokens, places: list[Claim], gain: float, rank: int) -> float:
        """References hold few frequent forms, so for those the fitted chance is kept in bounds.

        At most one spelling is right, so a second frequent one is as many errors at least.
        """
        row = self.survey.rows.get(" ".join(form))
        if (
            rank
            and len(places) >= _FREQUENT
            and row is not None
            and self.survey.is_name[row] > IS_NAME
        ):
            return max(gain, _mean_score(places))
        return gain * min(_MOST_FITTED / len(places), 1)

    def _vouched(
        self, family: Family, forms: Mapping[Tokens, list[Claim]]
    ) -> tuple[Tokens, str, str] | None:
        """A record speaks only for its own recording, and must speak for a fair part of them."""
        known = [*dict.fromkeys([*family.heads, *forms])]
        if listed := [tokens for tokens in known if tokens in self.listed]:
            return listed[0], self.listed[listed[0]], "list"
        if not (recorded := [tokens for tokens in known if tokens in self.recorded]):
            return None
        starts = np.array([place.start for place in family.places])
        recordings = self.snapshot.corpus.recording_of(starts)
        shares = {
            tokens: np.isin(recordings, [*self.snapshot.catalogue.mentions(tokens)]).mean()
            + len(forms.get(tokens, ())) / len(starts) / 2
            for tokens in recorded
        }
        best = max(shares, key=shares.__getitem__)
        return (best, self.recorded[best], "catalogue") if shares[best] >= 0.3 else None

    def _likeliest(
        self, family: Family, forms: Mapping[Tokens, list[Claim]], right: Mapping[Tokens, float]
    ) -> tuple[Tokens, str]:
        if not right:
            return family.heads[0], "archive"

        def is_known(form: Tokens) -> bool:
            return self.snapshot.lexicon.knows(form[0])

        def appeal(form: Tokens) -> float:
            bonus = _RIVALS_DICTIONARY if is_known(form) else 1
            return right[form] * len(forms[form]) * bonus

        best = max(right, key=appeal)
        return best, "dictionary" if is_known(best) else "archive"

    def _as_written(self, form: Tokens, places: list[Claim]) -> str:
        """Its commonest spelling. Part of a compound is taken apart from the rest."""
        locations, spellings = self.snapshot.overlay.locations, Counter[str]()
        for _, start, end in places[:: len(places) // _SAMPLED + 1]:
            words = heard_in(locations.at(start), locations.span(start, end))
            for text in words, *re.split(r"[-/]", words):
                if tokens_of(text := _POSSESSIVE.sub("", text)) == form:
                    spellings[text] += 1
                    break
        return spellings.most_common(1)[0][0] if spellings else " ".join(form)

    def _usual(self, token: str) -> str:
        return usual_spelling(self.snapshot, (token,)) or token


def _mean_score(places: list[Claim]) -> float:
    return sum(place.score for place in places) / len(places)
