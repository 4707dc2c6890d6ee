import codecs
import gzip
from math import nan

import pytest

from sdr.transcripts.formats.table import FORMATS

WORDS = ["Talks", "in", "Khartoum", "ended.", "José", "didn’t", "agree."]
OWN_TIMES, CUE_TIMES, NO_TIMES = (1.5, 2.2), (1.0, 3.0), (nan, nan)
# The format; the times and confidence of "Khartoum"; the first and the last speaker.
EXPECTED = {
    "aapb.json": ("aapb", CUE_TIMES, nan, "F1", "M1"),
    "assemblyai.json": ("assemblyai", OWN_TIMES, 0.5, "A", "B"),
    "aws.json": ("aws", OWN_TIMES, 0.5, "spk_0", "spk_1"),
    "azure.json": ("azure", OWN_TIMES, 0.5, "1", "2"),
    "captions.ass": ("ass", CUE_TIMES, nan, "Ann", "Bo"),
    "captions.sbv": ("sbv", CUE_TIMES, nan, None, None),
    "captions.smi": ("sami", CUE_TIMES, nan, "Ann", "Bo"),
    "captions.srt": ("srt", CUE_TIMES, nan, None, None),
    "captions.ttml": ("ttml", CUE_TIMES, nan, "Ann", "Bo"),
    "captions.vtt": ("vtt", CUE_TIMES, nan, "Ann", "Bo"),
    "clams.mmif": ("mmif", OWN_TIMES, nan, None, None),
    "deepgram.json": ("deepgram", OWN_TIMES, 0.5, "0", "1"),
    "elevenlabs.json": ("elevenlabs", OWN_TIMES, 0.5, "speaker_0", "speaker_1"),
    "google.json": ("google", OWN_TIMES, 0.5, "1", "2"),
    "hugging-face.json": ("hugging-face", OWN_TIMES, nan, None, None),
    "ibm.json": ("ibm", OWN_TIMES, 0.5, "0", "1"),
    "kaldi.txt": ("kaldi", NO_TIMES, nan, None, None),
    "nemo.jsonl": ("nemo", CUE_TIMES, nan, None, None),
    "network.mesh": ("mesh", OWN_TIMES, 0.5, None, None),
    "network.sau": ("sausages", NO_TIMES, 0.5, None, None),
    "plain.txt": ("text", NO_TIMES, nan, None, None),
    "podcast.json": ("podcast", CUE_TIMES, nan, "Ann", "Bo"),
    "records.jsonl": ("jsonl", CUE_TIMES, nan, "Ann", "Bo"),
    "rev.json": ("rev", OWN_TIMES, 0.5, "0", "1"),
    "segments.stm": ("stm", CUE_TIMES, nan, "Ann", "Bo"),
    "speechmatics-v1.json": ("speechmatics", OWN_TIMES, 0.5, "F1", "M1"),
    "speechmatics.json": ("speechmatics", OWN_TIMES, 0.5, "S1", "S2"),
    "table.csv": ("csv", CUE_TIMES, nan, "Ann", "Bo"),
    "talks.md": ("markdown", CUE_TIMES, nan, "Ann", "Bo"),
    "turns.txt": ("turns", CUE_TIMES, nan, "Ann", "Bo"),
    "utterances.trn": ("trn", NO_TIMES, nan, None, None),
    "vosk.json": ("vosk", OWN_TIMES, 0.5, None, None),
    "whisper-cpp.json": ("whisper-cpp", OWN_TIMES, 0.5, None, None),
    "whisper.json": ("whisper", OWN_TIMES, 0.5, None, None),
    "whisper.tsv": ("tsv", CUE_TIMES, nan, None, None),
    "whisper.txt": ("whisper-text", CUE_TIMES, nan, None, None),
    "whisperx.json": ("whisper", OWN_TIMES, 0.5, "SPEAKER_00", "SPEAKER_01"),
    "words.ctm": ("ctm", OWN_TIMES, 0.5, None, None),
    "words.nlp": ("nlp", OWN_TIMES, nan, "1", "2"),
    "youtube.json3": ("json3", OWN_TIMES, nan, None, None),
}
SAVED_AS = {
    "as it is": str.encode,
    "gzip": lambda text: gzip.compress(text.encode()),
    "mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf-16 big-endian": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-le"),
    "windows-1252": lambda text: text.encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "no last line end": lambda text: text.rstrip().encode(),
    "blank lines around": lambda text: f"\n\n{text}\n \n".encode(),
    "trailing spaces": lambda text: text.replace("\n", "  \n").encode(),
}


def test_every_format_has_a_sample(samples):
    assert samples.keys() == EXPECTED.keys()
    built_by_tests = {"sdr", "nbest", "scc", "stl", "docx"}
    assert {expected[0] for expected in EXPECTED.values()} | built_by_tests == FORMATS.keys()


@pytest.mark.parametrize("name", EXPECTED)
def test_format_is_recognised_and_read_however_it_is_saved(name, samples, reading):
    format, times, confidence, first_speaker, last_speaker = EXPECTED[name]
    for way, save in SAVED_AS.items():
        result = reading(save(samples[name].decode()))
        first, last = result.transcripts[0], result.transcripts[-1]
        assert result.format == format, way
        assert [word for t in result.transcripts for word in t.words] == WORDS, way
        assert (first.starts[2], first.ends[2]) == pytest.approx(times, nan_ok=True), way
        assert first.confidences[2] == pytest.approx(confidence, nan_ok=True), way
        assert (first.speakers[0], last.speakers[-1]) == (first_speaker, last_speaker), way
        assert first.speech.all()
        assert first.segments.tolist() == [0, 0, 0, 0, 1, 1, 1][: len(first.words)], way
        assert len(result.notes) == (way == "windows-1252"), way


@pytest.mark.parametrize(
    ("name", "recordings"),
    [
        ("words.ctm", ["talks"]),
        ("segments.stm", ["talks"]),
        ("utterances.trn", ["talks_1", "talks_2"]),
        ("kaldi.txt", ["talks_1", "talks_2"]),
        ("captions.vtt", ["show"]),
    ],
)
def test_ids_inside_a_file_name_its_recordings(name, recordings, samples, reading):
    assert [t.recording for t in reading(samples[name]).transcripts] == recordings


def test_content_outranks_suffix_and_option_outranks_content(samples, reading, refusal):
    assert reading(samples["captions.srt"], "show.json").format == "srt"
    assert reading(samples["kaldi.txt"], input_format="text").transcripts[0].words[0] == "talks_1"
    assert reading(samples["rev.json"], input_format="json").format == "rev"
    assert "not aws JSON" in refusal(samples["rev.json"], input_format="aws")
    assert "unknown format 'word'" in refusal("hello", input_format="word")


@pytest.mark.parametrize(
    "prose",
    [
        "COVID-19 cases rose\nG20 leaders met\n",
        "2023 was dry\n2024 was wet\n2025 was both\n2026 is new\n",
        "[MUSIC] good evening",
        "{breath} good evening",
        "<unk> good evening",
        "call, text, or write\nto us, today, please\n",
        "they landed (1969)\nthey left (1972)\n",
        "we won 3 2 again\n",
        "London --> Paris at 10:30\n",
    ],
)
def test_prose_is_not_taken_for_another_format(prose, reading):
    result = reading(prose)
    assert (result.format, result.transcripts[0].words) == ("text", prose.split())
