"""One spelling of the full name decides every mention, and adds no word that was not said."""

import pytest

from sdr import Respelling


@pytest.mark.parametrize(
    ("listed", "part", "heard", "typed", "read", "written"),
    [
        ("Ada Lint", "Ada Lint", "Ada Lint", "Ada Lind", "Ada Lind", "Lind"),
        ("Ada Lint", "Ada Lint", "Ida Lint", "Ada Lind", "Ada Lind", "Ada Lind"),
        ("Ada Lint", "Ada Lint", "Adalint", "Ada Lind", "Ada Lind", "Ada Lind"),
        ("Ada Lint", "Lint", "lent", "Ada Lind", "Lind", "Lind"),
        ("Ada Lint", "Lint", "Lint", "Ada Berg", "Berg", "Berg"),
        ("Ada Lint", "Lint", "Lint", "Ada von Berg", "Berg", "Berg"),
        ("Ada Lint", "Ada", "Ada", "Ada Lind", "Ada", ""),
        ("Ada Lint", "Lint", "Lint", "Lind Ada", "Lind", "Lind"),
        ("Lint", "Lint", "Lint", "Ada Lind", "Lind", "Lind"),
        ("Lint", "Lint", "Adalint", "Ada Lind", "Ada Lind", "Ada Lind"),
        ("Ada Lint", "Ada Lint", "Ida Lint", "Lind", "Ida Lind", "Lind"),
        ("Ada Lint", "Ada", "Ida", "Lind", "Ida", ""),
        ("Ada Lint", "Ada Lint", "Ada Lint", "Adalind", "Adalind", "Adalind"),
        (
            "Ada Fondelind",
            "Fondelind",
            "Fondelind",
            "Ada von der Lind",
            "von der Lind",
            "von der Lind",
        ),
        ("Ada Delind", "Ada Delind", "Ada Delind", "Ada de Lind", "Ada de Lind", "de Lind"),
        ("Kim Jong Woon", "Kim", "Kym", "Kim Jong-un", "Kim", "Kim"),
        ("Omar al-Fassi", "Fassi", "Fassi", "Omar al-Fasi", "Fasi", "Fasi"),
        ("Siam", "Siam", "Siam", "New Thule", "New Thule", "New Thule"),
    ],
)
def test_a_mention(archive_of, register, exported, listed, part, heard, typed, read, written):
    register(listed, {part: [heard]})
    archive = archive_of({"a.txt": f"We met {heard}, and saw {heard}'s house."})
    report = archive.respell([Respelling(archive.names()[0], typed)])
    assert exported(archive)["a.txt"] == f"We met {read}, and saw {read}'s house."
    assert "".join(change.text for change in report.repairs[:1]) == written
