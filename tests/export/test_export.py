import gzip
import shutil
from pathlib import Path

import pytest

from sdr import Archive, InputError, QueryError

SAMPLES = Path(__file__).parent.parent / "transcripts" / "samples"
SOURCES = {
    "plain.txt": "The  war in a rock,\r\n\r\nhe said.",
    "news/cues.vtt": "WEBVTT\n\n00:01.000 --> 00:02.000 line:0\n<v Ann>War in <i>a rock</i>.\n",
    "cues.SRT": "1\r\n00:00:01,000 --> 00:00:02,000\r\nWar in a rock!\r\n",
    "calls.ctm": ";; note\nx A 1.0 0.5 in 0.9\nx A 1.5 0.25 a 0.5\nx A 1.75 0.5 rock 0.5\n",
    "rows.nlp": "token|speaker|ts|endTs|punctuation\nin|1|1|1.5|\na|1|1.5|1.7|\nrock|1|1.7|2.2|.\n",
}
REPAIRED = {name: text.replace("a rock", "Iraq") for name, text in SOURCES.items()} | {
    "calls.ctm": ";; note\nx A 1.0 0.5 in 0.9\nx A 1.5 0.75 Iraq 0.5\n",
    "rows.nlp": "token|speaker|ts|endTs|punctuation\nin|1|1|1.5|\nIraq|1|1.5|2.2|.\n",
}


def exact_hits(archive, query):
    hits = archive.search(query, literal=True, exact=True)
    return sorted((hit.recording, hit.start, hit.end, hit.match) for hit in hits)


def test_an_export_differs_only_in_the_repaired_words(archive_of, exported, tmp_path):
    archive = archive_of(SOURCES)
    shutil.rmtree(tmp_path / "transcripts-0")
    assert exported(archive) == SOURCES
    archive.replace("a rock", "Iraq")
    assert exported(archive) == REPAIRED
    assert exported(archive, format="vtt")["news/cues.vtt"] == REPAIRED["news/cues.vtt"]


@pytest.mark.parametrize("format", [None, "json", "vtt", "srt", "ctm", "text"])
def test_indexing_an_export_gives_the_same_exact_hits(archive_of, tmp_path, format):
    archive = archive_of({name: SOURCES[name] for name in SOURCES if name != "plain.txt"})
    archive.replace("a rock", "Iraq")
    again = Archive(tmp_path / "again.sdr")
    assert archive.export(tmp_path / "out", format=format).repairs == 4
    again.add(tmp_path / "out")
    for query, count in ("Iraq", 4), ("in Iraq", 4), ("rock", 0):
        ours, theirs = exact_hits(archive, query), exact_hits(again, query)
        assert len(ours) == count
        if format in ("vtt", "srt", "ctm", "text"):  # these hold times in their own way
            ours, theirs = ([(hit[0], hit[3]) for hit in hits] for hits in (ours, theirs))
        assert ours == theirs


def test_every_format_can_be_repaired_and_read_back(tmp_path):
    sources = tmp_path / "sources"
    sources.mkdir()
    for number, sample in enumerate(sorted(SAMPLES.iterdir())):
        shutil.copy(sample, sources / f"{number}-{sample.name}")
    archive, again = Archive(tmp_path / "a.sdr"), Archive(tmp_path / "b.sdr")
    archive.add(sources)
    heard = archive._snapshot().overlay.passage_tokens(0)
    assert len(archive.replace(" ".join(heard[1:3]), "Zed & Co").repairs) > 20
    assert again.add(archive.export(tmp_path / "out").files).failures == []
    for query in f"{heard[0]} Zed and Co", *heard:
        ours, theirs = ([hit[::3] for hit in exact_hits(a, query)] for a in (archive, again))
        assert ours == theirs


@pytest.mark.parametrize(
    ("heard", "said"),
    [
        ('"<i>a rock</i>,"', '"<i>Iraq</i>,"'),
        ("pro-<b>a rock</b>'s", "pro-<b>Iraq</b>'s"),
        ("&quot;a rock&quot;", "&quot;Iraq&quot;"),
        ("a<00:01.500> rock.", "Iraq.<00:01.500>"),
    ],
)
def test_punctuation_stays_on_its_side_of_a_tag(archive_of, exported, heard, said):
    cue = "WEBVTT\n\n00:01.000 --> 00:02.000\nin {} now\n"
    archive = archive_of({"a.vtt": cue.format(heard)})
    archive.replace("a rock", "Iraq")
    assert exported(archive) == {"a.vtt": cue.format(said)}


def test_a_format_without_a_writer_becomes_json(tmp_path):
    archive = Archive(tmp_path / "x.sdr")
    archive.add(SAMPLES / "captions.ttml")
    report = archive.export(tmp_path / "out")
    assert [path.name for path in report.files] == ["captions.json"]
    assert report.warnings == ["There is no writer for ttml: such files are written as json."]
    with pytest.raises(QueryError, match="Choose text"):
        archive.export(tmp_path / "out", format="ttml")


def test_gzip_and_the_encoding_are_kept(tmp_path):
    (tmp_path / "a.txt.gz").write_bytes(gzip.compress("в городе Херсан".encode("cp1251")))
    archive = Archive(tmp_path / "x.sdr")
    archive.add(tmp_path / "a.txt.gz", encoding="cp1251")
    archive.replace("Херсан", "Херсон")
    (path,) = archive.export(tmp_path / "out").files
    assert path.name == "a.txt.gz"
    assert gzip.decompress(path.read_bytes()).decode("cp1251") == "в городе Херсон"


def test_a_transcript_without_times_is_named_and_the_rest_written(archive_of, tmp_path):
    report = archive_of(SOURCES).export(tmp_path / "out", format="srt")
    assert len(report.files) == 4
    assert report.failures == ["plain: the transcript has no times. Export it as text or JSON."]


@pytest.mark.parametrize("way", ["same folder", "link", "moved"])
def test_source_files_are_never_overwritten(archive_of, tmp_path, way):
    archive, out = archive_of(SOURCES), tmp_path / "transcripts-0"
    archive.replace("a rock", "Iraq")
    if way == "link":
        (tmp_path / "link").symlink_to(out)
        out = tmp_path / "link"
    elif way == "moved":
        out = out.rename(tmp_path / "moved")
    with pytest.raises(InputError, match="is a source of the archive"):
        archive.export(out)
    assert {name: (out / name).read_bytes().decode() for name in SOURCES} == SOURCES


def test_an_export_replaces_an_earlier_one(archive_of, tmp_path):
    archive = archive_of({"a.txt": "the arbor"})
    archive.export(tmp_path / "out")
    archive.replace("arbor", "harbour")
    archive.export(tmp_path / "out")
    assert [path.read_text() for path in (tmp_path / "out").iterdir()] == ["the harbour"]


def test_no_recording_id_leads_out_of_the_folder(archive_of, tmp_path):
    ids = ["../up", f"{tmp_path}/absolute", "a/../../b", "..", "_/up", "Same", "same", "n" * 400]
    archive = archive_of({"all.ctm": "".join(f"{name} A 0.0 0.5 word\n" for name in ids)})
    before, out = set(tmp_path.rglob("*")), tmp_path / "out"
    report = archive.export(out, format="text")
    new = set(tmp_path.rglob("*")) - before
    assert all(path.is_relative_to(out) for path in new)
    assert len({str(path).lower() for path in new if path.is_file()}) == len(ids)
    assert len(report.warnings) == 7


def test_links_in_the_folder_are_not_written_through(archive_of, write, tmp_path):
    archive, out = archive_of({"a.txt": "new", "sub/b.txt": "new"}), tmp_path / "out"
    other = write({"a.txt": "precious"}, "other")
    out.mkdir()
    (out / "a.txt").symlink_to(other / "a.txt")
    (out / "sub").symlink_to(other)
    with pytest.raises(InputError, match="behind a link"):
        archive.export(out)
    (out / "sub").unlink()
    archive.export(out)
    assert [path.read_text() for path in other.iterdir()] == ["precious"]
    with pytest.raises(InputError, match="inside the archive"):
        archive.export(archive.path / "shards")


def test_real_calls_read_back_as_repaired(shared, tmp_path):
    archive, again = Archive(tmp_path / "a.sdr"), Archive(tmp_path / "b.sdr")
    sources = sorted((shared / "data/earnings21/google").iterdir())[:2]
    archive.add(sources)
    untouched = archive.export(tmp_path / "plain").files
    assert [path.read_bytes() for path in untouched] == [path.read_bytes() for path in sources]
    assert len(archive.replace("of the", "ovva").repairs) > 20
    assert len(archive.replace("quarter", "three months").repairs) > 20
    again.add(archive.export(tmp_path / "out").files)
    for query in "ovva", "three months", "the", "ovva year":
        ours, theirs = ([hit[::3] for hit in exact_hits(a, query)] for a in (archive, again))
        assert ours == theirs
