import io
import struct
import zipfile
from itertools import groupby
from pathlib import Path

import openpyxl
import pytest

from sdr.errors import InputError
from sdr.transcripts.reading import read_transcripts
from sdr.transcripts.sources import Source

SAMPLES = Path(__file__).parent / "samples"


@pytest.fixture(scope="session")
def samples():
    """The same two sentences in every format, by file name."""
    return {path.name: path.read_bytes() for path in sorted(SAMPLES.iterdir())}


@pytest.fixture(scope="session")
def reading():
    """Read text or bytes as a file, by default one whose name gives no hint of the format."""

    def reading(content, name="show", **options):
        data = content.encode() if isinstance(content, str) else content
        return read_transcripts(data, Source(Path(name), "show"), **options)

    return reading


@pytest.fixture(scope="session")
def read(reading):
    """The one transcript in a file."""

    def read(*arguments, **options):
        (transcript,) = reading(*arguments, **options).transcripts
        return transcript

    return read


@pytest.fixture(scope="session")
def spoken(read):
    """The words of a file that count as speech."""

    def spoken(*arguments):
        transcript = read(*arguments)
        return " ".join(
            w for w, is_speech in zip(transcript.words, transcript.speech, strict=True) if is_speech
        )

    return spoken


@pytest.fixture(scope="session")
def refusal(reading):
    """The message with which a file is refused."""

    def refusal(*arguments, **options):
        with pytest.raises(InputError) as caught:
            reading(*arguments, **options)
        assert str(caught.value).isprintable()
        return str(caught.value)

    return refusal


@pytest.fixture(scope="session")
def turns(read):
    """A file's speech, as (start, speaker, text) wherever one of the first two changes."""

    def turns(*arguments):
        t = read(*arguments)
        starts = [None if start != start else round(start, 2) for start in t.starts.tolist()]
        said = groupby(t.speech.nonzero()[0], lambda i: (starts[i], t.speakers[i]))
        return [(*key, " ".join(t.words[i] for i in words)) for key, words in said]

    return turns


@pytest.fixture(scope="session")
def zipped():
    def zipped(parts):
        data = io.BytesIO()
        with zipfile.ZipFile(data, "w") as package:
            for name, part in parts.items():
                package.writestr(zipfile.ZipInfo(name), part, zipfile.ZIP_DEFLATED)
        return data.getvalue()

    return zipped


@pytest.fixture(scope="session")
def docx(zipped):
    """A Word document with this XML as its body, in which `{words}` stands for a run."""

    def docx(body):
        body = body.replace("{", "<w:r><w:t>").replace("}", "</w:t></w:r>")
        return zipped({"word/document.xml": f"<w:document><w:body>{body}</w:body></w:document>"})

    return docx


@pytest.fixture(scope="session")
def xlsx():
    """A workbook with a sheet for each list of rows."""

    def xlsx(*sheets):
        book, data = openpyxl.Workbook(), io.BytesIO()
        for rows in sheets:
            sheet = book.create_sheet()  # after the first, which stays empty
            for row in rows:
                sheet.append(row)
        book.save(data)
        return data.getvalue()

    return xlsx


@pytest.fixture(scope="session")
def scc():
    """SCC from lines of a timecode, then codes as numbers and text as strings."""

    def pairs(part):
        if isinstance(part, int):
            return f"{part:04x} {part:04x}"
        return (part + "\0" * (len(part) % 2)).encode().hex(" ", 2)

    def scc(*lines):
        rows = (f"{time}\t{' '.join(map(pairs, parts))}" for time, *parts in lines)
        return "Scenarist_SCC V1.0\n\n" + "\n\n".join(rows) + "\n"

    return scc


@pytest.fixture(scope="session")
def stl():
    """EBU STL from blocks of a second after 10:00:00, text, an extension number and a flag."""

    def block(second, text, extension=0xFF, is_comment=False):
        times = 10, 0, second, 0, 10, 0, second + 2, 0
        return struct.pack("<3xBx8B2x?", extension, *times, is_comment) + text.ljust(112, b"\x8f")

    def stl(*blocks, table=b"00", start=b"10000000"):
        header = (b"850STL25.011" + table).ljust(256) + start
        return header.ljust(1024) + b"".join(block(*each) for each in blocks)

    return stl


@pytest.fixture(scope="session")
def built_samples(docx, xlsx, scc, stl):
    """Those that would be unreadable as files in the samples folder."""
    popped = "00:00:01;00", 0x9420, 0x9470, "Talks in Khartoum", 0x942F
    return {
        "a.docx": docx("<w:p>{Ann Lee  0:01}<w:br/>{Talks in Khar}{toum}</w:p>"),
        "a.xlsx": xlsx([["start", "speaker", "text"], [1, "Ann", "Talks in Khartoum"]]),
        "a.scc": scc(popped, ("00:00:04;00", 0x942C)).encode(),
        "a.stl": stl((1, b"Talks in\x8aKhartoum"), (4, b"Jos\xc2e")),
    }
