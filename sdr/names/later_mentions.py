"""Count the mentions of settled names in recordings that were just added."""

from collections.abc import Collection

import numpy as np

from sdr.index.snapshot import Snapshot, standing_names
from sdr.index.store.decision_log import term_key
from sdr.names.heard_forms import is_everyday, starts_of
from sdr.names.recognising import accepted_forms


def later_mentions(snapshot: Snapshot, recordings: Collection[str]) -> tuple[int, int]:
    """How many places have a form that people accepted, and how many of those are misspelled.

    An everyday phrase is not counted, since it is mostly just that.
    """
    corpus, overlay = snapshot.corpus, snapshot.overlay
    numbers = [overlay.locations.numbers.get(name, -1) for name in recordings]
    names = standing_names(snapshot)
    right = {term_key(part) for name in names for part in name.heard}
    forms = {form for name in names for form in accepted_forms(name)}
    forms |= {term_key(name.name) for name in names if name.mentions}
    taken: set[int] = set()
    mentions = misspelled = 0
    for form in sorted(forms, key=lambda form: (-len(form), form)):
        starts = starts_of(corpus, form)
        starts = starts[np.isin(corpus.recording_of(starts), numbers)].tolist()
        for start in starts if starts and not is_everyday(snapshot, form) else ():
            if taken.isdisjoint(own := range(start, start + len(form))):
                taken.update(own)
                mentions += 1
                misspelled += form not in right and not overlay.touching(start, own.stop)
    return mentions, misspelled
