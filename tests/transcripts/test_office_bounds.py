"""Small Word and Excel files that hold much work are read or refused, within a cap."""

import io
import os
import subprocess
import sys
import zipfile

import pytest

from sdr.transcripts import limits

CAPPED = """
import resource, sys
from pathlib import Path
from sdr.errors import InputError
from sdr.transcripts.reading import read_transcripts
from sdr.transcripts.sources import Source

resource.setrlimit(resource.RLIMIT_AS, (2**31, 2**31))
resource.setrlimit(resource.RLIMIT_CPU, (60, 60))
for path in map(Path, sys.argv[1:]):
    try:
        print(read_transcripts(path.read_bytes(), Source(path, "a")).transcripts[0].words)
    except InputError as error:
        print(error)
"""
SHEET, STYLES = "xl/worksheets/sheet2.xml", "xl/styles.xml"
MANY = 2 * limits.MAX_OFFICE_TAGS


@pytest.mark.skipif(sys.platform != "linux", reason="the caps are Linux's")
def test_much_work_in_a_small_file(docx, xlsx, zipped, tmp_path):
    with zipfile.ZipFile(io.BytesIO(xlsx([["text"], ["tide"]]))) as package:
        book = {name: package.read(name) for name in package.namelist()}

    def sheet(rows, **others):
        return zipped(book | {SHEET: f"<w><sheetData>{rows}</sheetData></w>"} | others)

    strings = {"xl/sharedStrings.xml": f"<sst><si><t>{'tide ' * 20_000}</t></si></sst>"}
    crowded = " ".join(f"a{n}=''" for n in range(2 * limits.MAX_TAG_ATTRIBUTES))
    files = [
        (sheet(f"<row>{'<c/>' * MANY}</row>"), "XML tags"),
        (zipped(book | {STYLES: f"<s><cellXfs>{'<xf/>' * MANY}</cellXfs></s>"}), "XML tags"),
        (zipped(book | {STYLES: f"<s><cellXfs>{'<xf/>' * 100_000}</cellXfs></s>"}), "['tide']"),
        (sheet("<row><c r='XFD1'><v>1</v></c></row>" * 1000), "cells"),
        (sheet("<row r='2000000000'><c><v>1</v></c></row>"), "rows"),
        (sheet("<row><c t='s'><v>0</v></c></row>" * 1000, **strings), "characters"),
        (docx("<w:r/>" * MANY), "XML tags"),
        (docx(f"<w:r {crowded}/>"), "in one tag"),
        (docx("{" + "&lt;" * (limits.MAX_OFFICE_ATTRIBUTES + 1) + "}"), "XML attributes"),
        (docx("{" + "a " * (limits.MAX_OFFICE_WORDS + 1) + "}"), "words for Word and Excel"),
        (docx("{" + "a\n" * (limits.MAX_OFFICE_LINES + 1) + "}"), "lines for Word and Excel"),
    ]
    paths = [tmp_path / str(number) for number in range(len(files))]
    for path, (data, _) in zip(paths, files, strict=True):
        path.write_bytes(data)
    run = subprocess.run(
        [sys.executable, "-c", CAPPED, *paths],
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},  # each thread takes address space
        capture_output=True,
        text=True,
        check=True,
    )
    answers = zip(files, run.stdout.splitlines(), strict=True)
    assert [line for (_, expected), line in answers if expected not in line] == []
