"""The manual's examples run, and it leaves no command or option out."""

import os
import re
import shlex
import shutil
import subprocess
import sys
import venv
from pathlib import Path

import pytest
import typer

from sdr.cli.main import app

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL)


@pytest.fixture
def beside_examples(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


def test_every_command_and_option_is_documented():
    manual = "".join(page.read_text("utf-8") for page in PAGES)
    commands = typer.main.get_command(app).commands
    names = [f"sdr {name}" for name in commands]
    names += [o for c in commands.values() for p in c.params for o in p.opts if o.startswith("--")]
    assert "--threshold" in names
    assert [name for name in names if name not in manual] == []


def test_links_lead_to_files():
    links = [
        page.parent / target
        for page in PAGES
        for target in re.findall(r"\]\(([^)#:]+)[)#]", page.read_text("utf-8"))
    ]
    assert links
    assert [link for link in links if not link.exists()] == []


def as_a_newcomer(commands):
    """In one shell, with no sdr on the path. Only installing and serving are stood in for."""
    venv.create(".venv")
    programs = {
        "pip": "",
        "sdr": f'[ "$1" = serve ] || exec {shlex.quote(sys.executable)} -m sdr "$@"',
    }
    for name, line in programs.items():
        Path(".venv/bin", name).write_text(f"#!/bin/sh\n{line}\n")
        Path(".venv/bin", name).chmod(0o755)
    script = "".join(commands).replace("python3 -m venv .venv", "true")
    plain = {name: value for name, value in os.environ.items() if not name.startswith("SDR_")}
    run = subprocess.run(
        ["sh", "-ec", script], env=plain | {"PATH": os.defpath}, capture_output=True, text=True
    )
    assert (run.returncode, "error" in run.stderr, "not found" in run.stderr) == (
        0,
        False,
        False,
    ), run.stderr
    return run.stdout


@pytest.mark.skipif(sys.platform == "win32", reason="the manual is for a POSIX shell")
def test_the_readme_and_the_walk_through_run_as_typed(beside_examples):
    readme = [block for block in blocks("README.md", "sh") if "pytest" not in block]
    out = as_a_newcomer([*readme, *blocks("docs/walkthrough.md", "sh")])
    assert blocks("README.md", "text")[0] in out
    assert "Kharkiv" in Path("corrected/2024-03-06-evening.vtt").read_text("utf-8")
    assert len(Path("changes.csv").read_text("utf-8").splitlines()) > 1


def test_the_search_examples_run(sdr, beside_examples):
    lines = "".join(blocks("docs/searching.md", "sh")).splitlines()
    assert {sdr(*shlex.split(line)[1:]).code for line in lines} == {0}


def test_the_library_example_runs(beside_examples):
    names = {}
    exec(blocks("docs/library.md", "python")[0], names)
    assert set(names["frame"]["kind"]) == {"exact", "repair"}
    assert len(names["company"]) == 20
