"""Gather the places of one name into a family, however each was written."""

from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from sdr.helpers.arrays import Flags
from sdr.helpers.packed_texts import texts_at
from sdr.names.seed_queue import SeedQueue
from sdr.names.seeds import IS_NAME, Seed, Survey
from sdr.names.word_evidence import places_of
from sdr.repair.neural_net import NeuralNet
from sdr.repair.pair_evidence import SAMPLED_FORM, pair_evidence
from sdr.repair.target import Places, ScoredPlaces
from sdr.repair.thresholds import WRITE_THRESHOLD
from sdr.reports import Progress
from sdr.transcripts.tokens import Tokens

_BELONGS = 0.35  # the mean score from which all of a word's places count as another name's
_HEAD_KEEPS = 0.7  # its own places, against any lower score
_TWO_NAMES = -1.0  # log odds by company
_LIKELY = 0.2  # the least score of a place, but for a stray
_COMMONPLACE = -6.5  # log probability: a word such as "and" must be sure enough to write
# A stray is a rare word that is doubtful by itself. It has few other names to belong to.
_STRAY_COUNT, _STRAY_DOUBT = 2, 0.08


class Claim(NamedTuple):
    score: float
    start: int
    end: int


@dataclass(eq=False)
class Family:
    heads: list[Tokens]  # what was searched for; the first stands for the family
    places: list[Claim] = field(default_factory=list)


class Grouping:
    def __init__(self, survey: Survey, listed: Collection[Tokens], pair_net: NeuralNet) -> None:
        self.pair_net = pair_net
        is_recurring = (survey.counts > _STRAY_COUNT) & (survey.is_name > IS_NAME)
        self._recurring_names = survey.words.ids[is_recurring]
        self.survey, self.corpus, self.listed = survey, survey.corpus, listed
        self._is_stray = np.zeros(len(self.corpus.counts), bool)
        is_stray = (survey.counts <= _STRAY_COUNT) & (survey.is_wrong > _STRAY_DOUBT)
        self._is_stray[survey.words.ids] = is_stray
        self.families: list[Family] = []
        self._of_word: dict[Tokens, Family] = {}
        self._claims: dict[Family, dict[tuple[int, int], float]] = defaultdict(dict)

    def search(
        self,
        seeds: Sequence[Seed],
        repairs: Callable[[Seed], ScoredPlaces],
        most: int,
        progress: Progress | None,
    ) -> None:
        queue = SeedQueue(seeds, self.listed)
        total, done = queue.size(most), 0
        while done < total and (seed := queue.pop(self._searches_of)):
            self._take(seed.tokens, repairs(seed))
            done += 1
            if progress and done < total:
                progress("Finding other spellings", done, total)
        if progress and total:
            progress("Finding other spellings", total, total)

    def settled(self) -> list[Family]:
        """Each place goes to the family with the best claim, or stays its own word's."""
        claims = [
            (score, Claim(score, *place), family)
            for family in self.families
            for place, score in self._claims[family].items()
            if self._may_take(family, *place)
        ]
        claims += self._own_places()
        taken: set[int] = set()
        for _, claim, family in sorted(claims, key=lambda each: (-each[0], each[1].start)):
            if taken.isdisjoint(range(claim.start, claim.end)):
                taken.update(range(claim.start, claim.end))
                family.places.append(claim)
        return [family for family in self.families if family.places]

    def _may_take(self, family: Family, start: int, end: int) -> bool:
        """A recurring name stays whole in the family that it has joined."""
        owner = self._owners.get(start) if end - start == 1 else None
        return owner in (None, family)

    @cached_property
    def _owners(self) -> dict[int, Family]:
        corpus, joined = self.corpus, dict[int, Family]()
        for text in texts_at(corpus.vocabulary, self._recurring_names):
            if family := self._of_word.get((text,)):
                joined |= dict.fromkeys(
                    filter(None, map(corpus.ids.get, (text, f"{text}'s"))), family
                )
        places, rows = places_of(corpus, np.array([*joined], int))
        families = [*joined.values()]
        return dict(zip(places.starts.tolist(), map(families.__getitem__, rows), strict=True))

    def _searches_of(self, word: Tokens) -> int:
        """How many members of the word's family have been searched for; 0 if it has none."""
        return len(self._of_word[word].heads) if word in self._of_word else 0

    def _other_names(self, head: Tokens, found: ScoredPlaces) -> list[int]:
        """The recurring names among the repairs that keep other company than the family's head."""
        corpus = self.corpus
        starts = corpus.find(head)
        words = np.unique(corpus.tokens(found.places.starts))
        words = np.intersect1d(words, self._recurring_names, assume_unique=True)
        if not (len(words) and len(starts) > 1):
            return []
        written = Places(starts, starts + len(head))
        about = pair_evidence(corpus, written, *places_of(corpus, words, SAMPLED_FORM))
        return [*words[self.pair_net.judge(about) < _TWO_NAMES].tolist()]

    def _take(self, tokens: Tokens, found: ScoredPlaces) -> None:
        corpus, survey, places = self.corpus, self.survey, found.places
        if len(tokens) > 1:  # its words have families of their own
            found = found.pick(places.ends - places.starts < len(tokens))
        has_stray = self._is_stray[corpus.tokens(found.places.positions())].any(axis=1)
        found = found.pick((found.scores >= _LIKELY) | has_stray)
        found = found.pick((found.scores >= WRITE_THRESHOLD) | ~self._is_commonplace(found.places))
        is_member = tokens in self._of_word and tokens not in self.listed
        family = self._of_word[tokens] if is_member else self._founded(tokens)
        if is_member:
            family.heads.append(tokens)
        others = self._other_names(family.heads[0], found)
        found = found.pick(~np.isin(corpus.tokens(found.places.starts), others))
        totals: dict[str, float] = defaultdict(float)
        columns = found.places.starts, found.places.ends, found.scores
        rows = zip(found.places.words(corpus), *(c.tolist() for c in columns), strict=True)
        for span, start, end, score in rows:
            text = corpus.vocabulary[span[0]] if len(span) == 1 else ""
            totals[text] += score
            claims = self._claims[family]
            claims[start, end] = max(claims.get((start, end), 0), score)
        for text, total in totals.items():
            row = survey.rows.get(text)
            if row is not None and total >= _BELONGS * survey.counts[row]:
                self._adopt(family, (text,), is_member)

    def _is_commonplace(self, places: Places) -> Flags:
        is_common = self.corpus.english[self.corpus.tokens(places.starts)] > _COMMONPLACE
        single: Flags = is_common & (places.ends - places.starts == 1)
        return single

    def _adopt(self, family: Family, word: Tokens, is_second_hand: bool) -> None:
        """A chain of likenesses must not join two names.

        So only a head takes in another family, and by a word as frequent as that family's head.
        """
        other = self._of_word.setdefault(word, family)
        if other is family or is_second_hand or other.heads[0] in self.listed:
            return
        counts, ids = self.corpus.counts, self.corpus.ids
        if counts[ids[word[0]]] < counts[ids.get(other.heads[0][0], 0)]:
            return
        family.heads += other.heads
        for place, score in self._claims.pop(other, {}).items():
            self._claims[family][place] = max(self._claims[family].get(place, 0), score)
        self._of_word = {w: family if own is other else own for w, own in self._of_word.items()}
        self.families.remove(other)

    def _founded(self, tokens: Tokens) -> Family:
        family = self._of_word[tokens] = Family([tokens])
        self.families.append(family)
        return family

    def _own_places(self) -> list[tuple[float, Claim, Family]]:
        """Each with the score that another name must beat to take it."""
        corpus, survey = self.corpus, self.survey
        owners: list[tuple[int, Family, float, float]] = []
        for text, is_name in zip(survey.words.texts, survey.is_name.tolist(), strict=True):
            family = self._of_word.get((text,))
            is_head = family is not None and family.heads[0] == (text,)
            if is_name < IS_NAME and not is_head:
                continue
            hold = _HEAD_KEEPS if is_head else 0.0
            if not family and not self._is_stray[corpus.ids[text]]:
                hold = _BELONGS
            score = _BELONGS if family and not is_head else 1
            family = family or self._founded((text,))
            words = (corpus.ids.get(form) for form in (text, f"{text}'s"))
            owners += [(word, family, hold, score) for word in words if word]
        if not owners:
            return []
        places, rows = places_of(corpus, np.array([word for word, *_ in owners]))
        return [
            (hold, Claim(score, start, start + 1), family)
            for start, row in zip(places.starts.tolist(), rows.tolist(), strict=True)
            for _, family, hold, score in [owners[row]]
        ]
