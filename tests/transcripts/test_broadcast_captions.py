import gzip

import pytest

LOAD, SHOW, ERASE, ROLL_UP, RETURN, ROW = 0x9420, 0x942F, 0x942C, 0x9425, 0x94AD, 0x9470
EVENTS = "[Events]\nFormat: Layer, Start, End, Name, Text\n"


def test_scc_pop_on_captions_begin_when_shown_and_end_when_erased(scc, read):
    transcript = read(
        scc(
            ("00:00:01;00", LOAD, ROW, "war in", 0x9450, "Iraq"),
            ("00:00:03;00", SHOW),
            ("00:00:05;00", ERASE),
        )
    )
    assert transcript.words == ["war", "in", "Iraq"]
    assert (transcript.starts[0], transcript.ends[2]) == pytest.approx((3, 5), abs=0.01)


@pytest.mark.parametrize(("line_end", "encoding"), [("\r\n", "utf-16"), ("\r", "utf-8-sig")])
def test_scc_roll_up_gives_each_word_once(scc, turns, line_end, encoding):
    text = scc(
        ("00:00:01;00", ROLL_UP, RETURN, ROW, ">> ANN: WAR IN"),
        ("00:00:03;00", ROLL_UP, RETURN, ROW, "IRAQ"),
    )
    saved = text.replace("\t", "  ").replace("\n", line_end).encode(encoding)
    assert turns(saved) == [(1.2, "ANN", "WAR IN"), (3.2, "ANN", "IRAQ")]


def test_scc_backspace_accents_italics_and_the_second_channel(scc, reading):
    umlaut, italics, backspace = 0x1225, 0x91AE, 0x94A1
    line = "00:00:01;00", LOAD, "Zu", umlaut, "richx", backspace, italics, "caf\\", SHOW
    result = reading(scc(line, ("00:00:05;00", 0x1C20, "hola", 0x1C2F)))
    assert result.transcripts[0].words == ["Zürich", "café"]
    assert "CC2" in result.notes[0]


@pytest.mark.parametrize(("timecode", "seconds"), [("00:50:00;00", 3000), ("00:50:00:00", 3003)])
def test_scc_counts_frames(scc, read, timecode, seconds):
    assert read(scc((timecode, "war"))).starts[0] == pytest.approx(seconds, abs=0.01)


def test_timecodes_from_hour_one_are_counted_from_there_with_a_warning(scc, reading):
    table = "In,Out,Text\n01:00:05:00,01:00:06:00,war\n"
    for result in reading(scc(("01:00:05:00", "war"))), reading(table):
        assert result.transcripts[0].starts[0] == pytest.approx(5, abs=0.01)
        assert "01:00:00:00" in result.notes[0]


def test_stl_joins_blocks_and_leaves_out_comments(stl, turns, reading):
    data = stl(
        (1, b"\x0d\x0b\x0bTalks in\x0a\x0a\x8a\x8a\x03Khar", 0),
        (1, b"toum"),
        (2, b"check this", 0xFF, True),
        (2, b"private", 0xFE),
        (2, b"\x80Jos\xc2e\x81."),
    )
    assert turns(data) == [(1, None, "Talks in Khartoum"), (2, None, "José.")]
    assert (reading(gzip.compress(data)).format, reading(data).notes) == ("stl", [])
    assert turns(stl((1, "Война".encode("iso8859_5")), table=b"01")) == [(1, None, "Война")]


def test_substation_in_any_order_with_layers_and_drawings(turns):
    assert turns(
        EVENTS
        + "Dialogue: 0,0:00:05.00,0:00:06.00,Bo,{\\k20}I{\\k30}raq, now\n"
        + "Dialogue: 0,0:00:01.00,0:00:02.00,Ann,{\\blur3}war\\hin\n"
        + "Dialogue: 0,0:00:01.00,0:00:02.00,,{\\p1}m 0 0 l 9 9{\\p0}\n"
        + "Dialogue: 1,0:00:01.00,0:00:02.00,Ann,war\\nin\n"
    ) == [(1, "Ann", "war in"), (5, "Bo", "Iraq, now")]


def test_sami_reads_one_language_and_says_so(reading):
    result = reading(
        "<sami><sync start=1000><p class=FRCC>guerre<p class=ENCC>war &amp; <!-- no --> peace"
        "<sync start=2500><p class=FRCC>&nbsp;<p class=ENCC>&nbsp;</sami>"
    )
    (transcript,) = result.transcripts
    assert (transcript.words, transcript.ends[0]) == (["war", "&", "peace"], 2.5)
    assert "'frcc'" in result.notes[0]


def test_subviewer(turns):
    text = "[INFORMATION]\n[TITLE]News\n[SUBTITLE]\n00:00:01.50,00:00:03.00\nwar[br]in\n"
    assert turns(text) == [(1.5, None, "war in")]


@pytest.mark.parametrize(("start", "seconds"), [("10:00:00:00", 5.4), ("09:59:00:00", 65.4)])
def test_ebu_tt_counts_from_the_start_of_the_programme(start, seconds, turns):
    assert turns(
        '<tt timeBase="smpte" frameRate="25"><head><metadata><m:documentStartOfProgramme>'
        f"{start}</m:documentStartOfProgramme></metadata></head>"
        '<body><p begin="10:00:05:10" end="10:00:08:00">war</p></body></tt>'
    ) == [(seconds, None, "war")]


def test_damage_is_named(scc, stl, refusal):
    assert "line 3: cannot read" in refusal(scc(("00:00:01;00", "war")).replace("77", "7x"))
    assert "cut off in block 2" in refusal(stl((1, b"war"), (2, b"in"))[:-5])
    assert "not EBU STL" in refusal("solid cube", "a.stl")
    assert "line 3: a Dialogue line with 2" in refusal(EVENTS + "Dialogue: 0,0:00:01.00")
    assert "line 2: cannot read the time" in refusal("<SAMI>\n<SYNC Start=soon>war")
    assert "line 4: cannot read" in refusal("0:00:01.000,0:00:02.000\nwar\n\n0:00:03.000,0:0\nin")


def test_stl_text_ends_at_the_first_unused_space(stl, spoken):
    blocks = (1, b"High \x8fstale", 0), (1, b"tide\x8f\x8fwords"), (4, b"\x8fEbb")
    assert spoken(stl(*blocks)) == "High tide Ebb"
