"""Cases from real Whisper transcripts of broadcast news."""

import pytest

from sdr import Archive


@pytest.fixture(scope="module")
def news(shared, tmp_path_factory):
    archive = Archive(tmp_path_factory.mktemp("news") / "news.sdr")
    assert archive.add(shared / "data" / "global-news", workers=2).failures == []
    return archive


def snippets(archive, query, **options):
    return "\n".join(hit.snippet for hit in archive.search(query, **options))


def test_khartoum(news):
    found = snippets(news, "Khartoum")
    assert "the capital cartoon" in found
    assert "cartoon of the Prophet" in snippets(news, "cartoon", exact=True)
    assert "cartoon of the Prophet" not in found


def test_kherson(news):
    found = snippets(news, "Kherson")
    assert "Ukraine retook her son" in found
    assert "Her son Noam" in snippets(news, '"her son"', exact=True)
    assert "Her son Noam" not in found


def test_a_misspelling_far_more_frequent_than_the_name(news):
    (found,) = news.search("Rafah", limit=1).terms
    written = news.search("Rafa OR Raffa", exact=True, limit=1).total
    assert found.heard_as["rafa"] + found.heard_as["raffa"] >= 0.9 * written > 500
