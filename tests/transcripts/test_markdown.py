import datetime
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sdr.errors import InputError
from sdr.transcripts.metadata import Metadata
from sdr.transcripts.reading import own_metadata
from sdr.transcripts.sources import Source
from sdr.transcripts.writing import Replacement, rewrite_source

SAID = [("Una Pike", "High tide."), ("Ivo Marr", "Low tide."), ("Una Pike", "No tide.")]


@pytest.mark.parametrize(
    "layout",
    [
        "**{}:** {}\n",
        "**{}**: {}\n\n",
        "> __{}__: {}\n\n",
        "- *{}:* {}\n",
        "<b>{}:</b> {}<br>\n",
        "**{}**\n{}\n\n",
        "{}:\n\n{}\n\n",
        "### {}\n\n{}\n\n",
    ],
)
def test_speakers(layout, turns):
    text = "# Tides\n\n" + "".join(layout.format(*turn) for turn in SAID * 2)
    assert [turn[1:] for turn in turns(text, "a.md")] == [
        *SAID[:2],
        ("Una Pike", "No tide. High tide."),
        *SAID[1:],
    ]


@pytest.mark.parametrize(
    "text",
    [
        "**[00:05] Una:** High.\n\n**[01:10] Ivo:** Low.",
        "[00:05](https://example.org?t=5) **Una:** High.\n\n[01:10](#t) **Ivo:** Low.",
        "**Una** _(00:05)_\\\nHigh.\n\n![](a.png) **Ivo** _(01:10)_\\\nLow.",
        "---\ntitle: x\n---\n[0:05.0 --> 0:09.0] Una: High.\n[1:10.0 --> 1:12.0] Ivo: Low.",
        "|time|speaker|text|\n|:--|---|---|\n| 0:05 | **Una** | High. |\n| 1:10 | Ivo | Low. |",
    ],
)
def test_times(text, turns):
    assert turns(text, "a.md") == [(5, "Una", "High."), (70, "Ivo", "Low.")]


def test_marks_are_no_speech(spoken):
    text = (
        "## Part one {#one}\n<!-- check\nthis -->\nIt\\'s *really* a [fine day](http://a.test/(b))"
        " *laughs* for snake_case[^1] &amp; 2*3.\n\n***\n\n[^1]: A note.\n[b]: <data:image;AA>\n"
    )
    assert spoken(text, "a.md") == "It's really a fine day for snake_case & 2*3."


def test_a_chapter_is_no_speaker_and_ends_a_turn(turns):
    text = "## Opening (00:00)\nUNA: High.\n## Rough Seas (05:10)\nWho is this?\n## Notes\nA list."
    assert turns(text, "a.md") == [
        (0, "UNA", "High."),
        (310, None, "Who is this?"),
        (None, None, "A list."),
    ]


def test_a_bold_topic_is_no_speaker(turns):
    text = "**Weather:** It rained.\n\nAll day.\n\nAnd night.\n\nMore.\n\n**Sport:** None."
    assert {speaker for _, speaker, _ in turns(text, "a.md")} == {None}


@pytest.mark.parametrize(
    "header",
    [
        '---\ntitle: "Tides: a talk"\ndate: 1999-04-02T10:00:00Z\nspeakers:\n  - Una Pike\n'
        "audio: a/tides.mp3\n---\n",
        "---\ntitle: Tides: a talk\ndate: 2 Apr 1999\nspeaker: Una Pike\nmedia: a/tides.mp3\n---\n",
        '+++\ntitle = "Tides: a talk"\ndate = 1999-04-02\nspeakers = ["Una Pike"]\n'
        'media = "a/tides.mp3"\n+++\n',
        "# Tides: a talk\n\n**Date:** 1999-04-02\n**Speaker:** Una Pike\n**Source:** a/tides.mp3\n"
        "**Project:** Coast\n\n## Transcript\n",
    ],
)
def test_a_header_describes_the_recording(header, turns):
    text = header + "\nHigh tide.\n\nLow tide.\n\nNo tide.\n\nAudience: Why?\n\nWho knows."
    assert turns(text, "a.md") == [
        (None, "Una Pike", "High tide. Low tide. No tide."),
        (None, None, "Audience: Why? Who knows."),
    ]
    about = Metadata("Tides: a talk", datetime.date(1999, 4, 2), None, "a/tides.mp3", "Una Pike")
    assert own_metadata(text.replace("\n", "\r\n").encode(), Path("a.md")) == about


def test_of_several_speakers_only_a_label_tells(turns, reading):
    text = "---\nspeakers: [Una Pike, Ivo Marr]\ndate: 03/04/1999\n---\nSo.\n\nWell.\n\nIvo: Low."
    assert turns(text) == [(None, None, "So. Well."), (None, "Ivo", "Low.")]
    assert "'03/04/1999' in its header is unclear" in reading(text).notes[0]


def test_a_catalogue_overrules_a_header_and_a_new_header_the_old(archive_of, write):
    text = "---\ntitle: {}\ndate: {}\nmedia: https://example.org/a.mp3\n---\nHigh tide."
    table = write({"m.csv": "recording,title\na,Listed\n"}, "side") / "m.csv"
    archive = archive_of({"a.md": text.format("Own", "1999-04-02")}, metadata=table)
    archive.add(write({"a.md": text.format("Other", "2001-05-06")}, "transcripts-0"))
    about = archive.transcript("a")
    assert (about.title, about.date.year) == ("Listed", 2001)
    assert about.media == "https://example.org/a.mp3"


def test_an_export_changes_only_the_words(archive_of, exported):
    text = (
        "---\ntitle: talon\n---\n**Una:** To [**talon**](#a), talon\\'s port.\n\n**Ivo:** By car.\n"
    )
    notes = "To talon[[footnote]]1[[/footnote]] by sea.\n"
    archive = archive_of({"a.md": text, "b.txt": notes})
    archive.replace("talon", "Tallinn")
    archive.replace("car", "M*A*S*H")
    written = text.replace("*talon", "*Tallinn").replace(", talon", ", Tallinn")
    assert exported(archive) == {
        "a.md": written.replace("car", "M\\*A\\*S\\*H"),
        "b.txt": notes.replace("talon", "Tallinn"),
    }


PARTS = ["tide", "Una:", " ", " ", "\n", "\n\n", "**", "*", "_", "\\", "\\-", "# ", "> ", "---"]
PARTS += ["[", "](x)", "<b>", "&amp;", "00:00:05", "(1:05)", "[[note]]", "[[/note]]", "\u00a0"]


@settings(max_examples=400)
@given(st.lists(st.sampled_from(PARTS), max_size=14).map("".join), st.sampled_from([".md", ".txt"]))
def test_every_word_can_be_found_again_in_the_file(reading, text, suffix):
    try:
        result = reading(text, f"a{suffix}")
    except InputError as error:
        assert str(error).isprintable()
        return
    (transcript,) = result.transcripts
    tides = [Replacement(n, 1, "ebb") for n, word in enumerate(transcript.words) if word == "tide"]
    source, changes = Source(Path(f"a{suffix}"), "show"), {transcript.recording: tides}
    written = rewrite_source(text.encode(), source, result.format, changes).decode()
    assert (written.replace("ebb", "tide"), written.count("ebb")) == (text, len(tides))
