import datetime
import io

import openpyxl
import pytest

from sdr.transcripts.decoding import decode
from sdr.transcripts.lists import read_list
from sdr.transcripts.metadata import Metadata, read_metadata
from sdr.transcripts.office import excel, package


def row(*cells):
    return "<w:tr>" + "".join(f"<w:tc><w:p>{{{c}}}</w:p></w:tc>" for c in cells) + "</w:tr>"


def test_word_reads_like_its_text(docx, turns, reading):
    data = docx(
        "<w:p><w:pPr><w:tab/></w:pPr>{Ann Lee}<w:tab/>{0:01}<w:br/>{war in I}{raq}</w:p>"
        "<w:p>{Bo Lind}<w:tab/>{0:09}</w:p><w:p><w:del>{not }</w:del><w:ins>{R&amp;D}</w:ins></w:p>"
    )
    assert turns(data) == [(1, "Ann Lee", "war in Iraq"), (9, "Bo Lind", "R&D")]
    assert reading(data).format == "docx"


@pytest.mark.parametrize("header", ["", row("Time", "Speaker", "Text")])
def test_a_table_in_word(header, docx, turns):
    rows = header + row("00:00:01", "Ann", "war") + row("00:00:09", "Bo", "Iraq")
    assert turns(docx(f"<w:tbl>{rows}</w:tbl>")) == [(1, "Ann", "war"), (9, "Bo", "Iraq")]


@pytest.mark.parametrize("new", ["in Khartoum & Juba now", "so in car tomb now too", "now"])
def test_other_words_go_into_a_word_document(new, docx, tmp_path):
    data = docx("<w:p>{in c}<w:bookmarkStart/>{ar to}{mb now}</w:p><w:p>{end}</w:p>")
    written = decode(data, tmp_path).encode(f"{new}\nend\n")
    assert decode(written, tmp_path).text == f"{new}\nend\n"
    assert b"<w:bookmarkStart/>" in package.xml_parts(written)["word/document.xml"]


@pytest.mark.parametrize(
    ("new", "kept"),
    [
        ("Loyd-Hughes", 1),
        ("Lloyd-Hughes", 0),
        ("Lloyd Hughes", 0),
        ("Hughes", 0),
        ("Loyd", 0),
        ("A-B-C", 0),
    ],
)
def test_words_special_hyphens_go_with_their_word(new, kept, docx, tmp_path):
    hard, soft = "<w:r><w:noBreakHyphen/></w:r>", "<w:r><w:softHyphen></w:softHyphen></w:r>"
    data = docx(f"<w:p>{{to Loyd}}{hard}{{Hu}}{soft}{{ws for break}}{soft}{{fast}}</w:p>")
    written = decode(data, tmp_path).encode(f"to {new} for breakfast\n")
    assert decode(written, tmp_path).text == f"to {new} for breakfast\n"
    body = package.xml_parts(written)["word/document.xml"]
    assert (body.count(b"<w:noBreakHyphen"), body.count(b"<w:softHyphen")) == (kept, 1)


def test_a_merged_cell_describes_all_its_rows(tmp_path):
    book = openpyxl.Workbook()
    for cells in ["Shelf list"], ["recording", "programme"], ["a", "Dawn"], ["b"], ["c"], ["d"]:
        book.active.append(cells)
    for cells in "A1:B1", "B3:B5":
        book.active.merge_cells(cells)
    book.save(tmp_path / "a.xlsx")
    table = read_metadata(tmp_path / "a.xlsx")
    assert [table[name].programme for name in "abcd"] == ["Dawn", "Dawn", "Dawn", None]


def test_excel_times_and_a_second_sheet(xlsx, turns, reading):
    rows = [
        ["Start", "Speaker", "Text"],
        [datetime.time(0, 1, 5), "Ann", 'a "war",\nin'],
        [70, 2, 5],
    ]
    assert turns(xlsx(rows)) == [(65, "Ann", 'a "war", in'), (70, "2", "5")]
    result = reading(xlsx(rows, [["more"]]))
    assert result.format == "xlsx"
    assert "only the sheet 'Sheet1' was read" in result.notes[0]


def test_metadata_and_term_lists_in_excel(xlsx, tmp_path):
    path = tmp_path / "a.xlsx"
    day = datetime.date(2024, 3, 1)
    path.write_bytes(xlsx([["recording", "date", "description"], [12, day, "Ann\nBo, Cy"]]))
    assert read_metadata(path) == {"12": Metadata(date=day, description="Ann\nBo, Cy")}
    path.write_bytes(xlsx([["Term"], ["Khartoum"], [], ["Lee, Ann"]]))
    assert read_list(path) == ["Khartoum", "Lee, Ann"]


def test_limits(docx, xlsx, zipped, refusal, monkeypatch):
    assert "nested deeper than the limit" in refusal(docx("<w:p>" * 200))
    entity = '<!DOCTYPE a [<!ENTITY e "war">]><a>&e;</a>'
    for name in "word/document.xml", "xl/workbook.xml":
        assert "declares the entity" in refusal(zipped({name: entity}))
    assert "a zip file, not text" in refusal(zipped({"a.txt": "war"}))
    monkeypatch.setattr(excel, "MAX_CELLS", 1000)
    assert "a sheet of over 1,000 cells" in refusal(xlsx([{"XFD": "war"}]))
    monkeypatch.setattr(package, "MAX_FILE_BYTES", 10_000)
    assert "unpacks to more than the limit" in refusal(docx("<w:p/>" * 2000))


def test_a_part_that_understates_its_size_is_damage(docx, refusal):
    data = bytearray(docx("<w:p>{war}</w:p>" * 2000))
    size = data.rindex(b"PK\x01\x02") + 24
    data[size : size + 4] = (100).to_bytes(4, "little")
    assert "damaged" in refusal(bytes(data))


def test_minutes_and_seconds_that_excel_took_for_hours_and_minutes(turns):
    book, data = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["time", "text"])
    typed = [(9 * 60, "h:mm"), (25.5 * 3600, "[h]:mm:ss"), (3723, "h:mm:ss"), (7200, "[h]:mm:ss")]
    for row, (seconds, format) in enumerate(typed, 2):
        book.active.append([seconds / 86_400, "tide"])
        book.active.cell(row, 1).number_format = format
    book.save(data)
    assert [start for start, *_ in turns(data.getvalue())] == [9, 1530, 3723, 7200]


def test_a_workbook_as_other_programs_write_it(zipped, tmp_path):
    relations = "".join(
        f'<Relationship Id="{kind}" Type="a/{kind}" Target="{target}"/>'
        for kind, target in (
            ("hidden", "h.xml"),
            ("sheet", "/xl/s.xml"),
            ("sharedStrings", "t.xml"),
        )
    )
    cells = '<x:c r="B3" t="s"><x:v>0</x:v></x:c><x:c t="str"><x:f>A1</x:f><x:v>sum</x:v></x:c>'
    cells += '<x:c t="b"><x:v>1</x:v></x:c><x:c s="1"><x:v>1</x:v></x:c><x:c><x:v>2.50</x:v></x:c>'
    parts = {
        "xl/workbook.xml": '<workbook><workbookPr date1904="1"/><sheets><sheet name="h" '
        'r:id="hidden" state="hidden"/><sheet name="s" r:id="sheet"/></sheets></workbook>',
        "xl/_rels/workbook.xml.rels": f"<Relationships>{relations}</Relationships>",
        "xl/t.xml": "<sst><si><r><t>Ky</t></r><r><t>oto</t></r><rPh><t>aid</t></rPh></si></sst>",
        "xl/styles.xml": '<s><cellXfs><xf/><xf numFmtId="14"/></cellXfs></s>',
        "xl/s.xml": f'<x:worksheet><x:row r="3">{cells}</x:row></x:worksheet>',
    }
    assert decode(zipped(parts), tmp_path).text == "\n\n\tKyoto\tsum\tTrue\t1904-01-02\t2.5\n"
