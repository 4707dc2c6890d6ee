"""Searches on processes of their own, and what one request may cost."""

import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from sdr import Archive, ArchiveError, QueryError
from sdr.search.heard_forms import hit_id
from sdr.search.hit_pages import Narrowing
from sdr.web import searchers, shared_archive
from sdr.web.shared_archive import Question, SharedArchive


@pytest.fixture
def served(archive_of):
    archive = archive_of({"a.txt": "the arbor is open", "b.txt": "the harbour is shut"})
    archive.replace("arbor", "harbour")
    with closing(SharedArchive(Archive(archive.path), workers=1)) as shared:
        yield shared


def test_a_transcript_and_a_verdict_pass_searches_that_wait(served, monkeypatch):
    monkeypatch.setattr(served, "_room", threading.Semaphore(1))
    freed, harbour = threading.Event(), Question(query="harbour")
    served._ordinary.queue.submit(freed.wait, 60)
    with ThreadPoolExecutor(2) as users:
        waiting = [users.submit(served.search, Question(query=word)) for word in ("open", "shut")]
        try:
            hits = served.search(harbour, urgent=True).hits
            assert hits == Archive(served.archive.path).search("harbour").hits
            written = [hit_id(hit) for hit in hits if hit.repaired]
            by_date = Question(query="harbour", sort="date")
            assert served.review(by_date, Narrowing(), [], written, {}).run == 2
            assert len(served.search(harbour, urgent=True)) == 1
            (refused,) = [each for each in waiting if each.done()]
            assert "searches are waiting" in str(refused.exception())
        finally:
            freed.set()
        assert [len(each.result()) for each in waiting if each is not refused] == [1]


def test_a_search_that_fails_or_is_stopped_leaves_the_next_unharmed(served, monkeypatch):
    with pytest.raises(QueryError, match="unclosed bracket"):
        served.search(Question(query="(harbour", exact=True))
    with monkeypatch.context() as patch:
        patch.setattr("multiprocessing.connection.Connection.poll", lambda *_: False)
        with pytest.raises(QueryError, match=f"stopped after {searchers.MOST_SECONDS:g} seconds"):
            served.search(Question(query="open"))
    with monkeypatch.context() as patch:
        (searcher,) = served._searchers[0]._all
        start = searcher.start
        patch.setattr(searcher, "start", lambda: (start(), searcher._process.kill()))
        with pytest.raises(ArchiveError, match="died"):
            served.search(Question(query="open"))
    assert len(served.search(Question(query="harbour"))) == 2


def test_a_long_query_is_matched_exactly_and_says_so(client, monkeypatch):
    monkeypatch.setattr(shared_archive, "MOST_REPAIRED_TERMS", 2)
    short, long = (
        client.get("/api/search", params={"q": query}).json()
        for query in ("Khartoum NOT Juba", "Khartoum NOT (Juba OR Cairo)")
    )
    assert (short["repairs"], short["notes"], long["repairs"], long["exact"]) == (3, [], 0, 3)
    assert "3 words or phrases, and was matched exactly" in long["notes"][0]


def test_too_large_a_download_is_refused_with_another_way(client, monkeypatch):
    monkeypatch.setattr(shared_archive, "MOST_DOWNLOADED", 5)
    answer = client.get("/api/hits.csv?q=Khartoum")
    assert (answer.status_code, "sdr search --limit 0" in answer.json()["detail"]) == (400, True)
