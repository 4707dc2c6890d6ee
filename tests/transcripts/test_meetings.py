"""What Zoom, Meet and Teams save: no word goes to the wrong speaker or time."""

import pytest

ODD_NAMES = ["Ivo Marr - Quay Ltd", "Ivo | Dock Office", "ivo’s tablet", "+44 20 7946", "🌊 Ivo"]


@pytest.mark.parametrize("name", ODD_NAMES)
@pytest.mark.parametrize(
    "layout",
    [
        "[{name}] 15:30:{at:02}\n{text}\n\n",
        "{name}   0:{at:02}\n{text}\n\n",
        "{name} (00:{at:02}):\n{text}\n\n",
        "**{name}** 0:{at:02}  \n{text}\n\n",
        "15:30:{at:02} {name}: {text}\n",
        "[3:30:{at:02} PM] {name}: {text}\n",
        "[{name}] 2024-05-06 15:30:{at:02}\n{text}\n",
        "00:00:{at:02}\n\n{name}: {text}\n\n",
        "### 00:00:{at:02} {{#x}}\n\n**{name}:** {text}\n\n",
        "15:30:{at:02} --> 15:30:59\n{name}: {text}\n\n",
        "1\n00:00:{at:02},000 --> 00:00:59,000\n{name}: {text}\n\n",
        "{name}: {text} (00:{at:02})\n",
    ],
)
def test_an_account_may_be_called_anything(layout, name, turns):
    speakers = ["Una Pike", name, "Una Pike", name, "Una Pike"]
    said = [(9 * n, speaker, f"Tide {n} is in.") for n, speaker in enumerate(speakers)]
    assert turns("".join(layout.format(at=a, name=n, text=t) for a, n, t in said)) == said


MEET = """Dock call - Transcript
Attendees
Una Pike, Ivo Marr
Una Pike: Shall we begin?
Ivo Marr: 12:40
Una Pike: Then
00:05:00
we sail.
room 4 (north): Agreed.
Una Pike: Good.

{} 00:06:10

A machine made this,
and it may be wrong.
"""


@pytest.mark.parametrize("closing", ["Meeting ended after", "Mötet avslutades efter"])
def test_meets_frame_is_no_speech(closing, turns, read):
    assert turns(MEET.format(closing)) == [
        (0, "Una Pike", "Shall we begin?"),
        (0, "Ivo Marr", "12:40"),
        (0, "Una Pike", "Then"),
        (300, "Una Pike", "we sail."),
        (300, None, "room 4 (north): Agreed."),
        (300, "Una Pike", "Good."),
    ]
    transcript = read(MEET.format(closing))
    assert transcript.ends[transcript.speech][-1] == 370


def test_notes_above_the_transcript_are_left_out_with_a_warning(turns, reading):
    notes = "".join(f"Point {n}: the crane was discussed (00:0{n % 9}:10).\n" for n in range(400))
    text = notes + "00:00:00\nUna: Hello.\nIvo: Hi.\nUna: Bye.\nTranscription ended after 00:00:40"
    assert turns(text) == [(0, "Una", "Hello."), (0, "Ivo", "Hi."), (0, "Una", "Bye.")]
    assert "above line 401 was taken for notes" in reading(text).notes[0]


def test_teams_notices_are_no_speech_and_such_sentences_are(turns):
    text = (
        "Una Pike   0:02\nIvo left the meeting.\nivo@example.org joined the meeting\n"
        "He left the call\nMarr, Ivo left the meeting\nIvo Marr   0:08\nWe meet at 0:09\nsharp."
    )
    assert turns(text) == [
        (2, "Una Pike", "Ivo left the meeting. He left the call"),
        (8, "Ivo Marr", "We meet at 0:09 sharp."),
    ]


def test_a_copy_of_teams_window(turns):
    text = (
        "Search\nUP\n\nUna Pike\n0 minutes 4 seconds0:04\nUna Pike 0 minutes 4 seconds\n"
        "Wait 2 minutes\nUna Pike 1 minute\nRight.\nS2\nSpeaker 2\n"
        "1 hour 1 minute 1 second1:01:01\nSpeaker 2 1 hour 1 minute 1 second\nDone."
    )
    assert turns(text) == [
        (4, "Una Pike", "Wait 2 minutes"),
        (60, "Una Pike", "Right."),
        (3661, "Speaker 2", "Done."),
    ]


@pytest.mark.parametrize(
    ("times", "expected", "note"),
    [
        (["09:10:05", "09:10:04", "09:11:00"], [0, 0, 55], "times of day"),
        (["12:59:50", "12:59:55", "12:59:58", "01:00:10"], [0, 5, 8, 20], "times of day"),
        (["01:20:00", "01:20:30"], [4800, 4830], "taken as they stand"),
    ],
)
@pytest.mark.parametrize(("header", "row"), [("", "{} tide {}\n"), ("time,text\n", "{},tide {}\n")])
def test_times_of_day_without_names(header, row, times, expected, note, reading):
    result = reading(header + "".join(row.format(time, n) for n, time in enumerate(times)))
    assert result.transcripts[0].starts[::2].tolist() == expected
    assert note in result.notes[0]


def test_a_time_at_the_end_is_that_lines_own(turns, reading):
    assert turns("high tide [00:00:00]\nlow tide [00:06:10]") == [
        (0, None, "high tide"),
        (370, None, "low tide"),
    ]
    assert turns("a (0:00)\nb\nc (0:30)")[1] == (None, None, "b")
    wrapped = "so it began (0:04)\n\nand it\nwent on (1:10)\n"
    assert turns(wrapped) == [(4, None, "so it began"), (70, None, "and it went on")]
    assert "taken for that line's start" in reading(wrapped).notes[0]
    assert reading("so it began (9:04)\nand so (3:10)\nit ends (1:16)").format == "text"


@pytest.mark.parametrize("start", ["", "[00:00:01] "])
def test_the_footnotes_of_an_oral_history_are_no_speech(start, spoken):
    text = (
        f"{start}We met Pike[[footnote]]2[[/footnote]] at the mill.\n[[footnotes]]\n"
        "[[note]]A weaver [b. 1901],\nretired.[[link]]https://example.org[[/link]][[/note]]\n"
        "[[/footnotes]]"
    )
    assert spoken(text) == "We met Pike at the mill."
