"""What sdr cannot read, or not wholly, it says."""

import json

import pytest


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("{0}{25}war in\n{30}{60}Iraq", "MicroDVD"),
        ('File type = "ooTextFile"\nObject class = "TextGrid"', "Praat"),
        ("SPEAKER news 1 0.50 2.00 <NA> <NA> ann <NA> <NA>", "RTTM"),
        ("{'text': ' war in Iraq'}", "printed Python"),
        ("<div><p>a long sentence on the war in Iraq and on much else</p></div>", "HTML or XML"),
        ('<font color="red">war</font> a\n<font color="red">in</font> b', "HTML or XML"),
        ("war|00:00:01:00|00:00:02:00\nin|00:00:03:00|00:00:04:00", "times in an unknown layout"),
        ("94ae 94ae 9420 9420 9470 5461\nec6b 7320 e96e 20cb 942f", "hexadecimal"),
        ("0.00,2.50,war\n2.50,4.00,in", "without a header"),
    ],
)
def test_what_is_not_prose_is_refused_by_its_likely_format(text, kind, refusal, read):
    assert kind in refusal(text, "a.txt")
    assert read(text, input_format="text").words == text.split()


def test_a_catalogue_is_sent_to_its_option(refusal):
    assert "--metadata" in refusal('<?xml version="1.0"?><rss><channel/></rss>')


@pytest.mark.parametrize(
    ("content", "named"),
    [
        ("at,text\n0:01,war\n0:05,in", "column 'at' seems to hold times"),
        ("start,who,text\n1,Ann,war", "column 'who' seems to hold speakers"),
        ('[{"t0": 1, "text": "war"}, {"t0": 2, "text": "in"}]', "field 't0' seems to hold times"),
        ('{"segments": [{"start": 1, "talker": "A", "text": "war"}]}', "'segments.talker'"),
        ("so it began 00:00:05 with the war\nand went on 00:00:09 in Iraq", "on line 1"),
        ("the <b>war</b> in Iraq went on and on, said <i>he</i> to us", "holds markup"),
        ("Ann: war\nBo: in Iraq", "'Ann:', which was kept as speech"),
    ],
)
def test_what_was_not_used_is_named(content, named, reading):
    (note,) = reading(content, "a.csv" if "text\n" in content else "a").notes
    assert named in note


@pytest.mark.parametrize(
    "content",
    [
        json.dumps({"segments": [{"start": 1, "said": "war in Iraq"}]}),
        "WEBVTT\nwar in Iraq",
        "<tt><head><p>war in Iraq</p></head></tt>",
        "text,said\n,war in Iraq",
    ],
)
def test_a_file_with_text_is_not_called_empty(content, refusal):
    message = refusal(content, "a.csv").lower()
    assert "no speech was found" in message
    assert "empty" not in message and "remove" not in message
