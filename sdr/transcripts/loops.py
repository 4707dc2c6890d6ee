"""Whisper sometimes writes one phrase again and again, where it was said once at most."""

import numpy as np

from sdr.transcripts.model import Transcript

# People do repeat themselves ("no, no, no, no"), but seldom this much.
MIN_COPIES = 4
MIN_REPEATED_WORDS = 12
LONGEST_PHRASE = 60


def mask_loops(transcript: Transcript) -> list[range]:
    """Clear `speech` for every copy of a looped phrase but the first, and return those words."""
    count = len(transcript.words)
    if count <= MIN_REPEATED_WORDS:
        return []
    hashes = np.fromiter(map(hash, transcript.words), np.int64, count)
    loops = []
    for period in range(1, min(LONGEST_PHRASE, count // MIN_COPIES) + 1):
        # A loop is a long run of words that equal the word one period earlier.
        repeats = (hashes[period:] == hashes[:-period]).tobytes() + b"\0"
        long_run = b"\1" * max(period * (MIN_COPIES - 1), MIN_REPEATED_WORDS)
        stop = 0
        while (first := repeats.find(long_run, stop)) >= 0:
            stop = repeats.find(b"\0", first)
            speech = transcript.speech[first + period : stop + period]
            if speech.any():  # else a shorter period has found it, or it is all "[MUSIC]"
                speech[:] = False
                loops.append(range(first + period, stop + period))
    return sorted(loops, key=lambda loop: loop.start)
