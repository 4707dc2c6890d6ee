"""The manual's examples run, and it leaves no command or option out."""

import re
import shlex
import shutil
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


def test_the_readme_shows_what_its_first_command_prints(sdr, beside_examples):
    for arguments in re.findall(r"\.venv/bin/sdr ([^&\n]*)", blocks("README.md", "sh")[0]):
        run = sdr(*shlex.split(arguments))
        assert run.code == 0
    assert blocks("README.md", "text")[0].splitlines()[0] == run.out.splitlines()[0]


def test_the_search_examples_run(sdr, beside_examples):
    lines = "".join(blocks("docs/searching.md", "sh")).splitlines()
    assert {sdr(*shlex.split(line)[1:]).code for line in lines} == {0}


def test_the_library_example_runs(beside_examples):
    names = {}
    exec(blocks("docs/library.md", "python")[0], names)
    assert set(names["frame"]["kind"]) == {"exact", "repair"}
    assert len(names["company"]) == 20
