import gzip
import json
from pathlib import Path

import pytest

from sdr.errors import InputError
from sdr.transcripts.sources import Source
from sdr.transcripts.writing import (
    Replacement,
    apply_replacements,
    can_rewrite,
    rewrite_source,
    write_transcript,
)

SOURCE = Source(Path("show"), "show")
FIRST, SECOND = "00:00:01.000 --> 00:00:02.000", "00:00:03.000 --> 00:00:04.000"


@pytest.fixture
def rewrite(reading):
    def rewrite(content, *replacements):
        data = content.encode() if isinstance(content, str) else content
        result = reading(data)
        changes = {result.transcripts[0].recording: [Replacement(*r) for r in replacements]}
        written = rewrite_source(data, SOURCE, result.format, changes)
        return written.decode() if isinstance(content, str) else written

    return rewrite


@pytest.mark.parametrize(
    "name",
    [
        *("plain.txt", "captions.srt", "captions.vtt", "words.ctm", "words.nlp"),
        *("kaldi.txt", "segments.stm", "utterances.trn", "whisper.txt"),
    ],
)
@pytest.mark.parametrize(
    ("encoding", "line_end"), [("utf-8-sig", "\n"), ("utf-16", "\r\n"), ("cp1252", "\r")]
)
def test_only_the_replaced_word_differs(name, encoding, line_end, samples, rewrite):
    text = samples[name].decode().replace("\n", line_end)
    data = text.encode(encoding)
    assert rewrite(data) == data
    assert rewrite(data, (2, 1, "Genève")) == text.replace("Khartoum", "Genève").encode(encoding)


def test_gzip_stays_and_a_code_page_gives_way_when_it_must(rewrite):
    assert gzip.decompress(rewrite(gzip.compress(b"a rock"), (0, 2, "Iraq"))) == b"Iraq"
    assert rewrite(b"caf\xe9 wodge", (1, 1, "Łódź")) == "café Łódź".encode("utf-8-sig")


@pytest.mark.parametrize(
    ("before", "replacement", "after"),
    [
        ("in  a rock,\tnow", (1, 2, "Iraq,"), "in  Iraq,\tnow"),
        ("in a\r\n rock now\r\n", (1, 2, "Iraq"), "in Iraq\r\n now\r\n"),
        ("in a\nrock\nnow", (1, 2, "Iraq"), "in Iraq\n\nnow"),
        ("the warren\nrock", (1, 2, "war in Iraq"), "the war\nin Iraq"),
        ("in\na rock", (0, 3, "in Iraq"), "in\nIraq"),
    ],
)
def test_text_keeps_its_lines_and_spaces(before, replacement, after, rewrite):
    assert rewrite(before, replacement) == after


@pytest.mark.parametrize(
    ("before", "replacement", "after"),
    [
        ("<i>a</i> <b>ro</b>ck now", (0, 2, "Iraq"), "<i>Iraq</i><b></b> now"),
        ("Q&amp;A at tea", (1, 2, "AT&T <b>"), "Q&amp;A AT&amp;T &lt;b&gt;"),
        ("a\nrock\nnow", (0, 2, "Iraq"), "Iraq\nnow"),
        (f"a\n\n{SECOND}\nrock now", (0, 2, "Iraq"), f"Iraq\n\n{SECOND}\nnow"),
        (f"a rock\n\n{SECOND}\na rock\nnow", (0, 2, "Iraq"), f"Iraq\n\n{SECOND}\nIraq\nnow"),
    ],
    ids=["tags", "entities", "emptied line", "across cues", "rolling"],
)
def test_webvtt(before, replacement, after, rewrite):
    assert rewrite(f"WEBVTT\n\n{FIRST}\n{before}\n", replacement) == f"WEBVTT\n\n{FIRST}\n{after}\n"


def test_srt_is_escaped_only_where_it_would_be_misread(rewrite):
    srt = f"1\n{FIRST}\nx y\n"
    assert rewrite(srt, (0, 1, "AT&T"), (1, 1, "<i>")) == f"1\n{FIRST}\nAT&T &lt;i&gt;\n"


def test_ctm_rows_merge_and_split(rewrite):
    ctm = "s A 1.00 0.20 a 0.9\r\ns A 1.30 0.40 rock 0.8\r\ns\tA\t2.00\t0.50\tjpmorgan\t0.7"
    assert rewrite(ctm, (0, 2, "Iraq"), (2, 1, "JP Morgan")) == (
        "s A 1.00 0.70 Iraq 0.9\r\ns\tA\t2.00\t0.25\tJP\t0.7\r\ns\tA\t2.25\t0.25\tMorgan\t0.7"
    )


def test_nlp_rows_merge_and_split_with_their_punctuation(rewrite):
    header = "token|speaker|ts|endTs|punctuation|case|tags\n"
    nlp = header + "a|1|1.0|1.2||LC|\nrock|1|1.3|1.7|,|LC|\njpmorgan|2|2.0|3.0|.||[]\n"
    assert rewrite(nlp, (0, 2, "Iraq,"), (2, 1, "JP Morgan.")) == (
        header + "Iraq|1|1.0|1.7|,|UC|\nJP|2|2.0|2.5|||[]\nMorgan|2|2.5|3.0|.||[]\n"
    )


def test_whisper_json_is_corrected_in_each_place(samples, rewrite):
    whisper = json.loads(rewrite(samples["whisper.json"], (1, 2, "abroad")))
    assert whisper["text"] == " Talks abroad ended. José didn’t agree."
    assert whisper["segments"][0]["text"] == " Talks abroad ended."
    entry = {"word": " abroad", "start": 1.4, "end": 2.2, "probability": 0.8}
    assert whisper["segments"][0]["words"][1] == entry
    assert whisper["segments"][1] == json.loads(samples["whisper.json"])["segments"][1]
    whisperx = json.loads(rewrite(samples["whisperx.json"], (4, 1, "Jo Say")))
    assert [entry["word"] for entry in whisperx["word_segments"][4:6]] == ["Jo", "Say"]


def test_replacements_keep_times(samples, read):
    changes = [Replacement(4, 1, "Jo Say"), Replacement(1, 2, "abroad")]
    by_word = apply_replacements(read(samples["words.nlp"]), changes)
    assert by_word.words == ["Talks", "abroad", "ended.", "Jo", "Say", "didn’t", "agree."]
    assert by_word.starts.tolist() == [1, 1.4, 2.2, 4, 4.25, 4.5, 5]
    assert by_word.ends.tolist() == [1.4, 2.2, 3, 4.25, 4.5, 5, 6]
    assert by_word.speakers == list("1112222")
    by_cue = apply_replacements(read(samples["captions.srt"]), changes)
    assert by_cue.starts.tolist() == [1, 1, 1, 4, 4, 4, 4]


def test_overlapping_replacements_are_a_mistake(read):
    with pytest.raises(ValueError, match="overlaps"):
        apply_replacements(read("a b c"), [Replacement(0, 2, "x"), Replacement(1, 1, "y")])


def test_writing_in_another_format(samples, read):
    transcript = read(samples["words.nlp"])
    assert write_transcript(transcript, "text") == samples["plain.txt"]
    assert write_transcript(transcript, "srt").startswith(
        b"1\n00:00:01,000 --> 00:00:03,000\nTalks in Khartoum ended.\n\n2\n"
    )
    assert write_transcript(transcript, "vtt").startswith(
        b"WEBVTT\n\n00:00:01.000 --> 00:00:03.000\n<v 1>Talks in Khartoum ended.\n\n"
    )
    assert write_transcript(read(samples["captions.srt"]), "ctm").startswith(
        b"show A 1.000 0.500 Talks\nshow A 1.500 0.500 in\n"
    )


def test_times_are_not_invented_and_other_formats_are_refused(read):
    with pytest.raises(InputError, match="has no times"):
        write_transcript(read("war"), "srt")
    assert not can_rewrite("ttml")
    with pytest.raises(InputError, match="ttml cannot be written"):
        rewrite_source(b"<tt/>", SOURCE, "ttml", {})
