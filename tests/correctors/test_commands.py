"""`sdr train METHOD` and `sdr correct` on files."""

import gzip
import json
import re
import shlex
import shutil
from pathlib import Path

import jiwer
import pytest

from sdr.repair.model import BUNDLED

METHODS = "ngram", "phones", "channel", "crf"


def kaldi(path):
    return dict([*line.split(maxsplit=1), ""][:2] for line in Path(path).read_text().splitlines())


def error_rate(reference, path):
    said, written = kaldi(reference), kaldi(path)
    assert list(written) == list(said)
    return jiwer.wer([*said.values()], [*written.values()])


@pytest.mark.parametrize(
    ("method", "least_cut"), [("ngram", 0.2), ("phones", 0.5), ("channel", 0.9), ("crf", 0.9)]
)
def test_each_method_mends_unseen_calls(sdr, desk, method, least_cut):
    heard = desk.test.mesh if method == "crf" else desk.test.hyp
    run = sdr("correct", heard, "--model", desk.model(method), "--out", "out.txt")
    assert (run.code, run.out) == (0, "")
    before = error_rate(desk.test.ref, desk.test.hyp)
    assert before > 0.1
    assert error_rate(desk.test.ref, "out.txt") <= before * (1 - least_cut)
    assert "the weather is fare" not in Path("out.txt").read_text()


def test_training_reports_its_errors_and_gives_the_same_model_again(sdr, desk):
    files = "--hyp", desk.train.hyp, "--ref", desk.train.ref, "--domain", desk.domain
    Path("m").write_bytes(desk.model("ngram").read_bytes())  # an older corrector may be replaced
    run = sdr("train", "channel", *files, "--out", "m")
    assert f"word errors  {error_rate(desk.train.ref, desk.train.hyp):.1%} before" in run.out
    assert re.search(r"term errors .*\n.* words fixed, \d+ broken", run.out)
    assert Path("m").read_bytes() == desk.model("channel").read_bytes()


def test_a_folder_keeps_its_formats_capitals_and_times(sdr, desk, write):
    cue = "WEBVTT\n\n00:01.000 --> 00:04.000\n<v Ann>{}\n"
    words = [{"word": word, "start": 0, "end": 1} for word in ["is", "there", "a", "sweeper"]]
    folder = write(
        {
            "calls/a.vtt": cue.format("Which flat form is it for Denver?"),
            "b.txt": "HOW MUCH IS THE FAIR TO BOSTON\n",
            "c.json": json.dumps({"result": [w | {"conf": 1} for w in words], "text": ""}),
        }
    )
    run = sdr("correct", folder, "--model", desk.model("channel"), "--out", "out")
    assert Path("out/calls/a.vtt").read_text() == cue.format("Which platform is it for Denver?")
    assert Path("out/b.txt").read_text() == "HOW MUCH IS THE FARE TO BOSTON\n"
    assert '"sleeper"' in Path("out/c.json").read_text()
    assert "no writer for vosk" in run.err


def test_utterances_without_words_keep_their_lines(sdr, desk):
    Path("in.sau").write_text("u_1 [ <eps> 0.9 a 0.1 ]\nu_2 [ 你好 1 ] [ $3.50 0.6 a 0.4 ]\nu_3\n")
    for method in METHODS:
        assert sdr("correct", "in.sau", "--model", desk.model(method), "--out", "out").code == 0
        assert Path("out").read_text() == "u_1\nu_2 你好 $3.50\nu_3\n"


def test_a_higher_threshold_changes_less(sdr, desk):
    model = "--model", desk.model("channel")
    sdr("correct", desk.test.hyp, *model, "--out", "out", "--threshold", 1)
    assert Path("out").read_bytes() == desk.test.hyp.read_bytes()


def test_crf_builds_networks_from_other_recognisers(sdr, desk):
    def others(calls):
        return "--with", calls.ref, "--with", calls.hyp  # one is always right, and is outvoted

    files = "--hyp", desk.train.hyp, "--ref", desk.train.ref
    assert sdr("train", "crf", *files, *others(desk.train), "--out", "m").code == 0
    sdr("correct", desk.test.hyp, *others(desk.test), "--model", "m", "--out", "out")
    assert error_rate(desk.test.ref, "out") == 0
    alone = sdr("correct", desk.test.hyp, "--model", "m", "--out", "out")
    assert "trained with (2, not 0)" in alone.err


def test_crf_builds_networks_from_an_nbest_list(sdr, desk):
    Path("list").write_text(
        "u-1 how much is the fair to boston\nu-2 how much is the fare to boston\nu-3 how much is\n"
    )
    sdr("correct", "list", "--input-format", "nbest", "--model", desk.model("crf"), "--out", "out")
    assert Path("out").read_text() == "u how much is the fare to boston\n"


def test_crf_adds_no_words_beside_a_figure(sdr, desk):
    network = "[ is 1 ] [ there 1 ] [ <eps> 0.6 a 0.4 ] [ {} 1 ] [ on 1 ] [ friday 1 ]"
    Path("in").write_text(f"u_1 {network.format('sleeper')}\nu_2 {network.format('$65')}\n")
    sdr("correct", "in", "--model", desk.model("crf"), "--out", "out", "--threshold", 0)
    assert kaldi("out") == {"u_1": "is there a sleeper on friday", "u_2": "is there $65 on friday"}


def test_ids_without_digits_need_the_format_only_once(sdr):
    Path("hyp").write_text("first the fair is low\nsecond the fair is high\n")
    Path("ref").write_text("second the fare is high\nfirst the fare is low\n")
    run = sdr(*shlex.split("train channel --hyp hyp --ref ref --input-format kaldi --out m"))
    assert "8 words" in run.out
    assert "25.0% before" in run.out


def test_the_manuals_examples_run(sdr, example):
    shutil.copytree(example.parent, "examples")
    page = (example.parent.parent / "docs" / "correcting.md").read_text("utf-8")
    lines = re.findall(r"```sh\n(.*?)```", page, re.DOTALL)[0].replace("\\\n", "").splitlines()
    assert {sdr(*shlex.split(line, comments=True)[1:]).code for line in lines} == {0}


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("train crf --hyp hyp --ref ref --out m", "hyp holds no alternatives"),
        ("train channel --hyp hyp --ref other --out m", "No id in other (test0_0"),
        ("train channel --hyp hyp --out m", "Give both --hyp and --ref"),
        ("train channel --hyp ref --ref ref --out m", "ref has no errors against ref"),
        ("train channel --hyp hyp --ref unrelated --out m", "agree on only 0%"),
        ("train channel --hyp hyp --ref ref --out ref", "ref exists and is not a corrector"),
        ("train channel --hyp hyp --ref ref --out ref/m", "Cannot write ref/m"),
        ("train channel --hyp hyp --ref ref --with hyp --out m", "Leave out --with"),
        ("train phones --hyp hyp --ref ref --domain hyp --out m", "hyp, line 1: "),
        ("train scorer --hyp hyp --ref ref --domain hyp --out m", "just those three"),
        ("correct hyp --model crf --out m", "hyp holds no alternatives"),
        ("correct hyp --model scorer --out m", "scorer looks like a scorer"),
        ("correct hyp --model ref --out m", "ref is not a corrector"),
        ("correct hyp --model cut --out m", "cut is not a corrector, or is damaged"),
        ("correct hyp --model hollow --out m", "hollow is not a corrector, or is damaged"),
        ("correct hyp --model newer --out m", "newer was made by a newer sdr"),
        ("correct hyp --model absent --out m", "Cannot read absent"),
        ("correct absent --model crf --out m", "absent: no such file"),
        ("correct hyp --model crf --out ./hyp", "hyp is an input"),
        ("correct hyp --model crf --out crf", "crf is an input"),
        ("correct hyp --model crf --out .", "is a folder"),
        ("correct hyp --model crf", "with --out"),
        ("correct hyp --model crf --out m --archive a", "are for an archive"),
        ("correct hyp --model crf --out m --threshold 2", "from 0 to 1"),
        ("correct hyp --model crf --out m --with ref", "not trained with other recognisers"),
        ("correct --model crf --out m", "There is no INPUT"),
        ("search fare --scorer crf", "crf is not a scorer"),
    ],
)
def test_a_mistake_is_named_and_nothing_is_written(sdr, desk, command, message):
    model = desk.model("crf").read_bytes()
    head = {"kind": "sdr corrector", "method": "crf"}
    files = {
        "hyp": desk.train.hyp.read_bytes(),
        "ref": desk.train.ref.read_bytes(),
        "other": desk.test.ref.read_bytes(),
        "unrelated": re.sub(rb" .*", b" lorem ipsum", desk.train.ref.read_bytes()),
        "crf": model,
        "cut": model[:-100],
        "scorer": BUNDLED.read_bytes(),
        "hollow": gzip.compress(json.dumps(head | {"version": 1}).encode()),
        "newer": gzip.compress(json.dumps(head | {"version": 99}).encode()),
    }
    for name, content in files.items():
        Path(name).write_bytes(content)
    run = sdr(*command.split())
    assert (run.code, run.out) == (1, "")
    assert message in run.err
    assert {path.name: path.read_bytes() for path in Path().iterdir()} == files


def test_references_that_lack_some_ids_are_warned_of(sdr, desk):
    Path("ref").write_text("".join(desk.train.ref.read_text().splitlines(True)[:20]))
    run = sdr("train", "channel", "--hyp", desk.train.hyp, "--ref", "ref", "--out", "m")
    assert run.code == 0
    assert "that ref lacks are passed over (100)" in run.err


def test_channel_reaches_its_target_on_real_queries(sdr, shared):
    folder = shared / "data" / "dstc2"
    for kind in "hyp", "ref":
        lines = (folder / f"train.{kind}").read_text().splitlines(True)
        Path(kind).write_text("".join(lines[:1000]))
        lines = (folder / f"tune.{kind}").read_text().splitlines(True)
        Path(f"tune.{kind}").write_text("".join(lines[:500]))
    sdr("train", "channel", "--hyp", "hyp", "--ref", "ref", "--out", "m")
    sdr("correct", "tune.hyp", "--model", "m", "--out", "out")
    assert error_rate("tune.ref", "out") < 0.85 * error_rate("tune.ref", "tune.hyp")
