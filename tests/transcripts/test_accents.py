import pytest

from sdr.transcripts.accents import differ_in_accents


@pytest.mark.parametrize(
    ("one", "other", "differ"),
    [
        ("Köhn", "Kohn", True),
        ("Dũng", "Dưng's", True),
        ("Søren", "Soren", True),
        ("Köhn", "“KÖHN’S,”", False),
        ("Köhn", "Ko\u0308hn", False),
        ("Köhn", "Kö\u00adhn", False),
        ("Köhn", "Kuhn", False),
        ("O’Neill", "O'Neill", False),
        ("Hawaiʻi", "Hawai'i", False),
        ("Straße", "STRASSE", False),
        ("İzmir", "izmir", False),
    ],
)
def test_only_accents_count(one, other, differ):
    assert differ_in_accents(one, other) is differ
