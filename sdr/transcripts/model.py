"""What every reader produces."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sdr.transcripts.alternatives import Alternatives


@dataclass(frozen=True, eq=False)
class Transcript:
    """One recording. Every field but the first and the last holds one entry per source word.

    A source word is a row of a CTM or NLP file, and otherwise what white space separates.
    """

    recording: str
    words: list[str]  # as written, with capitals and punctuation; never holds a line break
    starts: NDArray[np.float64]  # seconds, NaN if unknown; the cue's where words have none
    ends: NDArray[np.float64]
    confidences: NDArray[np.float32]  # 0 to 1, NaN if unknown
    speakers: list[str | None]
    segments: NDArray[np.int32]  # which cue or line holds the word, counting up from 0
    speech: NDArray[np.bool_]  # False for "<unk>", "[MUSIC]", ">>" and the like
    alternatives: Alternatives | None = None  # if the words are the best path of a network
