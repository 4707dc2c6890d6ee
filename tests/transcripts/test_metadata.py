from datetime import date

import pytest

from sdr.errors import InputError
from sdr.transcripts.metadata import Metadata, date_in_name, metadata_for, read_metadata

MARCH_1 = date(2024, 3, 1)


@pytest.fixture
def table(tmp_path):
    def table(text, encoding="utf-8"):
        (tmp_path / "table.csv").write_bytes(text.encode(encoding))
        return read_metadata(tmp_path / "table.csv")

    return table


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("recording,title,date,programme,media\nn/a1,Café,2024-03-01,News,a.mp3\n", "utf-8-sig"),
        ("File\tTitle\tDate\tProgram\tURL\r\nn\\a1.VTT\tCafé\t2024/3/1\tNews\ta.mp3\r\n", "utf-16"),
        ("List;;\n\nid;title;date;series;media\n./n/a1; Café ;1.3.2024;News;a.mp3\n;;;;", "cp1252"),
    ],
)
def test_tables_as_people_save_them(text, encoding, table):
    assert table(text, encoding) == {"n/a1": Metadata("Café", MARCH_1, "News", "a.mp3")}


@pytest.mark.parametrize(
    "cell",
    ["20240301", "2024-03-01T18:00:00Z", "1 March 2024", "Fri, Mar 1st, 2024", "01-Mar-2024 18:00"],
)
def test_spellings_of_a_date(cell, table):
    assert table(f'recording,date\na,"{cell}"\nb,\n') == {
        "a": Metadata(date=MARCH_1),
        "b": Metadata(),
    }


@pytest.mark.parametrize(
    ("cell", "shown"),
    [
        *((cell, "1972") for cell in ("1972", "1972-00-00", "[1972?]", "c. 1972", "1972.0")),
        *((cell, "1972-09") for cell in ("1972-09", "1972-09-00", "Sept. 1972", "9/1972")),
        ("n.d.", "None"),
    ],
)
def test_a_date_may_be_a_year_or_a_month(cell, shown, table):
    assert str(table(f"recording,date\na,{cell}")["a"].date) == shown


def test_another_row_settles_the_order_of_day_and_month(table):
    assert table("recording,date\na,01/03/2024\nb,25/03/2024")["a"].date == MARCH_1
    assert table("recording,date\na,3/1/2024\nb,3/25/2024")["a"].date == MARCH_1


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("recording,date\na,01/03/2024", "line 2: the date '01/03/2024' is ambiguous"),
        ("recording,date\na,2024-02-30", "line 2: '2024-02-30' is not a date"),
        ("recording,title\na,x\na.vtt,y", "line 3: a second, different row for 'a'"),
        ("recording,title\n,x", "line 2: a row without a recording"),
        ("title,date\nx,", "line 1: no 'recording' column"),
    ],
)
def test_refusals(text, message, table):
    with pytest.raises(InputError, match=message):
        table(text)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("2024-03-01-talks", MARCH_1),
        ("2020-01-01/news_20240301_1800", MARCH_1),
        ("2024/03/01/news", MARCH_1),
        ("news202403011800", MARCH_1),
        ("2024-13-01", None),
        ("4320240301", None),
    ],
)
def test_date_in_name(name, expected):
    assert date_in_name(name) == expected


def test_a_row_is_found_without_folder_or_language_and_dated_by_name():
    found = metadata_for("news/2024-03-01.en-GB", {"2024-03-01": Metadata("Talks")})
    assert found == Metadata("Talks", MARCH_1)
