"""From some recordings to the claims that are worth weighing, with the evidence for each."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sdr.helpers.arrays import Floats, Ints, changes, end_to_end, expand
from sdr.linking.candidates import Proposer
from sdr.linking.claims import Claims
from sdr.linking.company_evidence import usual_company
from sdr.linking.form_evidence import form_evidence, standing
from sdr.linking.mentions import looks_like_a_name, mentions_in, positions_of
from sdr.linking.place_evidence import Sightings, place_evidence
from sdr.linking.pool import Pool
from sdr.repair.model import Channel
from sdr.repair.neural_net import Features, NeuralNet

_BY_SOUND, _BY_PLACE = -5.0, -8.0  # the log odds from which a name is weighed for a form
# Below those, a well-known name is still weighed where the words around are its usual company.
_IN_COMPANY, _WELL_KNOWN, _TELLING = -8.5, 2.5, 1.2  # log odds, log uses, and fit
_EVERYDAY = 60  # uses of a form, from which that would take too long
_BEYOND_DOUBT = 4.0  # log uses in written text, of a form that no name is claimed for
_PAIRS_AT_ONCE = 100_000


@dataclass(frozen=True, eq=False)
class Weighed:
    claims: Claims
    about: Features


class Reading:
    """Some whole recordings. What is found in one does not depend on which others are read."""

    def __init__(self, pool: Pool, recordings: Ints, channel: Channel) -> None:
        self.pool, self.channel, corpus = pool, channel, pool.known.corpus
        positions = positions_of(corpus, recordings)
        self.mentions = mentions_in(pool.known, positions, pool.spelled_in_two(positions))
        self.sightings = Sightings(corpus, positions)
        proposer = Proposer(pool, self.mentions, channel)
        self._by_sound, self._by_place = proposer.by_sound(), proposer.by_place()
        forms = np.append(self._by_sound.rows, self.mentions.form[self._by_place.rows])
        names, name = np.unique(np.append(self._by_sound.names, self._by_place.names), False, True)
        self.names = pool.phrases(names)
        pairs, self._pair = np.unique(forms * len(names) + name, return_inverse=True)
        self.form, self.name = np.divmod(pairs, max(len(names), 1))

    @cached_property
    def _standings(self) -> tuple[Features, Features]:
        return standing(self.names), standing(self.mentions.forms)

    def about_pairs(self, pairs: Ints) -> Features:
        sides = self.names, self.mentions.forms, self.name[pairs], self.form[pairs]
        return form_evidence(*sides, self.channel, self._standings)

    def claims(self, log_odds: Floats) -> tuple[Claims, Ints]:
        """Those that the log odds of each pair leave, and the pair of each."""
        divide = len(self._by_sound.rows)
        everywhere, here = self._pair[:divide], self._pair[divide:]
        rows, pairs = self._at_every_place(everywhere[log_odds[everywhere] > _BY_SOUND])
        unlikely = (log_odds[everywhere] <= _BY_SOUND) & (log_odds[everywhere] > _IN_COMPANY)
        unlikely &= self._standings[0]["timely"][self.name[everywhere]] > _WELL_KNOWN
        unlikely &= self.mentions.forms.archive_counts[self.form[everywhere]] < _EVERYDAY
        far_rows, far_pairs = self._at_every_place(everywhere[unlikely])
        fits = usual_company(self._claims(far_rows, far_pairs)) > _TELLING
        hopeful = log_odds[here] > _BY_PLACE
        rows = end_to_end((rows, far_rows[fits], self._by_place.rows[hopeful]))
        keys = np.sort(rows * len(self.form) + end_to_end((pairs, far_pairs[fits], here[hopeful])))
        rows, pairs = np.divmod(keys[changes(keys)], max(len(self.form), 1))
        return self._claims(rows, pairs), pairs

    def _at_every_place(self, pairs: Ints) -> tuple[Ints, Ints]:
        """Each mention of the pairs' forms, with its pair."""
        pairs, forms = np.sort(pairs), self.mentions.form
        bounds = self.form[pairs].searchsorted(np.arange(len(self.mentions.forms) + 1))
        cells, rows = expand(bounds[forms], bounds[forms + 1])
        return rows, pairs[cells]

    def _claims(self, rows: Ints, pairs: Ints) -> Claims:
        own = self.name[pairs], self.form[pairs], self.mentions.places.pick(rows)
        return Claims(self.names, self.mentions.forms, *own)

    def weighed(self, form_net: NeuralNet) -> Weighed:
        parts = np.array_split(np.arange(len(self.form)), len(self.form) // _PAIRS_AT_ONCE + 1)
        log_odds = np.concatenate([form_net.judge(self.about_pairs(part)) for part in parts])
        claims, pairs = self.claims(log_odds)
        kept, pair = np.unique(pairs, return_inverse=True)
        about = {key: values[pair] for key, values in self.about_pairs(kept).items()}
        return Weighed(claims, about | place_evidence(claims, self.sightings))

    def as_heard(self, claimed: Claims) -> Weighed:
        """For each single word that may be wrong, the claim that it is right."""
        mentions, of_forms = self.mentions, self._standings[1]
        is_word = (of_forms["lower_share"] > 0.5) & (of_forms["in_dictionary"] > 0)
        in_doubt = ((of_forms["written"] < _BEYOND_DOUBT) & ~is_word)[mentions.form]
        in_doubt |= np.isin(mentions.places.starts, claimed.places.starts)
        in_doubt |= is_word[mentions.form] & looks_like_a_name(
            claimed.known.corpus, mentions.places.starts
        )
        rows = np.flatnonzero(in_doubt & (mentions.forms.sizes == 1)[mentions.form])
        form = mentions.form[rows]
        claims = Claims(mentions.forms, mentions.forms, form, form, mentions.places.pick(rows))
        about = {key: values[form] for key, values in of_forms.items()}
        about["archive_size"] = np.asarray(np.log(np.clip(claims.known.corpus.size, 1e3, 5e6)))
        at_places = place_evidence(claims, self.sightings)
        return Weighed(claims, about | {k: v for k, v in at_places.items() if "heard" not in k})
