import pytest

from sdr.index import writer


@pytest.fixture
def interrupt():
    """A `progress` that stands for Ctrl-C once some shards are built."""

    def after(shards):
        calls = []

        def progress(step, done, total):
            calls.append(step)
            if calls.count("Building the index") > shards:
                raise KeyboardInterrupt

        return progress

    return after


@pytest.fixture
def days(write, monkeypatch):
    """Four recordings that take a shard each."""
    monkeypatch.setattr(writer, "SHARD_WORDS", 6)
    return write({f"{day}.txt": f"the harbour opened on day {day}" for day in range(4)})
