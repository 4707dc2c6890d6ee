"""The parts of the library that the page is a view of."""

import datetime
from dataclasses import replace
from itertools import pairwise

import pytest

from sdr import QueryError
from sdr.export.transcript_files import export_one
from sdr.recordings.media import media_of
from sdr.search.hit_pages import Narrowing, overview
from sdr.search.timeline import timeline
from sdr.web.marking import with_context

CTM = "one 1 0.0 0.5 good\none 1 0.5 0.5 cartoon\ntwo 1 0.0 0.5 evening\n"


def test_pages_hold_each_hit_once_and_keep_room_for_repairs(bulletins):
    results = bulletins.search("Khartoum")
    exact = next(hit for hit in results if hit.kind == "exact")
    hits = [replace(exact, word=n, kind="exact" if n < 8 else "repair") for n in range(11)]
    results = replace(results, hits=hits, total=11)

    def page(number, mixed):
        return [hit.word for hit in overview(results, Narrowing(), number, 4, mixed).hits]

    assert [page(n, True) for n in (1, 2, 3)] == [[0, 1, 8, 9], [2, 3, 4, 10], [5, 6, 7]]
    assert [page(n, False) for n in (1, 3, 99)] == [[0, 1, 2, 3], [8, 9, 10], [8, 9, 10]]


@pytest.mark.parametrize(
    ("first", "last", "unit"),
    [
        ("2024-03-01", "2024-03-01", "day"),
        ("2023-12-31", "2024-06-01", "week"),
        ("2021-12-31", "2024-02-29", "month"),
        ("1990-05-05", "2024-01-01", "year"),
        ("0001-01-01", "9999-12-31", "decade"),
    ],
)
def test_a_timeline_has_no_gap_and_loses_no_hit(bulletins, first, last, unit):
    hit, days = bulletins.search("Khartoum", exact=True).hits[0], (first, last)
    early, late = map(datetime.date.fromisoformat, days)
    undated = replace(hit, date=None)
    line = timeline([replace(hit, date=early), replace(hit, date=late, kind="repair"), undated])
    start, end = line.periods[0], line.periods[-1]
    assert (line.unit, line.undated, start.exact, end.repaired) == (unit, 1, 1, 1)
    assert start.first <= early <= start.last
    assert end.first <= late <= end.last
    assert all((b.first - a.last).days == 1 for a, b in pairwise(line.periods))
    assert timeline([undated]) is None


def test_context_words_are_marked_without_their_punctuation(bulletins):
    hit = next(hit for hit in bulletins.search("Khartoum", threshold=0.05) if hit.evidence)
    hit = replace(hit, evidence=replace(hit.evidence, context_words=("us", "the", "capital")))
    text = 'the "Capital," said U.S. envoys'
    pieces = list(with_context(text, hit))
    assert "".join(piece for piece, _ in pieces) == text
    assert [piece for piece, is_context in pieces if is_context] == ["Capital", "U.S"]


def test_a_transcript_reads_as_its_export_does(archive_of):
    archive = archive_of({"a.txt": "So (a rock) and anti-cartoon talks went on. " * 20})
    archive.replace("a rock", "Iraq")
    archive.replace("cartoon", "Khartoum", recording="a", word=4)
    paragraphs = archive.transcript("a").paragraphs
    words = [word for paragraph in paragraphs for word in paragraph.words]
    assert [w.text for w in words] == export_one(archive.path, "a", None)[1].decode().split()
    assert [(w.word, w.words, w.heard, w.repaired) for w in words[1:4]] == [
        (1, 2, "(a rock)", "confirmed"),
        (3, 1, "and", None),
        (4, 1, "anti-cartoon", "confirmed"),
    ]
    assert [paragraph.words[-1].text for paragraph in paragraphs] == ["on."] * 3
    with pytest.raises(QueryError, match="no recording 'b'"):
        archive.transcript("b")


def test_one_recording_is_exported_without_the_others_of_its_file(archive_of):
    archive = archive_of({"all.ctm": CTM})
    archive.replace("cartoon", "Khartoum")
    name, content = export_one(archive.path, "one", None)
    assert name == "one.ctm"
    assert [line.split()[4] for line in content.decode().splitlines()] == ["good", "Khartoum"]


def test_media_is_found_beside_a_transcript_or_through_the_metadata(archive_of, write, tmp_path):
    table = write(
        {
            "table.csv": "recording,media\nnamed,sound\\n.ogg\nweb,https://radio.example/a\n"
            "secret,table.csv\nscript,javascript:a.mp3\ngone,gone.mp3\n",
            "sound/n.ogg": "",
        },
        ".",
    )
    names = ["a", "b.en-GB", "c.wav", "link", "named", "web", "secret", "script", "gone"]
    media = dict.fromkeys(["a.MP3", "b.mp4", "c.wav", "one.flac", "all.wav"], "")
    files = {f"{name}.txt": f"about {name}" for name in names} | media | {"all.ctm": CTM}
    archive = archive_of(files, metadata=table / "table.csv")
    (tmp_path / "transcripts-0" / "link.mp3").symlink_to(table / "table.csv")
    found = media_of(archive.path, [*names, "one", "two"])
    assert {name: getattr(media, "name", media) for name, media in found.items()} == {
        "a": "a.MP3",
        "b.en-GB": "b.mp4",
        "c.wav": "c.wav",
        "one": "one.flac",
        "named": "n.ogg",
        "web": "https://radio.example/a",
    }
