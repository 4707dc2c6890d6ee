import runpy

import pytest

from sdr.transcripts.reading import read_transcripts
from sdr.transcripts.sources import find_sources, read_bytes


def read_all(folder):
    for source in find_sources([folder]):
        if source.name not in ("LICENSE", "queries", "questions", "catalogue"):
            yield source.path, read_transcripts(read_bytes(source.path), source)


@pytest.mark.parametrize("corpus", ["earnings21", "spoken-squad"])
def test_words_are_numbered_as_the_benchmark_numbers_them(corpus, shared):
    source_words = runpy.run_path(str(shared / "bench" / "score.py"))["source_words"]
    for path, reading in read_all(shared / "data" / corpus):
        pairs = zip(reading.transcripts[0].words, source_words(path), strict=True)
        assert all(ours.startswith(theirs) for ours, theirs in pairs), path


def test_one_real_file_of_each_format(shared):
    readings = {path.name: reading for path, reading in read_all(shared / "data" / "formats")}
    words = {name: reading.transcripts[0].words for name, reading in readings.items()}
    assert "text" not in {reading.format for reading in readings.values()}
    assert words["captions.srt"] == words["captions.vtt"] == words["captions.ttml"]
    assert len(words["google-diarized.json"]) == 1766
    assert len(words["youtube-rolling.vtt"]) == 8
