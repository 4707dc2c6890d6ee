import gzip
import tracemalloc

import pytest

from sdr.errors import InputError
from sdr.transcripts import decoding
from sdr.transcripts import reading as reading_module
from sdr.transcripts.limits import MAX_FILE_BYTES
from sdr.transcripts.sources import read_bytes

REFUSALS = [
    ("a.txt", " \n", "a.txt: the transcript is empty"),
    ("a.vtt", "WEBVTT\n\n", "a.vtt: the transcript is empty"),
    ("a.json", '{"segments": [], "text": ""}', "a.json: the transcript is empty"),
    ("a.srt", "good evening", "a.srt, line 1: no cue times"),
    ("a.ctm", "a A 0.0 0.5 war\na A 0.5", "a.ctm, line 2: a CTM row with 3 fields"),
    ("a.ctm", "a A 0.0 0.5 war\na A soon 0.5 in", "a.ctm, line 2: 'soon' is not a time"),
    ("a.nlp", "token|speaker|ts\nwar|1|0\nin", "a.nlp, line 3: a row with 1 of the header's 3"),
    ("a.mesh", "name a\nnumaligns 2\nalign 0 war 1", "a.mesh, line 1: a mesh with 1 of its 2"),
    ("a.mesh", "numaligns 1\nalign 1 war 1", "a.mesh, line 2: align 0 should come next"),
    ("a.mesh", "numaligns 1\nalign 0 war 0.5 wore", "a.mesh, line 2: a slot needs words, each"),
    ("a.mesh", "numaligns 1\nalign 0 war -3.2", "a.mesh, line 2: '-3.2' is not a posterior"),
    ("a.mesh", "name a\nnumaligns 0\n" * 2, "a.mesh, line 3: a second network named 'a'"),
    ("a.mesh", "good evening", "a.mesh, line 1: 'good evening' is not a line of a word mesh"),
    ("a.sau", "a [ war 1 ]\nb [ war 1 ] [ in", "a.sau, line 2: cannot read '[ in'"),
    ("a.sau", "a [ 0 1 ] [ 52 0.7 9 0.3 ]", "a.sau: sausages of word numbers"),
    ("a.stm", "a A ann 0.0 0.5 war\na A", "a.stm, line 2: too few fields"),
    ("a.trn", "war (a_1)\nin", "a.trn, line 2: no utterance id"),
    ("a.txt", "[00:01.000 --> 00:02.000] war\n[00:02.0", "a.txt, line 2: cannot read the times"),
    ("a.csv", "name,age\nAnn,40", "a.csv, line 1: a table without a 'text' column"),
    ("a.csv", 'start,text\n1,"war\n2,in', "a.csv, line 2: unbalanced quotes"),
    ("a.csv", "start,text\n1,war, in", "a.csv, line 2: 3 cells under a header of 2"),
    ("a.json", '{"segments": [\n{"text": "war', "a.json, line 2: broken JSON at column 10"),
    ("a.json", "good evening", "a.json, line 1: broken JSON"),
    ("a.json", '{"colour": "red"}', "a.json: JSON with no transcript in a known layout"),
    ("a.json", '{"segments": [{"start": "x"}]}', "a.json: segments[0].start should be a number"),
    ("a.json", '{"parts": [3]}', "a.json: parts[0] should be an object"),
    ("a.json", '{"a":' * 101 + "1" + "}" * 101, "a.json: JSON nested deeper than the limit of 100"),
    ("a.json", "[" * 200_000, "a.json: JSON nested deeper than the limit of 100"),
    ("a.ttml", "<tt>" + "<p>" * 100, "a.ttml, line 1: XML nested deeper than the limit of 100"),
    ("a.ttml", "\n<tt>\n<p>war</tt>", "a.ttml, line 3: broken XML (mismatched tag)"),
    ("a.html", "<html>war</html>", "a.html, line 1: 'html' markup, not TTML"),
    ("a.txt", "war\n" + "x" * 1001, "a.txt, line 2: a word of 1,001 characters"),
    ("a.txt", b"\x00\x01\x00\x00ftyp", "a.txt: binary data"),
    ("a.docx", b"PK\x03\x04", "a.docx: a zip, Word or Excel file"),
    ("a.gz", gzip.compress(b"war in Iraq")[:-9], "a.gz: damaged or cut-off gzip data"),
    ("a.txt", "war\nВойна".encode("cp1251"), "a.txt, line 2: byte 0xC2 is not valid UTF-8"),
    ("a.txt", "café\n".encode() + b"caf\xe9 ", "a.txt, line 2: byte 0xE9 is not valid UTF-8"),
]


@pytest.mark.parametrize(("name", "content", "message"), REFUSALS, ids=[r[2] for r in REFUSALS])
def test_refusal_names_file_line_and_cause(name, content, message, refusal):
    assert refusal(content, name).startswith(message)


def test_a_named_encoding_settles_a_code_page(read, refusal):
    assert read("Война".encode("cp1251"), encoding="cp1251").words == ["Война"]
    assert "unknown encoding 'zip'" in refusal("war", encoding="zip")


def test_a_paragraph_without_spaces_is_not_too_long_a_word(read):
    assert len(read("战争" * 2000).words[0]) == 4000


def test_xml_entities_are_neither_expanded_nor_fetched(tmp_path, refusal):
    (tmp_path / "word.txt").write_text("marker")
    (tmp_path / "words.dtd").write_text('<!ENTITY e "marker">')
    body = "<tt><p>&e;</p></tt>"
    for declaration in ('"marker"', f'SYSTEM "{(tmp_path / "word.txt").as_uri()}"'):
        assert "declares the entity 'e'" in refusal(
            f"<!DOCTYPE tt [<!ENTITY e {declaration}>]>{body}"
        )
    outside = f'<!DOCTYPE tt SYSTEM "{(tmp_path / "words.dtd").as_uri()}">'
    assert "the entity 'e' is unknown" in refusal(outside + body)


def test_a_huge_file_is_refused_unread(tmp_path):
    with (tmp_path / "huge.txt").open("wb") as file:
        file.truncate(MAX_FILE_BYTES + 1)
    with pytest.raises(InputError, match="limit of 256 MB"):
        read_bytes(tmp_path / "huge.txt")


def test_gzip_stops_unpacking_at_the_limit(monkeypatch, refusal):
    monkeypatch.setattr(decoding, "MAX_FILE_BYTES", 2**20)
    packed = gzip.compress(b"a " * 2**19) * 500
    tracemalloc.start()
    try:
        assert "unpacks to more than the limit" in refusal(packed)
        assert tracemalloc.get_traced_memory()[1] < 10 * 2**20
    finally:
        tracemalloc.stop()


def test_limits_on_lines_and_words(monkeypatch, refusal):
    monkeypatch.setattr(reading_module, "MAX_LINES", 5)
    monkeypatch.setattr(reading_module, "MAX_WORDS", 5)
    assert "limit of 5 lines" in refusal("war\n" * 6)
    assert "limit of 5 words" in refusal("war " * 6)
