"""A program written against a release keeps working: additions pass, and removals fail."""

import runpy
import sys
from pathlib import Path

import pytest

HERE = Path(__file__).parent
RELEASES = sorted(HERE.glob("*/surface.txt"))


@pytest.fixture(scope="module")
def today():
    return set(runpy.run_path(str(HERE / "surface.py"))["surface"]())


def breaks(released, today):
    """What is gone, and what has become required in a call or command that the release had."""
    had = {line.split(" ", 1)[1] for line in released if line.startswith(("call ", "command "))}
    required = (line for line in today - released if line.startswith("required "))
    gone = [line for line in released - today if not line.startswith("required ")]
    return sorted(gone + [line for line in required if line[9:].split("(")[0] in had])


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.parent.name)
def test_nothing_released_is_gone(release, today):
    assert breaks(set(release.read_text("utf-8").splitlines()), today) == []


def test_a_removal_and_a_new_demand_are_breaks_and_an_addition_is_none():
    released = {"call f", "argument f(a)", "required f(a)"}
    assert breaks(released, {"call f", "argument f(a)", "call g", "required g(a)"}) == []
    assert breaks(released, {"call f", "required f(b)"}) == ["argument f(a)", "required f(b)"]


def test_the_documented_modules_run(today, monkeypatch, capsys):
    modules = [line.split()[1] for line in today if line.startswith("module ")]
    assert modules
    for module in modules:
        monkeypatch.setattr("sys.argv", [module, "--help"])
        monkeypatch.delitem(sys.modules, module, raising=False)
        with pytest.raises(SystemExit) as stop:
            runpy.run_module(module, run_name="__main__")
        assert (stop.value.code, capsys.readouterr().out[:6]) == (0, "usage:")
