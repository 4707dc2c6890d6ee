"""Turn places in the corpus into hits that a reader can find in the transcript."""

import math
import re
from collections.abc import Iterator

from sdr.arrays import Ints, block_of
from sdr.index.snapshot import Snapshot
from sdr.repair.explanation import Evidence
from sdr.repair.target import Places
from sdr.results import Hit, Kind
from sdr.transcripts.metadata import metadata_for

_SNIPPET_WORDS = 8  # on each side
_PUNCTUATED = re.compile(r"([\"'(\[“‘«¿¡]*)(.*?)([\"')\]”’».,;:?!…]*)", re.DOTALL)


def describe(
    snapshot: Snapshot,
    query: str,
    term: str,
    places: Places,
    verdicts: list[tuple[Kind, float, Evidence | None]],
) -> Iterator[Hit]:
    corpus = snapshot.corpus
    recordings = corpus.recording_of(places.starts).tolist()
    about = {n: metadata_for(corpus.recordings[n], snapshot.metadata) for n in set(recordings)}
    numbers: Ints = block_of(corpus.offsets, places.starts)
    starts, ends = places.starts - corpus.offsets[numbers], places.ends - corpus.offsets[numbers]
    for number, start, end, recording, (kind, score, evidence) in zip(
        numbers.tolist(), starts.tolist(), ends.tolist(), recordings, verdicts, strict=True
    ):
        shard = corpus.shards[number]
        first, last = shard.source_words[[start, end - 1]].tolist()
        place = shard.recording_words.searchsorted(first, side="right")
        low, high = shard.recording_words[place - 1 : place + 1].tolist()
        before = shard.source_text(max(low, first - _SNIPPET_WORDS), first)
        after = shard.source_text(last + 1, min(high, last + 1 + _SNIPPET_WORDS))
        opening, heard, closing = split_punctuation(shard.source_text(first, last + 1))
        yield Hit(
            query=query,
            term=term,
            recording=corpus.recordings[recording],
            word=first - low,
            words=last + 1 - first,
            start=_seconds(shard.start_ms[first]),
            end=_seconds(shard.end_ms[last]),
            kind=kind,
            heard=heard,
            score=math.floor(score * 10_000) / 10_000,
            before=f"{before} {opening}".lstrip(),
            match=heard,
            after=f"{closing} {after}".rstrip(),
            speaker=shard.speaker_names[shard.speakers[first]] or None,
            date=about[recording].date,
            title=about[recording].title,
            programme=about[recording].programme,
            evidence=evidence,
        )


def split_punctuation(text: str) -> tuple[str, str, str]:
    """Opening marks, the words, and closing marks."""
    match = _PUNCTUATED.fullmatch(text)
    assert match is not None
    return match[1], match[2], match[3]


def _seconds(milliseconds: int) -> float | None:
    return None if milliseconds < 0 else int(milliseconds) / 1000
