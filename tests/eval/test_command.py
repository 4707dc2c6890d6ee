import csv
import io
import json
import re
import subprocess
import sys
from html.parser import HTMLParser

import pytest

GAP = " and then the meeting went on for a while. "
SAID = GAP.join(
    ["We met Anna Smith", "So Smith spoke", "A smooth start", "Thanks to Smith", "in Oslo"]
)
HEARD = GAP.join(
    ["We met Anna Smith", "So Smyth spoke", "A smooth start", "Thanks to myths", "in Oslo"]
)


@pytest.fixture
def run(sdr, archive_of, write):
    def run_eval(*options, heard=None, said=None, queries="Smith\nOslo\nsmith\n"):
        archive = archive_of(heard or {"call.txt": HEARD})
        reference = write(said or {"call.txt": SAID}, "said")
        listed = ["--queries", write({"q.csv": queries}, "lists") / "q.csv"] if queries else []
        return sdr("eval", "--archive", archive.path, "--reference", reference, *listed, *options)

    return run_eval


def test_the_table_has_each_query_and_the_totals(run):
    result = run("--method", "metaphone")
    lines = [" ".join(line.split()) for line in result.out.splitlines()]
    assert result.code == 0 and "warning" not in result.err
    assert (
        "query spoken exact lost proposed right false precision recall F1 search F1 change" in lines
    )
    assert "Smith 3 1 2 2 1 1 0.50 0.50 0.50 0.67 helped" in lines
    assert "Oslo 1 1 0 0 0 0 - - - 1.00" in lines
    assert "metaphone 2 2 2 1 1 0.50 [0.50, 0.50] 0.50 [0.50, 0.50] 0.50" in lines
    assert lines[-2:] == ["exact 3.92% 50.00%", "metaphone 3.92% 50.00%"]  # 2 words in 51


def test_json_holds_every_table_and_totals_per_kind(run):
    queries = "Kind;Query\nperson;Smith\nplace;Oslo\nplace;Lima\n"
    report = json.loads(run("--method", "all", "--format", "json", queries=queries).out)
    totals = {(row["kind"], row["method"]): row for row in report["totals"]}
    assert len(totals) == 3 * 5
    assert [totals[kind, "exact"]["spoken"] for kind in ("person", "place", "all")] == [3, 1, 4]
    assert totals["person", "fuzzy"]["repair_precision"] == 1
    assert totals["place", "fuzzy"]["repair_precision"] is None
    assert report["sweep"] == report["retrieval"] == []


def test_mistakes_are_shown_with_what_was_said(run):
    false, miss = json.loads(run("--method", "metaphone", "--format", "json").out)["mistakes"]
    assert (false["mistake"], false["heard"], false["said"]) == ("false repair", "smooth", "smooth")
    assert (miss["mistake"], miss["word"], miss["heard"], miss["said"]) == (
        "miss",
        39,
        "myths",
        "Smith",
    )
    assert miss["said_before"].endswith("a while. Thanks to")


def test_without_queries_the_references_names_are_taken(run):
    rows = csv.DictReader(
        io.StringIO(run("--method", "exact", "--format", "csv", queries=None).out)
    )
    assert [(row["kind"], row["query"], row["spoken"]) for row in rows] == [
        ("name", "anna", "1"),
        ("name", "oslo", "1"),
        ("name", "smith", "3"),
        ("phrase", "anna smith", "1"),
    ]


def test_the_sweep_gives_three_tables(run):
    assert re.findall(r"^Sweep (\d)", run("--sweep").out, re.MULTILINE) == ["1", "2", "3"]
    assert run("--sweep", "--format", "csv").out.startswith("w,c,candidates,lost,proposed,")


def test_the_threshold_picks_a_point_on_the_curve(sdr, bulletins, example):
    files = "--reference", example / "reference", "--queries", example / "queries.txt"
    before = {path: path.read_bytes() for path in bulletins.path.rglob("*") if path.is_file()}
    result = sdr(
        "eval", "--archive", bulletins.path, *files, "--threshold", 0.15, "--format", "json"
    )
    report = json.loads(result.out)
    point = [row for row in report["precision_recall"] if row["threshold"] >= 0.15][-1]
    for name in "proposed", "repair_precision", "repair_recall":
        assert report["totals"][-1][name] == point[name] > 0
    assert before == {
        path: path.read_bytes() for path in bulletins.path.rglob("*") if path.is_file()
    }


def test_unpaired_and_mismatched_references_are_named(run):
    heard = {"call.txt": HEARD, "alone.txt": "hello", "wrong.txt": HEARD}
    said = {"call.txt": SAID, "extra.txt": "hello", "wrong.txt": "quite another story " * 15}
    result = run("--method", "exact", heard=heard, said=said)
    assert result.code == 0
    assert "Recordings without a reference are left out (1): alone." in result.err
    assert "References without a recording are left out (1): extra." in result.err
    assert "share few words with their recording (1): wrong." in result.err


def test_a_reference_without_speech_or_in_one_file_is_read(run):
    said = {"all.trn": f"{SAID} (call)\n(quiet)\n"}
    result = run(
        "--method",
        "metaphone",
        "--format",
        "json",
        heard={"call.txt": HEARD, "quiet.txt": "Smyth"},
        said=said,
    )
    report = json.loads(result.out)
    assert {row["recording"] for row in report["mistakes"]} == {"call"}
    assert report["error_rates"][0]["unreferenced_words"] == 1


@pytest.mark.parametrize(
    ("options", "files", "message"),
    [
        ([], {"said": {"other.txt": "hello"}}, "No reference (other) is named like a recording"),
        ([], {"said": {"call.txt": "a", "call.md": "b"}}, "is also a reference for 'call'"),
        ([], {"said": {"call.txt": "the end"}, "queries": None}, "No names were found"),
        ([], {"queries": "# nothing\n"}, "q.csv: there are no queries"),
        ([], {"queries": "query,kind\nOslo,all\n"}, "q.csv, line 2: the kind 'all'"),
        (["--method", "soundex"], {}, "There is no method 'soundex'"),
        (["--threshold", "2"], {}, "Choose a probability from 0 to 1"),
    ],
)
def test_bad_input_gets_one_line(run, options, files, message):
    result = run(*options, **files)
    assert (result.code, result.out) == (1, "")
    assert message in result.err and result.err.count("\n") == 1


def test_it_asks_for_a_reference(sdr, bulletins):
    assert "Give --reference PATH" in sdr("eval", "--archive", bulletins.path).err


def test_users_text_stays_text(run):
    odd = "Smyth x<img/src=x>&amp; \x1b[2J and on"
    files = {"heard": {"a&b.txt": odd}, "said": {"a&b.txt": odd}}
    queries = "query,kind\n=Smith,<b>\x1b[2J\n<script>,@x\n"
    outputs = {
        name: run("--method", "fuzzy", "--format", name, queries=queries, **files).out
        for name in ("table", "csv", "json", "html")
    }
    assert not any("\x1b" in output for output in outputs.values())
    assert ",'=Smith," in outputs["csv"] and ",'@x," in outputs["csv"]
    assert "x&lt;img/src=x&gt;&amp;amp;" in outputs["html"]
    assert not {"img", "b", "script"} & {tag for tag, _ in tags_of(outputs["html"])}


def test_the_page_has_both_plots_and_loads_nothing(sdr, bulletins, example):
    files = "--reference", example / "reference", "--queries", example / "queries.txt"
    page = sdr("eval", "--archive", bulletins.path, *files, "--format", "html").out
    tags = tags_of(page)
    assert [attributes["aria-label"] for tag, attributes in tags if tag == "svg"] == [
        "Precision and recall of repairs",
        "Calibration of scores",
    ]
    addresses = [a[name] for _, a in tags for name in ("src", "href") if name in a]
    assert all(address.startswith("#") for address in addresses)
    assert "url(" not in page and "<script" not in page and ",nan" not in page


def test_starting_a_command_imports_neither_pandas_nor_the_evaluation_nor_the_edits():
    heavy = {
        "pandas",
        "sdr.eval.evaluation",
        "sdr.edits.runs",
        "sdr.index.writing.writer",
        "filelock",
    }
    code = f"import sys, sdr.cli.main; print({heavy} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


@pytest.mark.parametrize("before", ["enable", "disable"])
def test_importing_leaves_the_garbage_collector_as_it_was(before):
    code = f"import gc; gc.{before}(); import sdr; print(gc.isenabled())"
    printed = subprocess.check_output([sys.executable, "-c", code], text=True)
    assert printed.strip() == str(before == "enable")


def tags_of(page):
    tags = []
    parser = HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.append((tag, dict(attributes)))
    parser.feed(page)
    return tags
