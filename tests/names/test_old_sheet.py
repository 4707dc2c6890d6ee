"""A sheet from release 6847e33, whose ids lead nowhere today."""

import pytest

from sdr.names.sheet import _short

TEXT = (
    "We saw Raffa, then Rafa and Raffa's gate. It is the wrath of a town, by the wrath of God. "
    "A rougher road led Mr Miller to Miller and to a Turkey farm with one turkey in Turkey."
)


@pytest.fixture
def applied(archive_of, tmp_path, exported):
    def apply(forms, name="Raffa", spelling="Rafah"):
        archive, path = archive_of({"a.txt": TEXT}), tmp_path / "old.csv"
        row = f"{name},{spelling},{forms},n0123456789-0000{_short('Raffa')}"
        path.write_text(f"name,spelling,forms,id\n{row}\n")
        return archive.respell(path), exported(archive)["a.txt"]

    return apply


@pytest.mark.parametrize(
    ("forms", "mended", "is_passed_over"),
    [
        ("Raffa (2); Rafa (1); rougher (1)", 4, False),
        ("Raffa (1)", 2, False),  # a recording has been added since
        ("Raffa (2); wrath of (1)", 2, True),
        ("Raffa (2); Miller (1)", 2, True),
        ("Raffa (2); Miller (2)", 4, False),
        ("Raffa (2); Turkey (2)", 4, False),
        ("wrath of (1)", 0, True),
    ],
)
def test_a_form_is_written_where_its_count_tells_its_places(applied, forms, mended, is_passed_over):
    report, text = applied(forms)
    assert (text.count("Rafah"), text.count("wrath of"), "one turkey" in text) == (mended, 2, True)
    assert any("line 2: passed over" in note for note in report.notes) == is_passed_over


def test_a_corrected_name_is_a_decision_and_an_untouched_row_is_none(applied):
    assert applied("Raffa (2)", "Rafah", "")[1].count("Rafah") == 2
    assert applied("Raffa (2)", "Raffa", "")[0].run is None


def test_the_two_words_of_a_name_meet_in_one_settled_row(archive_of, register, tmp_path):
    register("Vitali Shevko", {"Vitali Shevko": ["Vitali Shevko"], "Vitali": ["Vitali"]})
    archive = archive_of({"a.txt": "We asked Vitali Shevko, and Vitali told us."})
    (path := tmp_path / "old.csv").write_text(
        "name,spelling,forms,id\nVitali,Vitaliy,Vitali (2),n0000000001\n"
        "Shevko,Shevkov,Shevko (1),n0000000002\n"
    )
    archive.respell(path)
    assert [(n.name, n.mentions, n.settled) for n in archive.names()] == [
        ("Vitaliy Shevkov", 2, True)
    ]
