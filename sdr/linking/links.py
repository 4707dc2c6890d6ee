"""What the linker makes of some recordings."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from sdr.helpers.arrays import Flags, Floats, Ints
from sdr.linking.reading import Weighed
from sdr.repair.neural_net import Features
from sdr.repair.target import Places

_ACCEPTED = 3.6  # the log of how much rarer than the name a variant may be
_HOPELESS = -5.0  # log odds


@dataclass(frozen=True, eq=False)
class Links:
    """Claims with their log odds. One whose name is its form says that a word is right as heard.

    For such a claim `said` is the log odds that the word is, after all, a misheard name.
    """

    texts: Sequence[str]  # names and forms: tokens with spaces between

    # Per claim.
    starts: Ints
    ends: Ints
    names: Ints
    forms: Ints
    said: Floats
    same: Floats
    is_known: Flags  # written text has the name, and does not have the form as a variant of it
    fame: Floats  # how many famous names are spoken of around it
    full_name: Floats  # how often written text has it with a neighbour, anywhere in its recording
    company: Floats  # how well the words around fit it there
    is_namesake: Flags  # it has another full name than the form's other places in its recording

    @classmethod
    def of(cls, weighed: Weighed, said: Floats, same: Floats) -> "Links":
        claims = weighed.claims
        texts = [
            " ".join(tokens) for each in (claims.names, claims.forms) for tokens in each.tokens
        ]
        is_known = np.zeros(len(said), bool)
        if claims.names is not claims.forms:
            is_known = (weighed.about["name_is_written"] > 0) & ~_is_variant(weighed.about)
        where = (
            claims.places.starts,
            claims.places.ends,
            claims.name,
            claims.form + len(claims.names),
        )
        about = weighed.about
        kept = about["mean_famous_around"], about["best_full_name"], about["mean_company"]
        return cls(texts, *where, said, same, is_known, *kept, about["is_namesake"] > 0)

    @classmethod
    def joined(cls, parts: Sequence["Links"]) -> "Links":
        numbers: dict[str, int] = {}
        columns: dict[str, list[Any]] = {
            name: [np.zeros(0, kind)] for name, kind in COLUMNS.items()
        }
        for part in parts:
            used = np.unique(np.append(part.names, part.forms))
            moved = np.zeros(len(part.texts), np.int64)
            moved[used] = [numbers.setdefault(part.texts[n], len(numbers)) for n in used.tolist()]
            for name, own in columns.items():
                values = getattr(part, name)
                own.append(moved[values] if name in ("names", "forms") else values)
        return cls([*numbers], **{name: np.concatenate(own) for name, own in columns.items()})

    def __len__(self) -> int:
        return len(self.starts)

    def pick(self, rows: Ints | Flags) -> "Links":
        return replace(self, **{name: getattr(self, name)[rows] for name in COLUMNS})

    @property
    def places(self) -> Places:
        return Places(self.starts, self.ends)

    @property
    def is_as_heard(self) -> Flags:
        is_as_heard: Flags = self.names == self.forms
        return is_as_heard

    @property
    def is_hopeful(self) -> Flags:
        return np.maximum(self.said, self.same) > _HOPELESS


COLUMNS = dict(zip((each.name for each in fields(Links)[1:]), "qqqqff?fff?", strict=True))


def _is_variant(about: Features) -> Flags:
    """The form is the name with an s, or written text has both and they differ as romanisations do.

    That is in y and i, or in doubled letters, between which a person's list or the recording's own
    text may still choose.
    """
    is_doubled = (about["same_but_for_doubles"] > 0) & (about["written_ratio"] < _ACCEPTED)
    is_alike = ((about["same_but_for_y"] > 0) | is_doubled) & (about["heard_words"] == 1)
    is_name = (about["heard_is_written"] > 0) & (about["heard_lower_share"] < 0.5)
    is_chosen = (about["name_is_given"] + about["name_in_catalogue"] + about["name_in_papers"]) > 0
    is_built_on = (about["name_is_longer_form"] + about["heard_is_longer_form"]) > 0
    is_plural = is_built_on & (about["extra_s"] == about["extra_letters"]) & (about["extra_s"] != 0)
    is_variant: Flags = (is_alike & is_name & ~is_chosen) | (
        is_plural & ((about["heard_is_written"] > 0) | (about["extra_s"] > 0))
    )
    return is_variant
