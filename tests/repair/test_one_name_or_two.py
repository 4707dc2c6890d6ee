"""Two forms that sound alike, told apart by their company alone."""

import random

import pytest

PORT = (
    "Ships left the port of {} with grain for the coast.",
    "The harbour at {} was shelled again, the navy says.",
    "Dockers in {} have loaded the first cargo.",
)
ACTRESS = (
    "The actress Ilse {} won the prize for her film.",
    "On stage, Ms {} thanked her director.",
    "Critics praised Ilse {} as the queen in the play.",
)


@pytest.fixture
def found(archive_of):
    """The second spelling stands in the given sentences; the first always in those of a port."""

    def search(sentences):
        chance, files = random.Random(0), {}
        filler = [f"and {a} {b} then" for a in ("we", "they", "you") for b in ("go", "see", "wait")]
        for day in range(24):
            own, name = (PORT, "Varnesk") if day % 3 == 0 else (sentences, "Varnisk")
            parts = (f"{' '.join(chance.choices(filler, k=25))}. {line}" for line in own)
            files[f"{day}.txt"] = "\n".join(parts).format(*[name] * 3)
        hits = archive_of(files).search("Varnesk", threshold=0)
        return [hit for hit in hits if hit.heard == "Varnisk"]

    return search


def test_a_form_in_the_same_company_is_shown_everywhere(found):
    assert min(hit.score for hit in found(PORT)) > 0.35


def test_a_form_in_the_same_company_is_found_and_says_why(found):
    hits = found(PORT)
    assert len(hits) == 48
    assert "used in the same way as Varnesk, and never beside it" in hits[0].evidence.reasons


def test_a_form_in_other_company_is_another_name(found):
    hits = found(ACTRESS)
    assert max(hit.score for hit in hits) < 0.35
    assert "in its own right" in " ".join(hits[0].evidence.reasons)
