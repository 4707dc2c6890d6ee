import pytest

from sdr import Archive


@pytest.fixture(scope="module")
def cases(request, tmp_path_factory):
    """An archive with a recording for each of the module's CASES, named by its number."""
    folder = tmp_path_factory.mktemp("cases")
    for number, (text, *_) in enumerate(request.module.CASES):
        (folder / f"{number}.txt").write_text(text, encoding="utf-8")
    archive = Archive(folder / "cases.sdr")
    archive.add(folder)
    return archive
