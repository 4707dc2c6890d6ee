import itertools
import os
from pathlib import Path
from types import SimpleNamespace

import pytest
from hypothesis import settings

from sdr import Archive
from sdr.cli.main import main

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    """The folder with `data/` and `bench/`. Tests on real data are skipped without it."""
    if not (folder := os.environ.get("SDR_TEST_DATA")):
        pytest.skip("SDR_TEST_DATA is not set")
    return Path(folder)


@pytest.fixture
def write(tmp_path):
    """Write files, given as {name: text}, into a folder and return the folder."""

    def write_files(files, folder="transcripts"):
        for name, text in files.items():
            path = tmp_path / folder / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(text, encoding="utf-8")
        return tmp_path / folder

    return write_files


@pytest.fixture
def archive_of(write, tmp_path):
    """Index files, given as {name: text}, into a new archive."""
    numbers = itertools.count()

    def build(files, **options):
        number = next(numbers)
        archive = Archive(tmp_path / f"{number}.sdr")
        assert archive.add(write(files, f"transcripts-{number}"), **options).failures == []
        return archive

    return build


@pytest.fixture(scope="session")
def example():
    return Path(__file__).parent.parent / "examples" / "bulletins"


@pytest.fixture(scope="session")
def bulletins(example, tmp_path_factory):
    """The bundled example, indexed once. Tests must not write to it."""
    archive = Archive(tmp_path_factory.mktemp("bulletins") / "bulletins.sdr")
    archive.add(example / "heard")
    return archive


@pytest.fixture
def sdr(monkeypatch, capsys, tmp_path):
    """Run the command in this process, in an empty folder; gives `code`, `out` and `err`."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("SDR_ARCHIVE", raising=False)
    monkeypatch.delenv("SDR_SCORER", raising=False)

    def run(*arguments):
        monkeypatch.setattr("sys.argv", ["sdr", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        out, err = capsys.readouterr()
        return SimpleNamespace(code=stop.value.code, out=out, err=err)

    return run
