"""A list of names on its way through a spreadsheet."""

import csv
import io
import shutil
import subprocess
import unicodedata
from pathlib import Path

import openpyxl
import pytest

from sdr import InputError, Name, NameForm
from sdr.names.sheet import COLUMNS, read_sheet, respellings, sheet_row

NAMES = ["Medellín", "Città", "Łódź", "Ångström", "D’Arcy", "Київ", "Dương", "東京", "Plain"]


def name_of(name, *forms):
    return Name(
        id="n" + name.encode().hex()[:10],
        name=name,
        source="archive",
        mentions=2,
        recordings=1,
        expected_errors=0.5,
        settled=False,
        forms=[NameForm(heard=heard, count=2, examples=[]) for heard in forms or [name]],
        places=[],
    )


@pytest.fixture(params=["today", "6847e33"])
def decided(request, tmp_path):
    """List some names, edit cells by row number, pass the text through a program, and apply it."""

    def decide(names, edits=None, saved=str.encode):
        rows = [dict(zip(COLUMNS, sheet_row(name), strict=True)) for name in names]
        for number, row in enumerate(rows):
            if request.param != "today":
                row["id"] = row["id"].rpartition("-")[0]
            row.update((edits or {}).get(number, {}))
        text = io.StringIO()
        csv.writer(text).writerows([COLUMNS, *(row.values() for row in rows)])
        (path := tmp_path / "list.csv").write_bytes(saved(text.getvalue()))
        choices = respellings(path, read_sheet(path, []), names, [])
        return [(choice.name.name, choice.spelling, [*choice.leave]) for choice in choices]

    return decide


def misread(text, page="cp1252"):
    return text.encode().decode(page, "replace")


TRIPS = {
    "misread, saved as UTF-8": lambda text: misread(text).encode("utf-8-sig"),
    "misread twice": lambda text: misread(misread(text, "latin-1"), "latin-1").encode(),
    "misread, saved as it was": lambda text: misread(text).encode("cp1252", "replace"),
    "misread on a Mac": lambda text: misread(text, "mac_roman").encode(),
    "misread in Cyrillic": lambda text: misread(text, "cp1251").encode("utf-16"),
    "decomposed": lambda text: unicodedata.normalize("NFD", text).encode(),
    **{
        page: lambda text, page=page: text.encode(page, "replace")
        for page in ("ascii", "cp1252", "cp1250", "cp1251", "mac_roman")
    },
}


@pytest.mark.parametrize("trip", TRIPS)
def test_no_encoding_makes_a_decision_or_hides_one(decided, trip):
    names = [*map(name_of, NAMES)]
    assert decided(names, saved=TRIPS[trip]) == []
    edits = {number: {"spelling": "Other"} for number in range(len(names))}
    assert decided(names, edits, TRIPS[trip]) == [(name, "Other", []) for name in NAMES]


@pytest.mark.parametrize(
    ("listed", "cell"),
    [
        ("True", "TRUE"),
        ("False", "FALSCH"),
        ("May 4", "04-May"),
        ("SEPT9", "2026-09-09"),
        ("7-11", "11.07.2026"),
        ("007", "7"),
        ("3E8", "3.00E+08"),
        ("'s Gravenland", "s Gravenland"),
        ("Łódź", "Lódz"),
    ],
)
def test_a_converted_cell_is_no_decision(decided, listed, cell):
    assert decided([name_of(listed)], {0: {"name": cell, "forms": f"{cell} (2)"}}) == []


@pytest.mark.parametrize(
    ("listed", "cell"),
    [
        ("Nato", "NATO"),
        ("Möhler", "Mühler"),
        ("Möhler", "Mohler"),
        ("Möhler", "Mhler"),
        ("Киев", "Київ"),
        ("Seven Eleven", "7-11"),
        ("Josef", "JOSÉ’S"),
        ("Who Cares", "Who Cares?"),
        ("Amapa", "AMAPÃ"),
        ("Thordur", "Þórður"),
    ],
)
def test_a_persons_change_is_one(decided, listed, cell):
    names = [name_of(listed), name_of("Évora")]
    assert decided(names, {0: {"name": cell}}) == [(listed, cell, [])]


@pytest.mark.parametrize(
    ("typed", "page", "cause"),
    [
        ("Kościuszko", "cp1252", "lost letters"),
        ("Łukasz", "cp1252", "lost letters"),
        ("Ivan Babić", "cp1252", "lost letters"),
        ("Kościuszko Łąka", "cp1250", "another code page"),
        ("Bélanger", "mac_roman", "another code page"),
        ("Київ", "cp1251", "another code page"),
        ("MedellÃ\xadn", "utf-8", "is 'Medellín', misread"),
        ("Ã…land", "utf-8", "is 'Åland', misread"),
        ("11-Sep", "utf-8", "date or value"),
    ],
)
def test_a_destroyed_spelling_is_refused_with_the_cause(decided, typed, page, cause):
    with pytest.raises(InputError, match=f"list.csv, line 2: .*{cause}"):
        decided([name_of("Plain")], {0: {"spelling": typed}}, lambda t: t.encode(page, "replace"))


def test_other_rows_give_away_the_code_page(decided):
    names, edits = [name_of("Plain"), name_of("Plzeň")], {0: {"spelling": "Jiří"}}
    with pytest.raises(InputError, match="another code page"):
        decided(names, edits, lambda text: text.encode("cp1250"))


def test_a_spelling_typed_into_a_misread_list_is_read(decided):
    def saved(text):
        return misread(text).replace("TYPED", "Medellín Río").encode("cp1252")

    choices = decided([name_of("Medellín")], {0: {"spelling": "TYPED"}}, saved)
    assert choices == [("Medellín", "Medellín Río", [])]


def test_deleting_one_of_two_similar_forms_counts(decided):
    name, edit = name_of("Köhn", "Köhn", "Kohn"), {"spelling": "Kühn", "forms": "Köhn (2)"}
    assert decided([name], {0: edit}) == [("Köhn", "Kühn", ["Kohn"])]
    with pytest.raises(InputError, match="may be Köhn or Kühn"):
        decided([name_of("Köhn", "Köhn", "Kühn")], {0: edit | {"forms": "K?hn (2)"}})


@pytest.fixture
def travels(archive_of, register):
    for name in "Medellín", "Łódź", "True":
        register(name, [name])
    text = "We saw Medellín and Łódź, and Mr True. Then we left Medellín and Łódź with Mr True."
    return archive_of({"a.txt": text})


def test_a_workbook_holds_text_and_applies(travels, sdr, exported):
    sdr("names", "--out=list.xlsx", "--archive", travels.path)
    assert "no decision" in sdr("names", "--apply=list.xlsx", "--archive", travels.path).err
    book = openpyxl.load_workbook("list.xlsx")
    (row,) = (row for row in book.active if row[0].value == "Łódź")
    assert (row[1].number_format, row[4].value) == ("@", 2)
    row[1].value = "Łomża"
    book.save("list.xlsx")
    sdr("names", "--apply=list.xlsx", "--archive", travels.path)
    assert exported(travels)["a.txt"].count("Łomża") == 2


@pytest.mark.parametrize("command", [["names"], ["search", "Łódź"], ["history", "1"]])
def test_only_a_saved_csv_has_the_mark_for_excel(travels, sdr, command):
    travels.replace("Medellín", "Málaga")
    printed = sdr(*command, "--format=csv", "--archive", travels.path).out
    sdr(*command, "--out=saved.csv", "--archive", travels.path)
    assert Path("saved.csv").read_text("utf-8") == "\ufeff" + printed
    assert "End its name" in sdr(*command, "--out=a.txt", "--archive", travels.path).err


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_a_trip_through_libreoffice_decides_nothing(travels, sdr, tmp_path):
    Path("list.csv").write_text(
        sdr("names", "--format=csv", "--archive", travels.path).out, "utf-8"
    )
    as_western = "--infilter=CSV:44,34,1,1,,1033,false,true"  # and it detects dates and truths
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", as_western, "--convert-to", "xlsx", "list.csv"]
    subprocess.run(command, check=True, capture_output=True)
    cells = [row[0].value for row in openpyxl.load_workbook("list.xlsx").active]
    assert len(cells) > 2 and "Medellín" not in cells
    assert travels.respell("list.xlsx").run is None
