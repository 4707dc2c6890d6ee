import pytest

from sdr.errors import InputError
from sdr.transcripts.decoding import read_text
from sdr.transcripts.lists import read_list
from sdr.transcripts.sources import Source, find_sources, read_bytes


def create(folder, *names):
    for name in names:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).touch()


def test_names_are_paths_below_the_folder_without_suffixes(tmp_path):
    create(tmp_path, "b/show.en-GB.vtt", "a.VTT.GZ", "2024.03.01", "cafe\u0301.txt", "v1.x/text")
    names = [source.name for source in find_sources([tmp_path])]
    assert names == ["2024.03.01", "a", "b/show.en-GB", "café", "v1.x/text"]


def test_media_hidden_files_and_archives_are_passed_over(tmp_path):
    create(tmp_path, "a.srt", "a.MP3", ".a.srt", ".git/x", "Thumbs.db", "x/archive.sqlite", "x/y/z")
    (tmp_path / "ring").symlink_to(tmp_path)
    expected = [Source(tmp_path / "a.srt", "a")]
    assert find_sources([tmp_path]) == expected
    assert find_sources([tmp_path / "a.srt", tmp_path / "a.MP3", tmp_path]) == expected
    with pytest.raises(InputError, match="a media file"):
        find_sources([tmp_path / "a.MP3"])


def test_missing_and_unreadable_paths(tmp_path):
    with pytest.raises(InputError, match="gone: no such file"):
        find_sources([tmp_path / "gone"])
    with pytest.raises(InputError, match="cannot be read"):
        read_bytes(tmp_path)


def test_read_text_regularises_line_ends_and_reports_a_guess(tmp_path):
    (tmp_path / "a").write_bytes(b"caf\xe9\r\nit\x92s\r\x1a")
    notes = []
    assert read_text(tmp_path / "a", notes) == "café\nit’s\n"
    assert "Windows-1252" in notes[0]


@pytest.mark.parametrize(
    ("name", "data"),
    [
        ("a.txt", "# names\nJosé\n\n  Lee,\u00a0Ann \nJosé\n".encode()),
        ("a.txt", "Jose\u0301\r\nLee, Ann".encode("utf-16")),
        ("a.txt", 'José\t\r"Lee, Ann"\t\r\t\r'.encode("cp1252")),
        ("a.csv", 'Term,Note\r\nJosé,x\r\n"Lee, Ann",\r\n,\r\n'.encode("utf-8-sig")),
        ("a.csv", "sep=;\nJosé;;\nLee, Ann;;\n".encode()),
        ("a.csv", "Glossary;\n;\nTerm;Note\nJosé;x\nLee, Ann;\n".encode()),
        ("a.tsv", "kind\tquery\nname\tJosé\nname\tLee, Ann\n".encode()),
    ],
)
def test_lists_as_people_save_them(name, data, tmp_path):
    (tmp_path / name).write_bytes(data)
    assert read_list(tmp_path / name) == ["José", "Lee, Ann"]
