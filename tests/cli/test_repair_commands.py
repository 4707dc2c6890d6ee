import io
import json
from pathlib import Path

import pytest

NEWS = {
    "a.txt": "the army is in cartoon now",
    "b.txt": "it is the cartoon for a child",
    "c.txt": "the cartoon airport is shut, and so is hartoom bridge",
}


@pytest.fixture(autouse=True)
def indexed(sdr, write, scores):
    scores["khartoum"] = {"cartoon": 0.6, "hartoom": 0.9}
    sdr("index", write(NEWS))


@pytest.fixture
def typed(monkeypatch):
    return lambda *lines: monkeypatch.setattr("sys.stdin", io.StringIO("\n".join(lines)))


def written(sdr):
    out = sdr("search", "Khartoum", "--exact", "--format", "jsonl", "--sort", "date").out
    hits = map(json.loads, out.splitlines())
    return [(hit["recording"], hit["heard"], hit["repaired"]) for hit in hits]


def test_a_dry_run_prints_a_diff(sdr):
    assert sdr("repair", "Khartoum", "--dry-run", "--threshold", 0.7).out.splitlines() == [
        "@@ c, word 8 @@ hartoom -> Khartoum (0.90)",
        "- the cartoon airport is shut, and so is hartoom bridge",
        "+ the cartoon airport is shut, and so is Khartoum bridge",
        "",
        "Khartoum: 1 heard as hartoom",
        "Would write 1 repair in 1 recording, each with a probability of 0.7 or more.",
        "Left 3 likely places for review: `sdr review TERM` goes through them.",
    ]
    assert written(sdr) == []


def test_repair_history_export_and_undo(sdr, write):
    glossary = write({"terms.txt": "# places\nKhartoum\n---\nOslo\n"}, "lists") / "terms.txt"
    assert "Wrote 1 repair in 1 recording" in sdr("repair", "--terms", glossary).out
    assert sdr("repair", "--terms", glossary).out.startswith("Nothing new to write")
    row = sdr("search", "Khartoum", "--exact").out.splitlines()[-1]
    assert row.split()[0] == "repaired" and "[Khartoum] (heard hartoom) bridge" in row
    run, _, _, *rest = sdr("history").out.splitlines()[1].split()
    assert (run, rest) == ("1", ["repair", "1", "0", "Khartoum"])
    assert sdr("export", "--out", "out").out == "Exported 3 files with 1 repair to out.\n"
    assert Path("out/c.txt").read_text().endswith("is Khartoum bridge")
    assert sdr("undo").out == "Took back run 1: 1 repair for Khartoum.\n"
    assert "(undone)" in sdr("history").out
    assert (sdr("undo").out, written(sdr)) == ("There is no run to take back.\n", [])


def test_a_search_can_apply_its_repairs(sdr):
    run = sdr("search", "Khartoum", "--apply", "--format", "jsonl")
    assert len([*map(json.loads, run.out.splitlines())]) == 4
    assert "Wrote 1 repair" in run.err
    sdr("search", "Khartoum NOT child", "--apply", "--threshold", 0.5, "--limit", 1)
    assert [name for name, _, _ in written(sdr)] == ["a", "c", "c"]


@pytest.mark.parametrize(
    ("answers", "accepted", "rejections"),
    [
        (["y", "what?", "n", "s", "Y"], ["a", "c"], 1),
        (["n", "a", "q"], ["b", "c"], 1),
        (["r"], [], 3),
        (["e", "!", "old Khartoum", "q"], ["a"], 0),
        ([], [], 0),
    ],
)
def test_a_review_is_one_run(sdr, typed, answers, accepted, rejections):
    typed(*answers)
    run = sdr("review", "Khartoum")
    assert "@@ a, word 4 @@ cartoon -> Khartoum (proposed, 0.60), 1 of 3" in run.out
    assert [(name, state) for name, _, state in written(sdr)] == [
        (name, "confirmed") for name in accepted
    ]
    assert f"rejections  {rejections}" in sdr("info").out
    sdr("undo")
    assert "repairs     0 (0 confirmed)\nrejections  0" in sdr("info").out


def test_a_confirmed_repair_is_asked_about_only_on_request(sdr, typed):
    sdr("replace", "army", "Navy", "--recording", "a", "--word", 1)
    assert "no repair to review" in sdr("review", "Navy").out
    typed("n")
    assert "Wrote 1 rejection" in sdr("review", "Navy", "--confirmed").out
    assert sdr("search", "army", "--exact").out.startswith("1 exact")


def test_indexing_reports_a_lapsed_repair(sdr, write):
    sdr("replace", "army", "Navy")
    run = sdr("index", write({"a.txt": "the fleet is in port"}))
    assert run.code == 0
    assert "warning: a, word 1: the repair of 'army' as 'Navy' no longer applies" in run.err


def test_info_and_remove(sdr):
    sdr("repair", "Khartoum")
    assert "recordings  3\nwords       23\nformats     text (3)" in sdr("info").out
    assert sdr("remove", "c").out == "Removed c (10 words, 1 repair).\n"
    rows = sdr("info", "--recordings").out.splitlines()[1:]
    assert [row.split()[:3] for row in rows] == [["a", "text", "6"], ["b", "text", "7"]]


def test_check_fails_until_the_archive_is_rebuilt(sdr):
    assert sdr("check").out == "archive.sdr is whole.\n"
    next(Path("archive.sdr").glob("shards/*/arrays.bin")).write_bytes(b"")
    run = sdr("check")
    assert (run.code, run.out, run.err.count("\n")) == (1, "", 1)
    assert "arrays.bin has 0 bytes" in run.err
    assert [sdr("check", "--rebuild").code, sdr("check").code] == [0, 0]


def test_transcript_text_stays_text(sdr, write, typed, scores):
    scores["harbour"] = {"arbor": 0.9}
    sdr("index", write({"\x1b[2J[b].txt": "it is \x1b[31m the arbor \x9b2J"}))
    typed("y")
    commands = ["repair", "harbour", "--dry-run"], ["review", "harbour"], ["info", "--recordings"]
    for command in *commands, ["remove", "\x1b[2J[b]"]:
        out = sdr(*command).out
        assert "[2J[b]" in out and not {"\x1b", "\x9b"} & set(out)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["repair"], "no term"),
        (["repair", "?"], "no letters or digits"),
        (["repair", "--terms", "absent.txt"], "absent.txt"),
        (["repair", "Oslo", "--threshold", "80"], "0 to 1"),
        (["replace", "army", "Navy", "--word", "1"], "Name the recording"),
        (["replace", "army", "Navy", "--recording", "aa"], "Did you mean 'a'?"),
        (["search", "Oslo", "--exact", "--apply"], "Leave out one"),
        (["undo", "7"], "sdr history"),
        (["remove", "\udcff"], "no recording"),
        (["remove", "z"], "sdr info --recordings"),
        (["export", "--out", "transcripts"], "never overwritten"),
        (["export", "--out", "transcripts/a.txt"], "is a file"),
        (["export", "--out", "transcripts/a.txt/below"], "Cannot write"),
        *(
            ([*command.split(), "--archive", "absent"], "no sdr archive at absent")
            for command in ["repair x", "review x", "undo", "history", "info", "check --rebuild"]
        ),
    ],
)
def test_a_mistake_gets_one_line(sdr, arguments, message):
    run = sdr(*arguments)
    assert (run.code, run.out, run.err.count("\n")) == (1, "", 1)
    assert message in run.err
    assert not Path("absent").exists()


def test_a_runs_changes_can_be_listed(sdr):
    sdr("replace", "army", "=Navy")
    assert "word 1  army -> =Navy (confirmed)" in sdr("history", 1).out
    row = json.loads(sdr("history", 1, "--format", "jsonl").out)
    assert (row["recording"], row["before"], row["after"]) == ("a", "army", "=Navy")
    assert row["context_after"] == "the =Navy is in cartoon now"
    assert ",army,'=Navy," in sdr("history", 1, "--format", "csv").out
    assert json.loads(sdr("history", "--format", "jsonl").out)["terms"] == ["=Navy"]
    assert sdr("export", "--changed", "--out", "out").out.startswith("Exported 1 file with 1")
    sdr("undo")
    assert "already undone" in sdr("history", 1).err


def test_hits_can_be_grouped_by_recording(sdr):
    out = sdr("search", "Khartoum", "--by-recording", "--limit", 1).out
    assert "4 hits in 3 recordings." in out and "\nc, 2 hits\n" in out and "\na, 1" not in out
