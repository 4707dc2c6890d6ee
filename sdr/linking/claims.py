"""The claims that the linker weighs."""

from dataclasses import dataclass
from functools import cached_property

from sdr.helpers.arrays import Ints
from sdr.known.knowledge import Knowledge
from sdr.linking.phrases import Phrases
from sdr.repair.target import Places


@dataclass(frozen=True, eq=False)
class Claims:
    """That a name was said where a form stands. All arrays have a value per claim."""

    names: Phrases
    forms: Phrases
    name: Ints
    form: Ints
    places: Places

    @property
    def known(self) -> Knowledge:
        return self.names.known

    @cached_property
    def recordings(self) -> Ints:
        return self.known.corpus.recording_of(self.places.starts)

    def pick(self, rows: Ints) -> "Claims":
        own = self.name[rows], self.form[rows], self.places.pick(rows)
        return Claims(self.names, self.forms, *own)
