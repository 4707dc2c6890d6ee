"""`check` finds damage, a rebuild mends it, and nothing else ends in a traceback."""

import gc
import random
import shutil
from contextlib import suppress

import pytest

from sdr import Archive, ArchiveError
from sdr.index.shards.array_file import load_arrays

# Whoosh leaves a file open when it fails to read it.
pytestmark = pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")


@pytest.fixture(autouse=True)
def _collect_while_warnings_are_ignored():
    yield
    gc.collect()


def harbours(archive):
    return sorted(hit.recording for hit in Archive(archive.path).search("harbour", exact=True))


def derived_files(archive):
    """Not those of known/, which are checked and learnt again whenever they are opened."""
    paths = sorted(archive.path.glob("[!k]*/**/*"))
    return [path for path in paths if path.is_file() and path.stat().st_size]


def test_any_damage_to_any_derived_file_is_found(repaired):
    files = derived_files(repaired)
    assert {path.suffix for path in files} == {".bin", ".json", ".seg", ".toc"}
    for number, path in enumerate(files):
        whole = path.read_bytes()
        flipped = whole[:-1] + bytes([whole[-1] ^ 1])
        path.unlink()
        if damaged := [flipped, whole[:-1], flipped, None][number % 4]:
            path.write_bytes(damaged)
        (fault,) = repaired.check()
        assert str(path) in fault and fault.endswith("Run `sdr check --rebuild`.")
        path.write_bytes(whole)
    assert repaired.check() == []


@pytest.mark.parametrize(
    "kinds", [["shards"], ["summaries"], ["overlays"], ["shards", "summaries", "overlays"]]
)
def test_a_rebuild_needs_only_the_store(repaired, exported, kinds):
    for kind in kinds:
        shutil.rmtree(repaired.path / kind)
    with pytest.raises(ArchiveError, match="check --rebuild"):
        harbours(repaired)
    assert exported(repaired)["a.txt"] == "the harbour is open"
    assert (repaired.check(rebuild=True), harbours(repaired)) == ([], ["a", "b"])


def test_an_array_that_fails_in_mid_search_is_reported(repaired):
    (path,) = repaired.path.glob("shards/*/arrays.bin")
    suffixes = load_arrays(path.parent)["suffixes"].copy()
    path.write_bytes(path.read_bytes().replace(suffixes.tobytes(), (suffixes + 10**6).tobytes()))
    for use in repaired.search, repaired.context, repaired.repair:
        with pytest.raises(ArchiveError, match="check --rebuild"):
            use("harbour")
    assert (repaired.check(rebuild=True), harbours(repaired)) == ([], ["a", "b"])


def test_scrambled_bytes_never_end_in_another_error(repaired):
    chance, failures = random.Random(4), 0
    for path in 12 * derived_files(repaired):
        whole = path.read_bytes()
        at = chance.randrange(len(whole) - 2)
        path.write_bytes((whole[:at] + chance.randbytes(8) + whole[at + 8 :])[: len(whole)])
        try:
            assert set(harbours(repaired)) <= {"a", "b"}
        except ArchiveError:
            failures += 1
        path.write_bytes(whole)
    assert failures > 20


@pytest.mark.parametrize(
    ("script", "fault"),
    [
        ("UPDATE decisions SET text = 'port'", "does not hold the repairs of the store"),
        ("DELETE FROM decisions", "not those of the store"),
        ("DELETE FROM overlays", "not those of the store"),
        ("DELETE FROM published WHERE recording = 2", "does not hold the recordings"),
    ],
)
def test_an_index_that_disagrees_with_the_store_is_found(repaired, tamper, script, fault):
    tamper(script)
    assert fault in repaired.check()[0]
    assert repaired.check(rebuild=True) == []


@pytest.mark.parametrize(
    "script",
    [
        "UPDATE recordings SET transcript = substr(transcript, 1, 20) WHERE name = 'a'",
        "UPDATE sources SET content = x'00' WHERE name = 'a'",
        "UPDATE decisions SET word = 99",
        "UPDATE decisions SET word = 'first'",
    ],
)
def test_a_damaged_row_is_named_and_can_be_removed(repaired, tamper, tmp_path, script):
    tamper(script)
    (fault,) = repaired.check()
    assert "run `sdr remove` on a and index its file again" in fault
    with pytest.raises(ArchiveError, match="damaged"):
        repaired.export(tmp_path / "out")
    with pytest.raises(ArchiveError, match="Cannot rebuild"):
        repaired.check(rebuild=True)
    repaired.remove("a")
    assert (repaired.check(), harbours(repaired)) == ([], ["b"])


@pytest.mark.parametrize("share", [0, 0.01, 0.5, 0.99])
def test_a_truncated_store_is_found_and_loses_nothing_more(repaired, share):
    path, files = repaired.path / "archive.sqlite", derived_files(repaired)
    whole = path.read_bytes()
    path.write_bytes(whole[: int(len(whole) * share)])
    for use in repaired.check, lambda: repaired.check(rebuild=True):
        with suppress(ArchiveError):
            assert use() != []
    assert derived_files(repaired) == files


@pytest.mark.parametrize("damage", [(b"CREATE TABLE runs", b"CREATE T\xffBLE runs"), None])
def test_nonsense_in_the_store_is_reported(repaired, tamper, tmp_path, damage):
    path = repaired.path / "archive.sqlite"
    if damage:
        path.write_bytes(path.read_bytes().replace(*damage))
    else:
        tamper("UPDATE sources SET stamp = x'00'")
    with pytest.raises(ArchiveError, match="is damaged"):
        repaired.export(tmp_path / "out")


def test_a_newer_format_is_left_alone(repaired, tamper, tmp_path):
    tamper("PRAGMA user_version = 99")
    store = (repaired.path / "archive.sqlite").read_bytes()
    uses = repaired.add, repaired.undo, repaired.info, repaired.history, repaired.check
    for use in *uses, lambda: repaired.check(rebuild=True), lambda: repaired.export(tmp_path):
        with pytest.raises(ArchiveError, match=r"format version 99.*Upgrade sdr"):
            use()
    assert (repaired.path / "archive.sqlite").read_bytes() == store
