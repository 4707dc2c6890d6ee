"""A person's verdicts are remembered, and later searches learn from them."""

import pytest

from sdr import QueryError
from sdr.index.snapshot import open_snapshot
from sdr.repair.target import Target

NEWS = {
    "a.txt": "the shelling of cartoon goes on",
    "b.txt": "it is the cartoon for a child",
    "c.txt": "the army is in hartoom and in the nile city",
}


@pytest.fixture
def archive(archive_of, scores):
    scores["khartoum"] = {"cartoon": 0.6, "hartoom": 0.9}
    return archive_of(NEWS)


def hits(archive, **options):
    return {hit.recording: hit for hit in archive.search("Khartoum", **options)}


def test_a_rejection_is_remembered_until_it_is_undone(archive):
    report = archive.review(reject=[hits(archive)["c"]])
    assert [change.heard for change in report.rejections] == ["hartoom"]
    assert hits(archive, threshold=0).keys() == {"a", "b"}
    assert archive.repair("KHARTOUM").repairs == []
    archive.undo()
    assert hits(archive)["c"].score == 0.9


def test_a_rejection_holds_against_an_older_hit(archive):
    older = hits(archive)["c"]
    archive.review(reject=[older])
    assert archive.apply([older]).run is None


def test_a_rejection_leaves_the_span_to_other_terms(archive, scores):
    scores["hartford"] = {"hartoom": 0.85}
    archive.review(reject=[hits(archive)["c"]])
    assert [change.text for change in archive.repair("Hartford").repairs] == ["Hartford"]


def test_rejecting_a_written_repair_takes_it_out(archive, exported):
    archive.repair("Khartoum")
    archive.review(reject=[hits(archive)["c"]])
    assert exported(archive) == NEWS
    assert archive.repair("Khartoum").run is None


def test_a_confirmed_repair_outlasts_its_run_and_any_score(archive, scores):
    scores["hartford"] = {"hartoom": 1.0}
    run = archive.repair("Khartoum").run
    archive.review(accept=[hits(archive)["c"]])
    archive.undo(run)
    assert hits(archive)["c"].repaired == "confirmed"
    assert archive.search("Hartford").hits == archive.repair("Hartford").repairs == []
    assert archive.review(accept=[hits(archive)["c"]]).run is None


@pytest.mark.parametrize(("verdict", "score"), [("accept", 0.75), ("reject", 3 / 7)])
def test_a_verdict_moves_the_odds_of_the_same_heard_form(archive, verdict, score):
    archive.review(**{verdict: [hits(archive)["a"]]})
    after = hits(archive, threshold=0)
    assert (after["b"].score, after["c"].score) == pytest.approx((score, 0.9), abs=2e-4)


def test_a_stated_form_is_proposed_elsewhere_but_not_written(archive_of, scores):
    archive = archive_of({f"{n}.txt": "it is in the nile city now" for n in range(9)})
    for n in range(8):
        archive.replace("nile city", "Khartoum", recording=str(n), word=4)
    assert (hits(archive)["8"].kind, hits(archive)["8"].score) == ("repair", 0.6)
    assert archive.repair("Khartoum").repairs == []


def test_only_confirmed_repairs_are_occurrences_to_learn_from(archive):
    def evidence():
        snapshot = open_snapshot(archive.path)
        target = Target(("khartoum",), snapshot.corpus, snapshot.lexicon, snapshot.overlay)
        near = {snapshot.corpus.vocabulary[word] for word in target.neighbours(2).nonzero()[0]}
        return len(target.exact), len(target.written), near

    archive.repair("Khartoum")
    assert evidence() == (1, 0, set())
    archive.review(accept=[hits(archive)["a"]])
    assert evidence() == (2, 1, {"of", "goes"})


def test_a_verdict_on_text_that_has_changed_is_refused(archive, write):
    archive.repair("Khartoum")
    older = hits(archive)
    archive.add(write({"a.txt": "the shelling of towns goes on"}, "transcripts-0"))
    archive.replace("hartoom", "Hartford")
    for name in "ac":
        with pytest.raises(QueryError, match="search again"):
            archive.review(accept=[older["b"], older[name]])
    assert hits(archive, exact=True) == {}


def test_a_statement_that_fits_nowhere_says_so(archive):
    report = archive.replace("cartoon", "Khartoum", recording="a", word=1)
    assert (report.run, report.repairs) == (None, [])
    assert "did not write 'cartoon' in a at word 1" in report.notes[0]


def test_a_word_that_was_replaced_everywhere_can_still_be_searched(archive_of):
    archive = archive_of(NEWS)
    archive.replace("cartoon", "Khartoum")
    assert archive.search("cartoon", method="paper").hits == []
    assert archive.context("cartoon").found.exact == 0
