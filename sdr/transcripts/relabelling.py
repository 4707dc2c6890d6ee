"""A transcript with other names for some of its speakers."""

import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from sdr.transcripts.model import Transcript


def relabelled(transcript: Transcript, names: Mapping[str, str]) -> Transcript:
    """Every word keeps its number, so a label that has more words now holds them as one."""
    if not names:
        return transcript
    labels = new_labels(transcript, names)
    return replace(
        transcript,
        words=[labels.get(number, word) for number, word in enumerate(transcript.words)],
        speakers=[speaker and names.get(speaker, speaker) for speaker in transcript.speakers],
    )


def new_labels(transcript: Transcript, names: Mapping[str, str]) -> dict[int, str]:
    """The new text of the source words in labels such as "ANN LEE:"."""
    new: dict[int, str] = {}
    for first in np.flatnonzero(~transcript.speech).tolist() if names else ():
        speaker = transcript.speakers[first] or ""
        words = range(first, first + len(speaker.split()))
        if speaker not in names or first in new or transcript.speech[first : words.stop].any():
            continue
        label = " ".join(transcript.words[first : words.stop])
        if found := re.fullmatch(rf"(\W*){re.escape(speaker)}(\W*)", label):
            parts = (found[1] + names[speaker] + found[2]).split(" ", len(words) - 1)
            new.update(zip(words, parts + [""] * len(words), strict=False))
    return new
