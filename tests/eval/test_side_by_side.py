from pathlib import Path

import pytest

from sdr.eval.benchmark.side_by_side import compare


@pytest.fixture
def named(archive_of):
    names = ["Varga", "Okafor", "Lindqvist", "Moreau", "Tanaka", "Rossi", "Novak"]
    return archive_of({"a.txt": "".join(f"Then we met {name} on the quay.\n" for name in names)})


def test_a_checkout_finds_the_same_as_itself(named):
    table = compare(named.path, Path(__file__).parent.parent.parent, 2, 20)
    assert "| mean, processor |" in table
    assert table.endswith("2 of 2 queries have the same hits and scores.")


def test_a_folder_without_sdr_is_named(named, tmp_path):
    with pytest.raises(SystemExit, match="There is no sdr in"):
        compare(named.path, tmp_path, 2, 20)
