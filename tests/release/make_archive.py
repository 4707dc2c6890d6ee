"""Make a release's archive: `python tests/release/make_archive.py tests/release/COMMIT/archive`.

That of an earlier release must never be made again: it is what later releases must open.
"""

import sqlite3
import sys
import tempfile
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from sdr import Archive
from sdr.index.store.database import FILE_NAME

FILES = {
    "heard/news.vtt": (
        "WEBVTT\n\n00:01.000 --> 00:04.000\n<v Ann>The anti-cartoon army is in a rock.\n\n"
        "00:04.000 --> 00:07.000\n<v Ann>It is not in the cartoon's harbour.\n"
    ),
    "heard/call.ctm": "call A 0.0 0.5 the 0.9\ncall A 0.5 0.5 hartoom 0.4\ncall A 1.0 0.5 film 1\n",
    "lexicon.txt": "hartoom HH AA R T UW M\n",
    "metadata.csv": "recording,title,date\nnews,Evening News,2024-03-01\n",
}


def make(folder: Path, work: Path) -> None:
    (work / "heard").mkdir()
    for name, text in FILES.items():
        (work / name).write_text(text, encoding="utf-8", newline="")
    archive = Archive(folder)
    archive.add(work / "heard", lexicon=work / "lexicon.txt", metadata=work / "metadata.csv")
    (heard,) = archive.search("hartoom", exact=True)
    archive.apply([replace(heard, term="Khartoum", kind="repair", score=0.9)], threshold=0.9)
    archive.replace("film", "play")
    archive.undo()
    archive.replace("cartoon", "Khartoum")
    archive.replace("a rock", "Iraq")
    archive.review(reject=archive.search('"the Khartoum" recording:news', exact=True))
    archive.close()
    (folder / "write.lock").unlink(missing_ok=True)
    with closing(sqlite3.connect(folder / FILE_NAME, isolation_level=None)) as store:
        store.execute("UPDATE sources SET path = replace(path, ?, ''), stamp = ''", (f"{work}/",))
        store.executescript("PRAGMA page_size = 512; VACUUM")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        make(Path(sys.argv[1]), Path(temporary).resolve())
