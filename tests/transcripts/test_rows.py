import numpy as np
import pytest

from sdr.transcripts.lists import read_list


def test_ctm_recordings_channels_and_alternatives(reading):
    first, second = reading(
        "a A 0.0 0.5 yes -6.7\nb 1 0.0 0.5 hello 0.25 lex ann\na B * * <ALT_BEGIN>\n"
        "a B 1.0 0.5 um -2.0\na B * * <ALT>\na B 1.0 0.5 uh -3\na B * * <ALT_END>\n"
        "a B 2.0 0.5 no 0.5\n"
    ).transcripts
    assert np.array(first.words)[first.speech].tolist() == ["yes", "um", "no"]
    assert (len(first.words), first.speakers[:2]) == (7, ["A", "B"])
    assert np.isnan(first.confidences[0])
    assert (second.recording, second.speakers, second.confidences[0]) == ("b", ["ann"], 0.25)


def test_stm_counts_the_first_alternative_as_speech(spoken):
    stm = "a 1 ann 0.0 2.0 <o> i;tag { um / uh / @ } agree\n"
    assert spoken(stm + "a 1 gap 2.0 3.0 IGNORE_TIME_SEGMENT_IN_SCORING\n") == "i um agree"


def test_nlp_has_one_word_for_each_row(read):
    transcript = read("token|prepunctuation|punctuation\n5|$|,\n||.\n<unk>||,\nNew York||\n")
    assert transcript.words == ["$5,", ".", "<unk>,", "New York"]
    assert transcript.speech.tolist() == [True, True, False, True]


@pytest.mark.parametrize(
    "table",
    [
        'Start Time,End Time,Transcript\n1.5,3,"war, in\nIraq"\n',
        "sep=;\nEvening news;;\n\nstart;end;text\n;;\n1,5;3;war, in Iraq\n",
        'start,end,text\n1500,3000," war, in Iraq"\n',
        'text, start_ms, duration_ms\n"war, in Iraq", 1500, 1500\n',
        "start\tend\ttext\t\n00:00:01.5\t0:03\twar, in Iraq\t\n",
        '[{"offset": 9, "startTime": "1.5", "duration": 1.5, "Text": "war, in Iraq"}]',
    ],
)
def test_tables_as_people_save_them(table, read):
    transcript = read(table)
    assert transcript.words == ["war,", "in", "Iraq"]
    assert (transcript.starts[0], transcript.ends[0]) == (1.5, 3)


def test_whole_seconds_are_not_taken_for_milliseconds(read):
    assert read("start,end,text\n3600,3604,war in Iraq\n").starts[0] == 3600


def test_quotes_in_whisper_tsv_do_not_join_rows(read):
    transcript = read('start\tend\ttext\n0\t1000\t"We will\n1000\t2000\tgo," he said.\n')
    assert transcript.words == ['"We', "will", 'go,"', "he", "said."]
    assert transcript.starts.tolist() == [0, 0, 1, 1, 1]


def test_a_recording_column_divides_a_table(reading):
    result = reading("file,text\na.wav,one\nb.wav,two\na.wav,three\n")
    assert {t.recording: t.words for t in result.transcripts} == {
        "a": ["one", "three"],
        "b": ["two"],
    }


def test_a_cell_may_hold_a_whole_programme(read):
    assert len(read("text\n" + " ".join(map(str, range(40_000))), "a.csv").words) == 40_000


@pytest.mark.parametrize(
    ("start", "end", "seconds"),
    [
        ("00:00:01:12", "00:00:02:24", 1.48),
        ("00:00:01:12", "00:00:02:29", 1.4),
        ("00;10;00;00", "00;10;01;00", 600),
    ],
)
def test_frame_timecodes(start, end, seconds, turns):
    table = f'"Speaker Name","Start Time","End Time","Text"\nAnn,{start},{end},war\n'
    assert turns(table) == [(seconds, "Ann", "war")]


@pytest.mark.parametrize(
    ("text", "entries"),
    [
        ('term,note\nTartu,"a town\n# in the ""south""\nof Estonia"\nNarva,\n', ["Tartu", "Narva"]),
        ('note;query\n"one\ntwo";Tartu\n;"Lake\nPeipus"\n', ["Tartu", "Lake Peipus"]),
        ('term\n"Tartu\nNarva\n"Lake Peipus"\n', ["Tartu", "Narva", "Lake Peipus"]),
    ],
)
def test_a_cell_of_a_list_may_hold_lines_and_a_stray_quote_swallows_none(write, text, entries):
    assert read_list(write({"terms.csv": text}) / "terms.csv") == entries


@pytest.mark.parametrize("times", [("00:10:00", "01:40:00"), ("10m", "1h 40m"), ("600s", "6000s")])
def test_times_with_a_unit_are_never_milliseconds(times, read):
    rows = "".join(f"{time},tide\n" for time in times)
    records = "\n".join(f'{{"time": "{time}", "text": "tide"}}' for time in times)
    for text in f"time,text\n{rows}", records:
        assert read(text).starts.tolist() == [600, 6000]


def test_a_guess_at_milliseconds_from_starts_alone_is_reported(reading):
    assert "taken for milliseconds" in reading("time,text\n600,high\n6000,low").notes[0]
    assert reading("start_seconds,text\n600,high\n6000,low").transcripts[0].starts[1] == 6000
