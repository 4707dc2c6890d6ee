import json

import numpy as np
import pytest


def timed(transcript):
    return list(zip(transcript.words, transcript.starts, transcript.ends, strict=True))


def test_whisperx_numbers_lie_between_their_neighbours(read):
    words = [
        {"word": "19"},
        {"word": "of", "start": 1.5, "end": 2.0, "score": 0.5},
        {"word": "2024"},
        {"word": "left", "start": 3.0, "end": 3.5, "score": 0.5},
        {"word": "5"},
    ]
    segments = [
        {"start": 1, "end": 4, "text": "19 of 2024 left 5", "words": words},
        {"start": 5, "end": 6, "text": "no words", "words": []},
        {"start": 6, "end": 7, "text": ""},
    ]
    transcript = read(json.dumps({"segments": segments}))
    assert transcript.starts.tolist() == [1, 1.5, 2, 3, 3.5, 5, 5]
    assert transcript.ends.tolist() == [1.5, 2, 3, 3.5, 4, 6, 6]
    assert np.isnan(transcript.confidences[2])


def test_whisper_parts_of_a_word_are_one_source_word(read):
    words = [
        {"word": " COVID", "start": 1, "end": 2},
        {"word": "-19", "start": 2, "end": 3},
        {"word": " spread", "start": 3, "end": 4},
    ]
    transcript = read(json.dumps({"segments": [{"text": " COVID-19 spread", "words": words}]}))
    assert timed(transcript) == [("COVID-19", 1, 3), ("spread", 3, 4)]


def test_whisper_api_words_without_segments(read):
    words = [{"word": "Good", "start": 0, "end": 1}, {"word": "evening", "start": 1, "end": 2}]
    transcript = read(json.dumps({"text": "Good evening.", "words": words}))
    assert timed(transcript) == [("Good", 0, 1), ("evening.", 1, 2)]


def test_whisper_cpp_segments_that_split_a_word(read):
    parts = [
        {"text": text, "offsets": {"from": i * 1000, "to": i * 1000 + 1000}}
        for i, text in enumerate([" talks", " in", " Khar", "toum", "."])
    ]
    assert timed(read(json.dumps({"transcription": parts})))[2:] == [("Khartoum.", 2, 4)]


def test_whisper_cpp_token_that_ends_inside_a_character(read):
    data = b'{"systeminfo": "", "transcription": [{"text": " caf\xc3\xa9", "tokens": [%s]}]}'
    assert read(data % b'{"text": " caf\xc3"}, {"text": "\xa9"}').words == ["café"]


def test_google_results_that_each_repeat_all_before(read):
    words = [
        {"word": "yes", "start_time": {}, "end_time": {"nanos": 500000000}, "speaker_tag": 1},
        {"word": "yes", "start_time": {"seconds": "2"}, "end_time": "3s", "speaker_tag": 2},
    ]
    results = [{"alternatives": [{"transcript": "yes", "words": words[:n]}]} for n in (1, 2)]
    transcript = read(json.dumps({"response": {"results": results}}))
    assert timed(transcript) == [("yes", 0, 0.5), ("yes", 2, 3)]


def test_google_version_2_repeats_nothing(read):
    words = [
        {"word": "yes", "endOffset": "1s", "speakerLabel": "1"},
        {"word": "yes", "startOffset": "2s", "endOffset": "3s", "speakerLabel": "2"},
    ]
    results = [{"alternatives": [{"transcript": "yes", "words": [word]}]} for word in words]
    assert timed(read(json.dumps({"results": results}))) == [("yes", 0, 1), ("yes", 2, 3)]


def test_azure_fast_transcription_with_digits_for_spoken_numbers(read):
    words = [
        {"text": text, "offsetMilliseconds": i * 1000, "durationMilliseconds": 1000}
        for i, text in enumerate(["about", "twenty", "five", "people"])
    ]
    phrases = [{"text": "About 25 people.", "words": words}]
    transcript = read(json.dumps({"combinedPhrases": [], "phrases": phrases}))
    assert transcript.words == ["About", "25", "people."]
    assert transcript.starts.tolist() == [0, 1, 3]


def test_speechmatics_opening_marks_join_the_next_word(read):
    results = [
        {"type": "punctuation", "attaches_to": "next", "alternatives": [{"content": "¿"}]},
        {"start_time": 1, "end_time": 2, "alternatives": [{"content": "Qué", "speaker": "UU"}]},
        {"type": "punctuation", "alternatives": [{"content": "?"}]},
    ]
    transcript = read(json.dumps({"results": results}))
    assert (timed(transcript), transcript.speakers) == ([("¿Qué?", 1, 2)], [None])


def test_channels_are_kept_apart_so_that_phrases_hold(read):
    def item(text, start):
        return {"start_time": start, "end_time": start + 1, "alternatives": [{"content": text}]}

    left, right = [item("good", 0), item("evening", 2)], [item("hello", 1)]
    channels = [{"channel_label": "ch_0", "items": left}, {"channel_label": "ch_1", "items": right}]
    results = {"items": [left[0], *right, left[1]], "channel_labels": {"channels": channels}}
    transcript = read(json.dumps({"results": results}))
    assert transcript.words == ["good", "evening", "hello"]
    assert transcript.speakers == ["ch_0", "ch_0", "ch_1"]


def test_a_speaker_number_with_a_point_is_the_same_speaker(read):
    assert read('{"text": "yes", "speaker": 1.0}').speakers == ["1"]


def test_half_a_surrogate_pair_can_still_be_stored(read):
    assert read('{"text": "a\\ud83d b"}').words == ["a\ufffd", "b"]


def word(text, start, **more):
    return {"word": text, "text": text, "start": start, "end": start + 0.5, **more}


def google_side(channel, *words):
    listed = [{"word": w, "startTime": f"{at}s", "endTime": f"{at + 0.5}s"} for w, at in words]
    return {"channelTag": channel, "alternatives": [{"words": listed}]}


LEFT, RIGHT = [("where", 1), ("thanks", 20)], [("here", 10)]
SIDES = list(enumerate([LEFT, RIGHT], 1))
IN_TURN = [(channel, text, at) for channel, side in SIDES for text, at in side]
CHANNELS = {
    "aws": {
        "results": {
            "items": [
                {
                    "channel_label": c,
                    "start_time": at,
                    "end_time": at + 1,
                    "alternatives": [{"content": w}],
                }
                for c, w, at in IN_TURN
            ]
        }
    },
    "deepgram": {
        "results": {
            "channels": [
                {"alternatives": [{"words": [word(*w) for w in side]}]} for _, side in SIDES
            ]
        }
    },
    "google": {"results": [google_side(channel, *side) for channel, side in SIDES]},
    "azure": {
        "recognizedPhrases": [
            {"channel": c, "offset": f"PT{at}S", "duration": "PT1S", "nBest": [{"display": w}]}
            for c, w, at in IN_TURN
        ]
    },
    "elevenlabs": {
        "transcripts": [{"words": [word(*w, type="word") for w in side]} for _, side in SIDES]
    },
    "assemblyai": {
        "words": [word(w, at * 1000, channel=c, end=at * 1000 + 500) for c, w, at in IN_TURN]
    },
    "speechmatics": {
        "results": [
            {"channel": c, "start_time": at, "end_time": at + 1, "alternatives": [{"content": w}]}
            for c, w, at in IN_TURN
        ]
    },
}


@pytest.mark.parametrize("format", CHANNELS)
def test_channels_take_turns(format, turns, reading):
    first, second, third = turns(json.dumps(CHANNELS[format]))
    assert [turn[::2] for turn in (first, second, third)] == [
        (1, "where"),
        (10, "here"),
        (20, "thanks"),
    ]
    assert first[1] == third[1] != second[1]
    assert reading(json.dumps(CHANNELS[format])).format == format


def test_mono_saved_as_stereo_counts_once(turns):
    results = [google_side(channel, *RIGHT) for channel in (1, 2)]
    assert turns(json.dumps({"results": results})) == [(10, None, "here")]


SEGMENT = {"start": 61, "end": 62, "speaker": "A", "text": "war"}
IN_MILLISECONDS = SEGMENT | {"start": 61_000, "end": 62_000}
CHUNK = {"timestamp": [61, None], "text": " war"}
IBM = {"results": [{"final": True, "alternatives": [{"timestamps": [["war", 61, 62]]}]}]}
IBM_LABELS = {"speaker_labels": [{"from": 61, "to": 62, "speaker": "A"}]}
LIVE = {"channel": {"alternatives": [{"words": [word("war", 61, speaker="A")]}]}}


@pytest.mark.parametrize(
    "value",
    [
        [IN_MILLISECONDS],
        {"segments": [IN_MILLISECONDS]},
        {"id": "x", "sentences": [IN_MILLISECONDS]},
        {"status": "done", "output": {"segments": [SEGMENT]}},
        {"result": {"transcription": {"utterances": [SEGMENT]}}},
        {"text": "war", "entities": [{"text": "x"}], "utterances": [SEGMENT]},
        {"segments": [{"startTime": "1:01", "speaker_id": "A", "text": "war"}]},
        {"segments": [{"start_ms": 61_000, "speaker": {"name": "A"}, "content": "war"}]},
        {"text": " war", "chunks": [CHUNK], "speakers": [CHUNK | {"speaker": "A"}]},
        [CHUNK | {"speaker": "A"}],
        {"id": "job", "results": [IBM | IBM_LABELS]},
        [
            {"results": [{"final": False, "alternatives": [{"transcript": "wore"}]}]},
            IBM,
            IBM_LABELS,
        ],
        [LIVE | {"is_final": False}, LIVE | {"is_final": True}, {"type": "Metadata"}],
        {"Transcript": [{"Content": "war", "BeginOffsetMillis": 61_000, "ParticipantRole": "A"}]},
        {
            "SpeakerId": "A",
            "NBest": [{"Display": "war", "Words": [{"Word": "war", "Offset": 61e7}]}],
        },
        {"pred_text": "war", "offset": 60, "speaker": "A", "word": [word("war", 1)]},
        {"monologues": [{"speaker_name": "A", "elements": [{"value": "war", "timestamp": 61}]}]},
        {
            "words": [
                word("war", 61, type="word", speaker_id="A"),
                word("(a bell)", 62, type="audio_event"),
            ]
        },
    ],
)
def test_options_and_wrappers_keep_time_and_speaker(value, turns, reading):
    assert turns(json.dumps(value)) == [(61, "A", "war")]
    assert reading(json.dumps(value)).notes == []


def test_google_without_word_times_uses_the_ends_of_results(read):
    results = [
        {"alternatives": [{"transcript": "war"}], "resultEndTime": end} for end in ("4s", "9s")
    ]
    assert timed(read(json.dumps({"results": results}))) == [("war", 0, 4), ("war", 4, 9)]


def test_a_google_batch_holds_a_recording_for_each_file(reading, refusal):
    file = {"inlineResult": {"transcript": {"results": [google_side(1, *RIGHT)]}}}
    batch = {"done": True, "response": {"results": {"gs://b/a.wav": file, "gs://b/c.wav": file}}}
    assert [each.recording for each in reading(json.dumps(batch)).transcripts] == ["a", "c"]
    elsewhere = {"results": {"gs://b/a.wav": {"uri": "gs://b/a.json"}}}
    assert "Cloud Storage" in refusal(json.dumps(elsewhere))


def test_whisper_cpp_with_more_pieces_than_words(read):
    parts = [{"text": text, "offsets": {}} for text in [" cor", "mor", "ant", "."]]
    assert read(json.dumps({"transcription": parts})).words == ["cormorant."]


def test_hugging_face_times_that_start_again(read):
    chunks = [{"timestamp": times, "text": " a b"} for times in ([0, 28], [0, 5], [5, 9])]
    assert read(json.dumps({"chunks": chunks})).starts.tolist()[::2] == [0, 28, 33]


@pytest.mark.parametrize("kind", ["Token", "Sentence"])
@pytest.mark.parametrize("has_text", [True, False])
def test_mmif_aligned_by_sentence_or_without_its_text(kind, has_text, turns):
    parts = {
        kind: {"id": "a", "text": "war"},
        "TimeFrame": {"id": "b", "start": 61, "end": 62, "timeUnit": "seconds"},
        "Alignment": {"id": "c", "source": "v:a", "target": "b"},
    } | ({"TextDocument": {"id": "d", "text": {"@value": "war"}}} if has_text else {})
    view = {"id": "v", "annotations": [{"@type": k, "properties": v} for k, v in parts.items()]}
    assert turns(json.dumps({"metadata": {"mmif": "1"}, "views": [view]})) == [(61, None, "war")]


def test_words_that_are_listed_beside_the_segments(read):
    words = [("High", 1), ("tide", 2), ("twenty", 8), ("five", 9), ("boats", 15)]
    root = {
        "text": "High tide. 25 boats!",
        "segments": [
            {"start": 1, "end": 3, "text": " High tide."},
            {"start": 3, "end": 16, "text": " 25 boats!"},
        ],
        "words": [{"word": word, "start": at, "end": at + 1} for word, at in words],
    }
    transcript = read(json.dumps(root))
    assert (transcript.starts[[0, 1, 3]].tolist(), transcript.starts[2] >= 8) == ([1, 2, 15], True)
    assert transcript.segments.tolist() == [0, 0, 1, 1]
