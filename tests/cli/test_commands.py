import csv
import io
import json
import subprocess
import sys

import pytest

CONTRACT = {"query", "recording", "word", "words", "start", "end", "kind", "heard", "score"}


def test_index_then_search_in_the_default_archive(sdr, write):
    indexed = sdr("index", write({"a.txt": "the harbour is open"}))
    assert (indexed.code, indexed.out) == (0, "Indexed 1 recording (4 words) into archive.sdr.\n")
    assert "Building the index" in indexed.err
    assert "the [harbour] is open" in sdr("search", "harbour").out
    nothing = sdr("search", "zebra")
    assert (nothing.code, nothing.out) == (0, "0 exact\n")


def test_the_archive_can_come_from_the_environment(sdr, bulletins, monkeypatch):
    monkeypatch.setenv("SDR_ARCHIVE", str(bulletins.path))
    assert sdr("search", "Baghdad", "--exact").out.startswith("13 exact\n")


def test_the_table_shows_repairs_and_their_evidence(sdr, bulletins):
    out = sdr("search", "Khartoum", "--archive", bulletins.path, "--explain", "--limit", 4).out
    assert "likely misheard as: " in out.splitlines()[0]
    assert max(map(len, out.splitlines())) <= 80
    assert "- sounds " in out
    assert "PMI" not in out
    assert "Showing 4 of" in out


def test_the_figures_are_there_for_those_who_ask(sdr, bulletins):
    out = sdr("search", "Khartoum", "--archive", bulletins.path, "--figures", "--limit", 4).out
    assert out.index("- sounds ") < out.index("query    K  AA R  T  UW M") < out.index("PMI sum")


def test_a_list_of_queries_as_json_lines(sdr, bulletins, write):
    queries = write({"q.txt": "Khartoum\n\nthe capital\n"}) / "q.txt"
    out = sdr("search", "--queries", queries, "--archive", bulletins.path, "--format", "jsonl").out
    hits = [json.loads(line) for line in out.splitlines()]
    assert {hit["query"] for hit in hits} == {"Khartoum", "the capital"}
    assert all(hit.keys() >= CONTRACT | {"snippet", "evidence"} for hit in hits)
    assert {hit["words"] for hit in hits if hit["query"] == "the capital"} == {2}


def test_context(sdr, bulletins):
    out = sdr("context", "Khartoum", "--archive", bulletins.path, "--limit", 0).out
    assert out.startswith("Khartoum: 17 exact, ")
    assert "\ncapital " in out


def test_a_broken_file_is_named_and_the_rest_indexed(sdr, write):
    folder = write({"good.txt": "the harbour", "bad.ctm": "x A 0 1 fine\nx A soon 1 word\n"})
    run = sdr("index", folder)
    assert run.code == 1
    assert "bad.ctm, line 2" in run.err
    assert sdr("search", "harbour").out.startswith("1 exact")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["search", ""], "empty"),
        (["search"], "empty"),
        (["search", '"open'], "unbalanced quote"),
        (["search", "a", "--archive", "absent"], "no sdr archive at absent"),
        (["search", "a", "--archive", "foreign"], "not an sdr archive"),
        (["context", "a", "--archive", "foreign"], "not an sdr archive"),
        (["search", "--queries", "absent.txt"], "absent.txt"),
        (["search", "a", "--threshold", "2"], "0 to 1"),
        (["search", "a", "--from", "March"], "2024-03-01"),
        (["search", "a", "-c", "1"], "needs --method paper"),
        (["search", "a", "--scorer", "foreign/archive.sqlite"], "not a scorer"),
        (["search", "a", "--method", "paper", "--apply"], "no probability"),
        (["search", "--queries", "foreign/empty.txt"], "empty.txt holds no query"),
        (["index", "absent"], "absent"),
        (["index", "foreign", "--encoding", "foo"], "no encoding 'foo'"),
        (["index", "foreign", "--input-format", "foo"], "no input format 'foo'"),
        (["index", "foreign", "--window", "41"], "2 to 40"),
    ],
)
def test_a_mistake_gets_one_line(sdr, write, arguments, message):
    write({"archive.sqlite": "not a database " * 99, "empty.txt": ""}, "foreign")
    run = sdr(*arguments)
    assert (run.code, run.out, run.err.count("\n")) == (1, "", 1)
    assert message in run.err


def test_transcript_text_stays_text(sdr, write):
    sdr("index", write({"@a.txt": "=SUM(A1) harbour \x1b[31m \x9b2J [/x]y :smile:"}))
    table = sdr("search", "harbour").out
    assert "[/x]y :smile:" in table
    text = sdr("search", "harbour", "--format", "csv").out
    (row,) = csv.DictReader(io.StringIO(text))
    assert (row["recording"], row["snippet"][:5]) == ("'@a", "'=SUM")
    lines = sdr("search", "harbour", "--format", "jsonl").out
    assert "\x9b2J" in json.loads(lines)["snippet"]
    assert not {"\x1b", "\x9b"} & set(table + text + lines)


def test_a_search_gives_no_warning_and_imports_nothing_slow(bulletins, tmp_path):
    command = [sys.executable, "-W", "error", "-X", "importtime", "-m", "sdr", "search", "Mosul"]
    run = subprocess.run(
        [*command, "--archive", bulletins.path], cwd=tmp_path, capture_output=True, text=True
    )
    assert run.returncode == 0
    assert all(line.startswith("import time:") for line in run.stderr.splitlines())
    imported = {line.rpartition(" ")[2] for line in run.stderr.splitlines()}
    assert "numpy" in imported
    assert not imported & {"pandas", "pydantic", "scipy", "sdr.transcripts.reading"}


def test_an_empty_archive_says_so(sdr, write):
    assert sdr("index", write({"a.txt": ""})).code == 1
    assert "holds no recordings" in sdr("search", "harbour").err
