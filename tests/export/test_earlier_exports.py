"""A folder that is exported to again."""

import pytest


@pytest.fixture
def archive(archive_of):
    archive = archive_of({"x/a.txt": "By the Ooze.", "b.txt": "No river."})
    archive.replace("Ooze", "Ouse")
    return archive


@pytest.mark.parametrize(
    ("first", "second", "left"),
    [({}, {"changed": True}, "x/a.txt"), ({"format": "json"}, {}, "x/a.json")],
)
def test_undone_text_is_named_and_current_text_is_not(archive, tmp_path, first, second, left):
    archive.export(tmp_path / "out", **first)
    assert archive.export(tmp_path / "out", **second).warnings == []
    archive.undo()
    (warning,) = archive.export(tmp_path / "out", **second).warnings
    assert f"1 file that may have undone or outdated text: {left}." in warning


def test_the_file_of_a_recording_that_has_gone_is_named(archive, tmp_path):
    archive.export(tmp_path / "out")
    archive.remove("x/a")
    assert "x/a.txt" in archive.export(tmp_path / "out").warnings[0]
