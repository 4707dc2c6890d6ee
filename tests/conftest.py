import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    """The folder with `data/` and `bench/`. Tests on real data are skipped without it."""
    if not (folder := os.environ.get("SDR_TEST_DATA")):
        pytest.skip("SDR_TEST_DATA is not set")
    return Path(folder)
