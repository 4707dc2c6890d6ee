"""The archive's names as the recogniser left them: worked out once, and kept."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from pathlib import Path

import numpy as np

from sdr.helpers.arrays import Floats, offsets
from sdr.index.snapshot import Snapshot
from sdr.names import kept_files
from sdr.names.doubt import Doubter, bundled_doubter
from sdr.names.entries import Entry, Register, digest, text_stamp
from sdr.names.family_evidence import Forms, family_evidence, forms_of
from sdr.names.grouping import Grouping
from sdr.names.seed_searches import SeedSearches
from sdr.names.seeds import Survey
from sdr.names.spelling import Speller
from sdr.repair.model import Scorer, bundled_scorer
from sdr.repair.neural_net import probability
from sdr.reports import Progress
from sdr.transcripts.tokens import Tokens, tokens_of

_VERSION = 3  # raise it with any change to what is kept, or to how that is worked out
_FILE = "register"
_ARRAYS = "bounds", "starts", "ends", "forms", "errors", "parts"
# Searches, by the archive's words. A search of a larger one takes longer.
_SIZES, _SEARCHES = (500_000, 4_000_000), (1400, 650)


class Registrar:
    def __init__(
        self,
        archive: Path,
        snapshot: Snapshot,
        scorer: Scorer | None = None,
        terms: Sequence[str] = (),
        doubter: Doubter | None = None,
    ) -> None:
        self.archive, self.snapshot, self.terms = archive, snapshot, terms
        self.scorer, self.doubter = scorer or bundled_scorer(), doubter or bundled_doubter()
        self._method = digest(_VERSION, snapshot.lexicon.own, *self.scorer.place_net.weights)
        given = snapshot.catalogue.texts, sorted(terms), *self.doubter.gain_net.weights
        self.stamp = digest(self._method, text_stamp(snapshot.corpus), *given)
        self._file = f"{_FILE}-with-list" if terms else _FILE

    def kept(self) -> Register | None:
        if not (kept := kept_files.load(self.archive, self._file, self.stamp)):
            return None
        entries = [Entry(*values) for values in kept[0]]
        return Register(entries, *(kept[1][name] for name in _ARRAYS))

    def register(self, progress: Progress | None = None) -> Register:
        if register := self.kept():
            return register
        register = self._worked_out(progress)
        arrays = {name: getattr(register, name) for name in _ARRAYS}
        kept_files.save(self.archive, self._file, self.stamp, register.entries, arrays)
        return register

    def families(self, progress: Progress | None = None) -> tuple[Survey, list[Forms]]:
        snapshot, corpus = self.snapshot, self.snapshot.corpus
        if progress:
            progress("Reading the names", 0, 1)
        survey = Survey(corpus, self.doubter)
        seeds = survey.seeds(snapshot, [*self._listed, *self._recorded])
        if progress:
            progress("Reading the names", 1, 1)
        searches = SeedSearches(self.archive, snapshot, self.scorer, self._method)
        pair_net = self.scorer.pair_net or bundled_scorer().pair_net
        assert pair_net is not None
        grouping = Grouping(survey, self._listed, pair_net)
        try:
            most = int(np.interp(corpus.size, _SIZES, _SEARCHES))
            grouping.search(seeds, searches.repairs, most, progress)
        finally:
            searches.save()  # an interrupted call goes on from here
        return survey, [forms_of(survey, family) for family in grouping.settled()]

    @cached_property
    def _listed(self) -> Mapping[Tokens, str]:
        return _by_tokens(self.terms)

    @cached_property
    def _recorded(self) -> Mapping[Tokens, str]:
        return _by_tokens(self.snapshot.catalogue.names())

    def _worked_out(self, progress: Progress | None) -> Register:
        survey, families = self.families(progress)
        gains: Floats = np.zeros(0)
        if families:
            gains = probability(self.doubter.gain_net.judge(family_evidence(survey, families)))
        per_family = np.split(gains, offsets([len(forms.places) for forms in families])[1:-1])
        speller = Speller(self.snapshot, survey, self._listed, self._recorded)
        described = [*filter(None, map(speller.described, families, map(list, per_family)))]
        rows = [row for _, own in described for row in own]
        starts, ends, forms, errors = np.array(rows).reshape(-1, 4).T
        return Register(
            [entry for entry, _ in described],
            offsets([len(own) for _, own in described]),
            starts.astype(int),
            ends.astype(int),
            forms.astype(int),
            errors,
            np.zeros(len(rows), int),
        )


def _by_tokens(names: Sequence[str]) -> Mapping[Tokens, str]:
    """Each word of a name, and each whole name of two words, with its spelling."""
    spellings: dict[Tokens, str] = {}
    for name in names:
        words = name.replace("-", " ").split()
        for text in [word.strip('.,;:()"') for word in words] + [name] * (len(words) == 2):
            is_particle = len(words) > 1 and (text.islower() != name.islower() or len(text) < 3)
            if (tokens := tokens_of(text)) and not is_particle:
                spellings.setdefault(tokens, text)
    return spellings
