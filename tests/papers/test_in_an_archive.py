import shutil
from pathlib import Path

import pytest

from sdr import Archive, InputError, QueryError
from sdr.index.store.database import open_store
from sdr.index.store.papers import paper_lines, stored_papers


def papers_of(archive):
    with open_store(archive.path) as store:
        return {
            Path(paper.name).name: (paper.recordings, paper_lines(store, paper))
            for paper in stored_papers(store)
        }


def test_papers_wait_for_their_recording_and_go_by_file_or_folder(archive_of, write, pdf):
    folder = write({"quay/1.txt": "Pilots\nOona Varga spoke.", "wire.md": "# Tides"}, "talk/papers")
    (folder / "quay/1.pdf").write_bytes(pdf([(50, 700, "Ines Okafor")]))
    archive = archive_of({"talk.txt": "high tide"}, background=folder)
    assert {owners for owners, _ in papers_of(archive).values()} == {()}
    archive.add(write({"2024/quay.txt": "low tide"}))
    assert papers_of(archive) == {
        "1.pdf": (("2024/quay",), ["Ines Okafor"]),
        "1.txt": (("2024/quay",), ["Pilots", "Oona Varga spoke."]),
        "wire.md": ((), ["Tides"]),
    }
    assert archive.add(background=folder).background == []
    shutil.rmtree(folder)
    assert [each.format for each in archive.remove(folder / "wire.md")] == ["markdown"]
    for wrong in "", folder / "qua":
        with pytest.raises(QueryError, match="There is no recording"):
            archive.remove(wrong)
    assert len(archive.remove([folder, folder / "quay"])) == 2
    assert (papers_of(archive), len(archive.info().recordings), archive.check()) == ({}, 2, [])


def test_a_renamed_paper_counts_once_and_a_copy_counts_again(archive_of, write):
    folder = write({"slides.txt": "Oona Varga"}, "papers")
    archive = archive_of({"quay.txt": "high tide", "locks.txt": "low tide"}, background=folder)
    (folder / "slides.txt").rename(folder / "quay.txt")
    archive.add(background=folder)
    archive.add(background=write({"locks.txt": "Oona Varga"}, "papers"))
    assert [owners for owners, _ in papers_of(archive).values()] == [("locks",), ("quay",)]


def test_a_picture_given_as_a_paper_is_called_a_scan(archive_of, write):
    with pytest.raises(InputError, match="OCR"):
        archive_of({"a.txt": "tide"}, background=write({"page.TIF": "\0"}, "papers") / "page.TIF")


def test_a_paper_that_is_not_there_points_to_the_list_of_papers(archive_of, write):
    archive = archive_of({"a.txt": "the news"}, background=write({"b.txt": "a paper"}, "papers"))
    with pytest.raises(QueryError, match="sdr info --papers"):
        archive.remove("papers/c.pdf")


def test_the_commands_count_list_and_remove_papers(sdr, write, pdf):
    write({"quay.txt": "high tide"})
    clutter = {
        ".DS_Store": "\0",
        "a.png": "\0",
        "a.css": "p {}",
        "a.dat": "\0",
        "a.csv": "1,2\n3,4",
    }
    folder = write({"quay.slides.html": "<p>Oona Varga", "wire.txt": "Tides"} | clutter, "papers")
    run = sdr("index", "transcripts", "--background", "papers")
    assert (run.code, "Read 2 papers: 1 belonging to a recording." in run.err) == (0, True)
    assert all(name in run.err for name in ("a.css", "a.dat", "a.csv"))

    (folder / "scan.pdf").write_bytes(pdf([]))
    (folder / "then.txt").write_text("Locks")
    run = sdr("index", "--background", "papers")
    assert (run.code, "OCR" in run.err, "Read 1 paper:" in run.err) == (1, True, True)
    assert "3 (1 belonging to a recording)" in sdr("info").out
    listed = [line.split() for line in sdr("info", "--papers").out.splitlines()]
    assert ["papers/quay.slides.html", "html", "2", "quay"] in listed
    assert sdr("remove", "papers/").out.count("Removed") == 3
    assert "no papers" in sdr("info", "--papers").err


@pytest.mark.parametrize(("release", "papers"), [("9d60b6e", []), ("6847e33", [((), 9)])])
def test_the_papers_of_a_release_are_read_without_writing(release, papers, tmp_path):
    stored = Path(__file__).parent.parent / "release" / release / "archive" / "archive.sqlite"
    copy = Path(shutil.copy(stored, tmp_path))
    found = papers_of(Archive(tmp_path)).values()
    assert [(owners, len(" ".join(lines).split())) for owners, lines in found] == papers
    assert copy.read_bytes() == stored.read_bytes()
