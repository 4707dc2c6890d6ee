import pytest


@pytest.mark.parametrize(
    ("text", "speech"),
    [
        (">> WAR IN [MUSIC PLAYING] IRAQ >>> ♪ NOW ♪", "WAR IN IRAQ NOW"),
        ("war <unk> in <inaudible>, {breath} *laughs* Iraq", "war in Iraq"),
        ("(door slams)\nwar ( bell rings ) in (laughter) Iraq", "war in Iraq"),
        ("the cartel (OPEC) met", "the cartel (OPEC) met"),
        ("a [ b c", "a [ b c"),
        ("MAN 2: war\n[SPEAKER_01]: in\nSpeaker 3: Iraq", "war in Iraq"),
        ("Ann Lee: war\nAnn Lee: in Iraq", "war in Iraq"),
        ("Breaking News: war\nhe told NATO: no", "Breaking News: war he told NATO: no"),
        (">> ANN: WAR\nHE SAID: NO", "WAR HE SAID: NO"),
        ("Война в Ираке 伊拉克战争", "Война в Ираке 伊拉克战争"),
    ],
)
def test_annotations_stay_source_words_but_are_not_speech(text, speech, read, spoken):
    assert read(text).words == text.split()
    assert spoken(text) == speech


def test_a_label_names_the_speaker_until_the_next_turn(read):
    assert read("ANN: war\nin\n>> Iraq").speakers == ["ANN", "ANN", "ANN", None, None]


@pytest.mark.parametrize("separator", ["\n", " "])
def test_a_loop_counts_once_and_is_reported(separator, reading, spoken):
    text = "Hello. " + f"Thanks for watching.{separator}" * 30 + "Goodbye."
    assert spoken(text) == "Hello. Thanks for watching. Goodbye."
    result = reading(text)
    assert len(result.transcripts[0].words) == 92
    assert len(result.notes) == 1
    assert "at word 4. 87 repeated words" in result.notes[0]


@pytest.mark.parametrize(
    "text", ["no, " * 6 + "he said", "we shall fight them on the beaches " * 3]
)
def test_ordinary_repetition_is_speech(text, spoken):
    assert spoken(text) == text.strip()


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        (
            ["narrator: WAR.", "THE TALKS COVERED:", "narrator: OIL."],
            [("narrator", "WAR. THE TALKS COVERED: OIL.")],
        ),
        (
            ["Ann Lee: a", "Bo (he/him): b", "Ann Lee: c", "Cy Marsh: d", "ed's iPad: e"],
            [
                ("Ann Lee", "a"),
                ("Bo (he/him)", "b"),
                ("Ann Lee", "c"),
                ("Cy Marsh", "d"),
                (None, "ed's iPad: e"),
            ],
        ),
        (
            ["ANN: a", "b", "c", "d", "Gil: e", "f"],
            [("ANN", "a b c d"), (None, "Gil: e f")],
        ),
        (["Question: a", "b", "Question: c"], [(None, "Question: a b Question: c")]),
        (["so", "Sudan: a", "b", "c", "Sudan: d"], [(None, "so Sudan: a b c Sudan: d")]),
        (["BREAKING NEWS: war", "NATO:"], [(None, "BREAKING NEWS: war NATO:")]),
        (["Dr. Lee: a. MAN: b", "Dr. Lee: c"], [("Dr. Lee", "a."), ("MAN", "b"), ("Dr. Lee", "c")]),
        (["ANN: a.", "- b."], [("ANN", "a."), (None, "- b.")]),
        (["(speaker 0) a", "[SPEAKER_01] b"], [("speaker 0", "a"), ("SPEAKER_01", "b")]),
    ],
)
def test_no_speech_is_lost_to_a_label_and_no_speaker_is_wrong(lines, expected, turns):
    assert [turn[1:] for turn in turns("\n".join(lines))] == expected
