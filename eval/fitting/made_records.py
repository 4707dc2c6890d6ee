"""Catalogue records made from references, for the data sets that have none.

Television names its speakers on screen, and a running order lists them. Like those, a made record
holds some of the names that were said, and some that were not.
"""

import csv
import random
from collections.abc import Sequence
from pathlib import Path

from sdr.eval.alignment import TokenText
from sdr.eval.queries import reference_vocabulary
from sdr.transcripts.model import Transcript

_FULL_NAMES, _SINGLE_NAMES = (0.15, 0.6), (0.0, 0.15)  # the least and most share that is listed
_UNSAID = 0.6  # for each name that was said


def write_made_records(references: Sequence[Transcript], path: Path) -> None:
    chance = random.Random(path.name)
    said = {each.recording: reference_vocabulary([TokenText(each)]) for each in references}
    anyone = sorted({name for own in said.values() for name in own.phrases})
    with path.open("w", encoding="utf-8", newline="") as file:
        rows = csv.writer(file)
        rows.writerow(("recording", "description"))
        for recording, own in said.items():
            listed = [
                name
                for names, shares in ((own.phrases, _FULL_NAMES), (own.names, _SINGLE_NAMES))
                for name in chance.sample(names, round(chance.uniform(*shares) * len(names)))
            ]
            listed += chance.sample(anyone, round(_UNSAID * len(listed)))
            rows.writerow((recording, "\n".join(" ".join(name).title() for name in listed)))
