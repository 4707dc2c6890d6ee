"""An archive from somebody else runs none of their code, and reaches nothing outside itself."""

import gc
import json
import pickle
import shutil

import pytest

from sdr import ArchiveError
from sdr.index.shards.derived import seal
from sdr.index.whoosh import safe_whoosh

# Whoosh leaves a refused file open.
pytestmark = pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")

MARKER = b"cos\nmkdir\n(Vm\ntR."  # a pickle that makes the folder "m"


@pytest.fixture(autouse=True)
def marker(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    yield tmp_path / "m"
    gc.collect()


def use(archive):
    """The message that a search ends with, if any."""
    archive.close()
    try:
        archive.search("harbour the", exact=True)
    except ArchiveError as error:
        return str(error)
    return ""


def test_the_marker_works(marker):
    pickle.loads(MARKER)
    assert marker.exists()


@pytest.mark.parametrize("kind", ["shards", "overlays"])
def test_no_pickle_in_a_whoosh_file_runs(repaired, marker, kind):
    (folder,) = repaired.path.glob(f"{kind}/*")
    refused = set()
    for path in [*folder.glob("whoosh/*.toc"), *folder.glob("whoosh/*.seg")]:
        whole = path.read_bytes()
        starts = [n for n in range(len(whole) - 1) if whole[n] == 0x80 and 2 <= whole[n + 1] <= 5]
        for start in starts:
            path.write_bytes(whole[:start] + MARKER + whole[start + len(MARKER) :])
            seal(folder)
            if "os.mkdir, which is not allowed" in use(repaired):
                refused.add((path.suffix, start))
            repaired.check()
        path.write_bytes(whole)
    assert {suffix for suffix, _ in refused} == {".toc", ".seg"}
    assert not marker.exists()


def test_an_old_whoosh_format_is_not_read(repaired):
    (path,) = repaired.path.glob("shards/*/whoosh/*.toc")
    current, old = ((version).to_bytes(4, signed=True) for version in (-111, -110))
    path.write_bytes(path.read_bytes().replace(current, old, 1))
    assert "old Whoosh format" in use(repaired)


def test_a_pickle_cannot_change_the_classes_of_whoosh():
    sets_an_attribute = b"cwhoosh.codec.whoosh3\nW3Codec\n(N(dVmarked\nI1\nstb."
    with safe_whoosh.restricted():
        assert safe_whoosh.whoosh3.loads(sets_an_attribute).marked == 1
    assert not hasattr(safe_whoosh.whoosh3.W3Codec, "marked")


def test_whoosh_reads_no_file_outside_its_folder(repaired):
    (path,) = repaired.path.glob("shards/*/whoosh/*.toc")
    path.write_bytes(path.read_bytes().replace(b"MAIN", b"../x"))
    assert "lies outside it" in use(repaired)


@pytest.mark.parametrize("kind", ["shards", "summaries", "overlays"])
def test_an_array_holds_only_numbers(repaired, kind):
    (path,) = repaired.path.glob(f"{kind}/*/arrays.bin")
    path.write_bytes(path.read_bytes().replace(b'"<i8"', b'"|O8"', 1))
    seal(path.parent)
    assert "damaged" in use(repaired)


@pytest.mark.parametrize(
    "change",
    [
        "published SET shard = '../../outside'",
        "overlays SET overlay = '../../outside'",
        "settings SET value = json_quote('../../outside') WHERE name = 'summary'",
    ],
)
def test_a_name_in_the_store_cannot_lead_outside(repaired, tamper, write, change):
    outside = write({"precious.txt": "precious"}, "outside")
    tamper(f"UPDATE {change}")
    assert "is not the name of" in use(repaired)
    assert repaired.check(rebuild=True) == []
    assert [path.name for path in outside.iterdir()] == ["precious.txt"]


def test_a_name_in_a_manifest_cannot_lead_outside(repaired):
    (path,) = repaired.path.glob("shards/*/manifest.json")
    size = (repaired.path / "archive.sqlite").stat().st_size
    path.write_text(json.dumps(json.loads(path.read_text()) | {"../../archive.sqlite": [size, 0]}))
    assert "archive.sqlite is missing" in use(repaired)


def test_a_linked_file_is_not_read(repaired, tmp_path):
    (path,) = repaired.path.glob("shards/*/arrays.bin")
    path.symlink_to(path.rename(tmp_path / "outside.bin"))
    assert "is a link" in use(repaired)
    assert repaired.check(rebuild=True) == []
    assert (tmp_path / "outside.bin").exists()


@pytest.mark.parametrize("name", ["shards", "summaries", "overlays", "write.lock"])
def test_nothing_is_written_through_a_link(repaired, write, name):
    outside, link = write({"folder/precious.txt": "precious"}, "outside"), repaired.path / name
    shutil.rmtree(link) if link.is_dir() else link.unlink(missing_ok=True)
    link.symlink_to(outside / "folder/precious.txt" if name == "write.lock" else outside)
    with pytest.raises(ArchiveError, match="is a link"):
        repaired.check(rebuild=True)
    assert (outside / "folder/precious.txt").read_text() == "precious"


@pytest.mark.parametrize(
    "script",
    [
        "CREATE TRIGGER marker AFTER UPDATE ON runs BEGIN DELETE FROM decisions; END",
        "DROP TABLE metadata; CREATE VIEW metadata AS SELECT 1",
    ],
)
def test_no_sql_in_the_store_runs(repaired, tamper, script):
    tamper(script)
    assert "a view or a trigger" in use(repaired)
