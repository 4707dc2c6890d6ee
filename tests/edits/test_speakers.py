"""A replaced name also changes where it labels a speaker."""

import json

import pytest

SEGMENT = {"start": 0, "end": 2, "text": " I row.", "speaker": "Ida Marsch"}
FILES = {
    "labels.txt": "TOM: Ms Marsch, do you row?\nIDA MARSCH: I do.\nTOM: Why?\nIDA MARSCH: Fun.\n",
    "voices.vtt": "WEBVTT\n\n00:01.000 --> 00:02.000\n<v.loud Ida Marsch>I row.</v>\n",
    "cues.srt": "1\n00:00:01,000 --> 00:00:02,000\n>> MARSCH: I row.\n\n",
    "turns.txt": "Ida Marsch  0:01\nI row.\n\nTom Roy  0:05\nWhy?\n\nIda Marsch  0:09\nFun.\n",
    "segments.stm": "segments A Marsch 0.0 2.0 i row\n",
    "whisper.json": json.dumps({"text": " I row.", "segments": [SEGMENT]}),
}


@pytest.fixture
def archive(archive_of):
    return archive_of(FILES)


def test_labels_change_in_every_format_and_come_back(archive, exported):
    before, report = exported(archive), archive.replace("Marsch", "Marsh")
    mended = {n: t.replace("Marsch", "Marsh").replace("MARSCH", "MARSH") for n, t in before.items()}
    assert exported(archive, changed=True) == mended
    assert "marsch" not in str(exported(archive, format="json")).lower()
    assert '"speaker":"Ida Marsh"' in "".join(exported(archive, format="bulk").values())
    assert archive.changes(report.run) == report.repairs and len(report.repairs) == 7
    hits = archive.search('row speaker:"Ida Marsh"', exact=True)
    assert {hit.speaker for hit in hits} == {"Ida Marsh"} and len(hits) == 3
    assert "IDA MARSH: Fun" in archive.search("why recording:labels").hits[0].after
    assert archive.transcript("turns").paragraphs[0].speaker == "Ida Marsh"
    archive.undo()
    assert exported(archive) == before


def test_a_label_follows_its_file_and_is_found_as_it_reads(archive_of, write, exported):
    archive = archive_of({"z.txt": "Other words."})
    archive.add(folder := write({"a.txt": FILES["labels.txt"]}))
    archive.replace("Ida Marsch", "Marsh")
    (folder / "a.txt").rename(folder / "b.txt")
    archive.add(folder)
    archive.replace("Marsh", "Ida van Marsh")
    assert exported(archive)["b.txt"].endswith("\nIDA VAN MARSH: Fun.\n")


def test_an_ordinary_word_renames_nobody(archive_of, exported):
    text = "SPEAKER 1: A speaker to cook with.\nCOOK: No.\nSPEAKER 1: Yes.\n"
    archive = archive_of({"a.txt": text})
    archive.replace("speaker", "Beaker")
    assert "COOK keeps that name" in archive.replace("cook", "look").notes[0]
    assert exported(archive)["a.txt"] == text.replace("speaker to cook", "Beaker to look")


def test_a_file_that_cannot_hold_the_name_says_so(archive, tmp_path):
    archive.replace("Marsch", "van Marsh", recording="segments")
    assert "cannot be put into this file" in archive.export(tmp_path / "out").warnings[0]
