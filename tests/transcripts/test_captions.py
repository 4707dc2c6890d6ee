import pytest

FIRST, SECOND = "00:00:01,000 --> 00:00:02,500", "00:00:03,000 --> 00:00:04,000"


@pytest.mark.parametrize(
    "srt",
    [
        pytest.param(f"1\n{FIRST}\n\nwar in\n\n2\n{SECOND}\n\nIraq\n", id="blank after times"),
        pytest.param(f"{FIRST}\nwar in\n\n{SECOND}\nIraq\n", id="no numbers"),
        pytest.param(f"1\n{FIRST}\nwar in\n\n{SECOND}\nIraq\n", id="one number missing"),
        pytest.param(f"7\n{FIRST}\nwar in\n\n3\n{SECOND}\nIraq\n", id="numbers out of order"),
        pytest.param(f"1\n{FIRST}\nwar in\n2\n{SECOND}\nIraq", id="no blank lines"),
        pytest.param(f"1\n\n{FIRST}\n\nwar in\n\n\n\n2\n\n{SECOND}\n\nIraq", id="double spaced"),
        pytest.param(f"1\n{FIRST}\n\n2\n{FIRST}\nwar in\n\n3\n{SECOND}\nIraq", id="empty cue"),
        pytest.param("0:00:01.0-->0:00:02.5\nwar in\n\n0:03 --> 0:04\nIraq", id="short times"),
        pytest.param(f"{FIRST}\nwar in\n\n{SECOND}\nIraq".replace(" ", "\xa0"), id="web spaces"),
        pytest.param(f"1\n{FIRST} X1:4 X2:9\nwar\nin\n\n2\n{SECOND}\nIraq", id="position"),
        pytest.param(
            f'1\n{FIRST}\n{{\\an8}}<font color="red">war</font><br>in\n\n2\n{SECOND}\n<B>I</B>raq',
            id="styling",
        ),
    ],
)
def test_untidy_srt_reads_like_the_clean_file(srt, read):
    transcript = read(srt)
    assert transcript.words == ["war", "in", "Iraq"]
    assert transcript.starts.tolist() == [1, 1, 3]
    assert transcript.ends.tolist() == [2.5, 2.5, 4]


def test_a_spoken_number_is_not_a_cue_number(read):
    srt = f"1\n{FIRST}\n2\n\n2\n{SECOND}\nin\n1969\n\n3\n{SECOND}\n4\n"
    assert read(srt).words == ["2", "in", "1969", "4"]


def test_only_cue_text_is_speech(read):
    transcript = read(
        "WEBVTT - news\nKind: captions\n\nSTYLE\n::cue { color: red }\n\nREGION\nid:top\n\n"
        "intro\n00:01.000 --> 00:02.000 line:0 align:start\n"
        "<v.loud Ann Lee>R&amp;D&nbsp;is <c.red>up</c></v> <v Bo>&lt;unk&gt; it&#39;s\n\n"
        "NOTE\ntwo lines\nof comment\n\nNOTE one line\n\n"
        "last cue\n01:00:03.000 --> 01:00:04.000\nNOTE <ruby>that<rt>zat</rt></ruby> 1 < 2\n"
    )
    assert transcript.words == ["R&D", "is", "up", "<unk>", "it's", "NOTE", "that", "1", "<", "2"]
    assert transcript.speakers[2:6] == ["Ann Lee", "Bo", "Bo", None]
    assert transcript.starts[-1] == 3603


def test_word_time_tags_time_the_words(read):
    transcript = read(
        "WEBVTT\n\n00:01.000 --> 00:04.000\nwar<00:01.500><c> in</c> <00:02.000>I<00:02.200>raq\n"
    )
    assert transcript.words == ["war", "in", "Iraq"]
    assert transcript.starts.tolist() == [1, 1.5, 2]
    assert transcript.ends.tolist() == [1.5, 2, 4]


def test_youtube_rolling_captions_give_each_word_once(read):
    transcript = read(
        "WEBVTT\n\n00:01.000 --> 00:02.000\n \nwar<00:01.500><c> in</c>\n\n"
        "00:02.000 --> 00:02.010\nwar in\n \n\n"
        "00:02.010 --> 00:03.000\nwar in\nwar<00:02.500><c> in</c>\n\n"
        "00:03.000 --> 00:03.010\nwar in\n \n\n"
        "00:03.010 --> 00:04.000\nwar in\nIraq\n"
    )
    assert transcript.words == ["war", "in", "war", "in", "Iraq"]
    assert transcript.starts.tolist() == [1, 1.5, 2.01, 2.5, 3.01]


@pytest.mark.parametrize(
    "cues",
    [
        ["a", "a\nb", "a\nb\nc", "b\nc\nd"],
        ["<u>a</u> b", "a <u>b</u>", "<u>c</u> d", "c d", "c <u>d</u>"],
    ],
    ids=["roll-up", "highlighted words"],
)
def test_other_rolling_captions(cues, read):
    srt = "".join(f"00:0{i},000 --> 00:0{i + 1},000\n{cue}\n\n" for i, cue in enumerate(cues))
    assert read(srt).words == ["a", "b", "c", "d"]


def test_a_cue_said_twice_is_kept_twice(spoken):
    assert spoken(f"{FIRST}\nThank\nyou.\n\n{SECOND}\nThank\nyou.\n") == "Thank you. Thank you."


@pytest.mark.parametrize("times", ["00:00:03,000 --> 00:00:xx", "00:00:03,000 00:00:04,000"])
def test_broken_times_are_named_with_their_line(times, refusal):
    message = refusal(f"1\n{FIRST}\nwar\n\n2\n{times}\nin\n", "a.srt")
    assert message.startswith(f"a.srt, line 6: cannot read the cue times '{times}'")


@pytest.mark.parametrize(
    ("rates", "begin", "seconds"),
    [
        ("", "1.5m", 90),
        ("", "00:00:01:15", 1.5),
        ('ttp:frameRate="25"', "50f", 2),
        ('ttp:frameRate="30" ttp:frameRateMultiplier="1000 1001"', "30f", 1.001),
        ('ttp:tickRate="10000000"', "25000000t", 2.5),
    ],
)
def test_ttml_time_expressions(rates, begin, seconds, read):
    ttml = f'<tt:tt {rates}><tt:body><tt:p begin="{begin}">war</tt:p></tt:body></tt:tt>'
    assert read(ttml).starts[0] == pytest.approx(seconds)


def test_ttml_times_count_from_the_parent_or_in_a_sequence_from_the_last(read):
    transcript = read(
        '<tt><body><div begin="10s" timeContainer="seq"><p dur="2s">war&nbsp;&amp;</p>'
        '<p dur="3s">in <span begin="1s">Iraq</span></p></div></body></tt>'
    )
    assert transcript.words == ["war", "&", "in", "Iraq"]
    assert transcript.starts.tolist() == [10, 10, 12, 13]
    assert transcript.ends.tolist() == [12, 12, 15, 15]
