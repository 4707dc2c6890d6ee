import pytest

LAYOUTS = [
    "{name}  {short}  \n{text}\n\n",
    "{name} {short}\n{text}\n",
    "{name} - {short}\n{text}\n",
    "{name} ({short}):\n{text}\n\n",
    "{name} [{long}]: {text}\n",
    "{name}: [{long}] {text}\n",
    "{name}:    {short}    {text}\n",
    "{name} {long} {text}\n",
    "**{name}** ({short}): {text}\n",
    "[{name} {long}] {text}\n",
    "{name}\n{long}\n{text}\n\n",
    "{long} {name}\n{text}\n",
    "[{long}.000] - {name}\n{text}\n\n",
    "{long}:00 - {long}:20\n{name}\n{text}\n\n",
    "{long}.0 --> {long}.9\n{name}\n{text}\n",
    "[{long}] {name}: {text}\n",
    "({short}) [{name}] {text}\n",
    "{long}\t{name}\t{text}\n",
    "{long}\n\n{name}: {text}\n\n",
]
SAID = [
    (1, "Ann Lee", "Good evening."),
    (65, "Bo Lind", "We meet at 10:30"),
    (130, "Ann Lee", "Yes"),
]


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_name_and_a_time_at_each_turn(layout, turns):
    rows = [
        layout.format(
            name=name,
            text=text,
            short=f"{at // 60}:{at % 60:02}",
            long=f"00:{at // 60:02}:{at % 60:02}",
        )
        for at, name, text in SAID
    ]
    assert turns("".join(rows)) == SAID
    assert turns("".join(rows[:2])) == SAID[:2]
    assert turns("".join(rows).replace("\n", "\r\n").encode("utf-16")) == SAID


@pytest.mark.parametrize(
    "text",
    [
        "0:01\ngood evening\n1:05\nIraq\n",
        "0:01 good evening\n1:05 Iraq\n",
        "[00:01] good evening [01:05] Iraq",
        "[1.00s -> 2.00s] good evening\n[65.00s -> 66.00s] Iraq",
        "1.0\t2.0\tgood evening\n65.0\t66.0\tIraq",
    ],
)
def test_times_without_names(text, turns):
    assert turns(text) == [(1, None, "good evening"), (65, None, "Iraq")]


def test_a_turn_lasts_until_the_next(read):
    assert read("Ann  0:01\nwar\nin\n\nBo  0:09\nIraq").ends.tolist()[:2] == [9, 9]


def test_a_title_is_kept_and_a_service_note_is_not(turns):
    text = "Weekly talks\nLee, Ann started transcription\nLee, Ann   0:03\nSee\nJohn 3:16\n"
    assert turns(text + "bo's phone   0:09\nwar") == [
        (None, None, "Weekly talks"),
        (3, "Lee, Ann", "See John 3:16"),
        (9, "bo's phone", "war"),
    ]


@pytest.mark.parametrize(
    ("layout", "name"), [("{}  {}\n{}\n", "Room Two | Acme"), ("{} ({}): {}\n", "bo's phone")]
)
def test_an_odd_name_does_not_go_to_the_last_speaker(layout, name, turns):
    text = layout.format("Ann", "0:01", "war") + layout.format(name, "0:09", "Iraq")
    assert turns(text) == [(1, "Ann", "war"), (9, name, "Iraq")]


def test_a_time_alone_goes_on_in_brackets_and_is_nobody_without(turns):
    assert turns("Ann (00:01):\nwar\n(00:30)\nin\nBo (00:40):\nIraq")[1] == (30, "Ann", "in")
    assert turns("Ann  0:01\nwar\n0:30\nin\nBo  0:40\nIraq")[1] == (30, None, "in")


def test_times_of_day_count_from_the_first(turns, reading):
    text = "[Ann Lee] 23:59:50\nwar\n\n[Ann Lee] 23:59:55\nin\n\n[Bo] 00:00:10\nIraq\n" + (
        "\n[Bo] 00:00:12\nnow"
    )
    assert [start for start, *_ in turns(text)] == [0, 5, 20, 22]
    assert "times of day" in reading(text).notes[0]


def test_a_colon_after_a_time_loses_no_speech(turns):
    text = "[00:01] Ann: war\n[00:05] Question: why\n[00:09] Bo: Iraq"
    assert turns(text)[1] == (5, None, "Question: why")


@pytest.mark.parametrize(
    "prose",
    [
        "10:30 is when we met.\nThen we left.\n11:45 was lunch.\nIt was good.\nThe end.",
        "We read John (3:16) and Mark (4:12).\nJohn 3:16\nFor God so loved.",
        "The train leaves at 10:30\nand the next at 11:45",
        "9:30 am came\n10:30 am went",
    ],
)
def test_prose_with_times_in_it_is_prose(prose, read):
    assert read(prose).words == prose.split()
