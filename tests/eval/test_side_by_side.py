from pathlib import Path

import pytest

from sdr.eval.benchmark.side_by_side import compare


def test_a_checkout_finds_the_same_as_itself(bulletins):
    table = compare(bulletins.path, Path(__file__).parent.parent.parent, 2, 20)
    assert "| mean, processor |" in table
    assert table.endswith("2 of 2 queries have the same hits and scores.")


def test_a_folder_without_sdr_is_named(bulletins, tmp_path):
    with pytest.raises(SystemExit, match="There is no sdr in"):
        compare(bulletins.path, tmp_path, 2, 20)
