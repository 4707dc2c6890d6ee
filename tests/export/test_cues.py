"""No export has an empty cue, a cue of no length, or cues out of order, by another's parser."""

import json
from pathlib import Path

import pysubs2
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sdr.transcripts.cue_times import stamp
from sdr.transcripts.reading import read_transcripts
from sdr.transcripts.sources import Source
from sdr.transcripts.writing import (
    Replacement,
    apply_replacements,
    rewrite_source,
    write_transcript,
)

CUES = st.lists(
    st.tuples(st.integers(0, 6), st.integers(-1, 3), st.integers(0, 3)), min_size=1, max_size=6
)


def captions(cues, format, eol):
    """Each cue is its second, its length and its number of words. No two words are alike."""
    blocks = ["WEBVTT"] if format == "vtt" else []
    for n, (start, length, size) in enumerate(cues, 1):
        times = (
            stamp(1000 * t, "." if format == "vtt" else ",")
            for t in (start + 1, start + 1 + length)
        )
        words = " ".join(f"w{n}x{word}" for word in range(size + (n == 1)))
        blocks.append(f"{n}\n{' --> '.join(times)}\n{words}".strip())
    return ("\n\n".join(blocks) + "\n").replace("\n", eol).encode()


@pytest.mark.parametrize("format", ["srt", "vtt"])
@given(CUES, st.sampled_from(["\n", "\r\n"]), st.sampled_from(["", "new", "two words"]), st.data())
def test_every_cue_is_playable_and_no_word_is_lost(format, cues, eol, text, data):
    content, source = captions(cues, format, eol), Source(Path(f"a.{format}"), "a")
    (heard,) = read_transcripts(content, source).transcripts
    first = data.draw(st.integers(0, len(heard.words) - 1))
    changes = [Replacement(first, data.draw(st.integers(1, len(heard.words) - first)), text)]
    corrected = apply_replacements(heard, changes)
    for written in (
        rewrite_source(content, source, format, {"a": changes}),
        write_transcript(corrected, format),
    ):
        events = pysubs2.SSAFile.from_string(written.decode().replace("\r", ""), format).events
        assert all(event.plaintext.strip() and event.start < event.end for event in events)
        assert [event.start for event in events] == sorted(event.start for event in events)
        assert sorted(" ".join(e.plaintext for e in events).split()) == sorted(corrected.words)


def test_a_joined_cue_leaves_its_time_and_comments_stay(archive_of, exported):
    cue = "00:0{}.000 --> 00:0{}.000\n{}\n\n"
    text = (
        "WEBVTT\n\n"
        + cue.format(1, 2, "we saw kill")
        + cue.format(2, 4, "Kenny")
        + "NOTE checked\n\n"
    )
    archive = archive_of({"a.vtt": text + cue.format(7, 8, "at dusk") + cue.format(8, 9, "um")})
    archive.replace("kill Kenny", "Kilkenny")
    archive.replace("um", "")
    assert exported(archive)["a.vtt"] == (
        "WEBVTT\n\n00:01.000 --> 00:00:04.000\nwe saw Kilkenny\n\nNOTE checked\n\n"
        + cue.format(7, 8, "at dusk")
    )


def test_an_emptied_segment_leaves_whispers_json(archive_of, exported):
    texts = " we saw kill", " Kenny", " at dusk"
    segments = [{"start": n, "end": n + 1, "text": text} for n, text in enumerate(texts)]
    archive = archive_of({"a.json": json.dumps({"segments": segments})})
    archive.replace("kill Kenny", "Kilkenny")
    left = json.loads(exported(archive)["a.json"])["segments"]
    assert [(s["end"], s["text"]) for s in left] == [(2, " we saw Kilkenny"), (3, " at dusk")]
