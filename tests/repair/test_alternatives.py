"""Search in an archive of confusion networks."""

import pytest

from sdr.index.store.database import open_store


def mesh(**recordings):
    lines = []
    for name, slots in recordings.items():
        lines += [f"name {name}", f"numaligns {len(slots)}", "posterior 1"]
        lines += [f"align {number} {slot}" for number, slot in enumerate(slots)]
    return "\n".join(lines) + "\n"


MESH = mesh(
    one=[
        "ships 1",
        "left 0.9 *DELETE* 0.1",
        "*DELETE* 0.8 the 0.2",
        "bought 0.6 port 0.4",
        "today 0.5 Sudan 0.4 anti-war 0.1",
        "*DELETE* 0.7 quietly 0.3",
    ],
    empty=["*DELETE* 0.6 port 0.4"],
    two=["rain 0.7 ships 0.3", "in 1", "port 0.8 part 0.2"],
)


@pytest.fixture
def archive(archive_of):
    return archive_of({"calls.mesh": MESH})


def repairs(archive, query):
    hits = archive.search(query, literal=True, threshold=0.01)
    return [
        (hit.recording, hit.word, hit.heard, pytest.approx(hit.score, abs=2e-4))
        for hit in hits
        if hit.evidence and hit.evidence.among_alternatives
    ]


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("Sudan", [("one", 3, "today", 0.4)]),
        ("port", [("one", 2, "bought", 0.4)]),
        ("port Sudan", [("one", 2, "bought today", 0.4 * 0.4)]),
        ("ships port", [("one", 0, "ships left bought", 0.1 * 0.8 * 0.4)]),
        ("port anti war", [("one", 2, "bought today", 0.4 * 0.1)]),
        ("the", [("one", 2, "bought", 0.2)]),
        ("quietly", [("one", 3, "today", 0.3)]),
        ("Sudan rain", []),
    ],
)
def test_an_alternative_is_a_repair_scored_with_its_posterior(archive, query, expected):
    assert repairs(archive, query) == expected


def test_the_threshold_and_verdicts_apply(archive):
    assert [hit.kind for hit in archive.search("Sudan")] == ["repair"]
    assert not archive.search("Sudan", threshold=0.5).hits
    assert not archive.search("Sudan", exact=True).hits
    archive.review(reject=archive.search("Sudan"))
    assert not archive.search("Sudan").hits


def test_the_store_keeps_the_network(archive):
    assert archive.check(rebuild=True) == []
    assert repairs(archive, "Sudan") == [("one", 3, "today", 0.4)]
    with open_store(archive.path) as store:
        assert store.transcript(1).alternatives.slots[3].entries == (("bought", 0.6), ("port", 0.4))
