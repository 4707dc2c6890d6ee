import sqlite3
from contextlib import closing

import pytest


@pytest.fixture
def repaired(archive_of):
    archive = archive_of({"a.txt": "the arbor is open", "b.txt": "the harbour is shut"})
    archive.replace("arbor", "harbour")
    archive.close()
    return archive


@pytest.fixture
def tamper(repaired):
    """Run SQL on the store of `repaired`, behind the library's back."""

    def run(script):
        with closing(sqlite3.connect(repaired.path / "archive.sqlite")) as connection:
            connection.executescript(script)

    return run
