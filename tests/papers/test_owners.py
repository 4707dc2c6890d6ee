import pytest

from sdr.papers.owners import Owners

RECORDINGS = ["1", "2", "Tides", "v1.2", "2023/talk", "2024/talk", "2024/quay.en", "2023/locks"]


@pytest.mark.parametrize(
    ("paper", "owners"),
    [
        ("papers/tides.pdf", ["Tides"]),
        ("papers/Tides.slides.pdf", ["Tides"]),
        ("papers/Tides - notes.md", ["Tides"]),
        ("papers/Tides/old/a.pdf", ["Tides"]),
        ("Tides/a.pdf", ["Tides"]),
        ("Tides/locks.pdf", ["2023/locks"]),
        ("papers/2/1.pdf", ["2"]),
        ("2/1.pdf", ["2"]),
        ("papers/1.pdf", ["1"]),
        ("papers/v1.2.txt", ["v1.2"]),
        ("papers/2023/talk/a.pdf", ["2023/talk"]),
        ("2024/talk.pdf", ["2024/talk"]),
        ("papers/talk.pdf", ["2023/talk", "2024/talk"]),
        ("papers/quay.pdf", ["2024/quay.en"]),
        ("papers/2024/locks.pdf", []),
        ("papers/tides-of-europe.pdf", []),
        ("papers/12.pdf", []),
    ],
)
def test_whose_paper_it_is(paper, owners):
    assert list(Owners(RECORDINGS).of(paper)) == owners
