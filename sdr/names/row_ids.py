"""A row's id is the address of its first place, which no heading or new recording changes.

Every place has one, so an id still leads to its row after rows were merged or put in another order.
"""

import hashlib
import re

import numpy as np

from sdr.helpers.arrays import Ints
from sdr.index.corpus.corpus import Corpus

# An id begins with a letter, so that a spreadsheet leaves it alone.
_WHOLE, _UNSEEN = "n", "u"
_ID = re.compile(f"([{_WHOLE}{_UNSEEN}])([0-9a-f]{{14}})")
_BYTES = 7
_SPREAD = np.uint64(0x9E3779B97F4A7C15)  # odd, so that no two places of a recording meet


def addresses(corpus: Corpus, starts: Ints) -> Ints:
    texts = (
        ascii(each).encode() for each in zip(corpus.recordings, corpus.checksums, strict=False)
    )
    digests = [hashlib.blake2b(text, digest_size=_BYTES).digest() for text in texts]
    firsts = np.array([*map(int.from_bytes, digests)], np.uint64)
    recordings = corpus.recording_of(starts)
    steps = (starts - corpus.recording_starts[recordings]).astype(np.uint64)
    found: Ints = (firsts[recordings] + steps * _SPREAD) % np.uint64(256**_BYTES)
    return found


def row_id(address: int, only_unseen: bool) -> str:
    """A settled name is listed whole, or with just the places that are still in doubt."""
    return f"{_UNSEEN if only_unseen else _WHOLE}{address:0{2 * _BYTES}x}"


def parsed_id(text: str) -> tuple[int, bool] | None:
    match = _ID.fullmatch(text)
    return (int(match[2], 16), match[1] == _UNSEEN) if match else None
