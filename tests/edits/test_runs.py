"""Writing repairs, finding them again, and taking them back."""

import datetime

import pytest

from sdr import Archive, QueryError
from sdr.edits.runs import Plan, carry_out
from sdr.index.snapshot import open_snapshot
from sdr.index.store.decision_log import Decision
from sdr.transcripts.spans import Span

NEWS = {
    "a.txt": "the fighting in cartoon goes on and the army of a rock is not there",
    "b.txt": "she is in hartoom to see the film",
}


def found(archive, query):
    hits = archive.search(query, literal=True, exact=True, sort="date")
    return [(hit.recording, hit.word, hit.words, hit.heard) for hit in hits]


@pytest.fixture
def archive(archive_of, scores):
    scores.update({"khartoum": {"cartoon": 0.9, "hartoom": 0.6}, "iraq": {"a rock": 0.85}})
    return archive_of(NEWS)


def test_a_written_repair_is_an_exact_hit(archive):
    report = archive.repair(["Khartoum", "Iraq"])
    assert [(c.heard, c.text, c.score) for c in report.repairs] == [
        ("cartoon", "Khartoum", 0.9),
        ("a rock", "Iraq", 0.85),
    ]
    (hit,) = archive.search("khartoum", exact=True)
    assert (hit.kind, hit.score, hit.heard, hit.repaired) == ("exact", 1, "cartoon", "unreviewed")
    assert hit.snippet == "the fighting in Khartoum goes on and the army of Iraq"
    assert archive.search("Khartoum").summary == (
        "1 exact; 1 of them repaired from: cartoon; 1 likely misheard as: hartoom\n"
        "  of each form, hartoom: 1 of 1"
    )
    assert found(archive, "cartoon") == found(archive, "rock") == found(archive, "of a") == []


def test_phrases_cross_repairs_and_no_word_shifts(archive):
    archive.repair(["Khartoum", "Iraq"])
    assert found(archive, "army of Iraq is") == [("a", 8, 5, "army of a rock is")]
    assert found(archive, "Khartoum goes on and the army of Iraq")[0][:3] == ("a", 3, 9)
    assert found(archive, "there") == [("a", 14, 1, "there")]
    assert [hit.term for hit in archive.search("Khartoum AND Iraq", exact=True)] == [
        "Khartoum",
        "Iraq",
    ]


def test_whoosh_holds_the_repaired_words(archive):
    archive.repair("Khartoum")
    passages = open_snapshot(archive.path).passages
    assert (passages.frequencies("khartoum"), passages.frequencies("cartoon")) == ({0: 1}, {})
    assert passages.frequencies("the") == {0: 2, 1: 1}


def test_repaired_words_count_in_the_ranking(archive_of):
    archive = archive_of({"a.txt": "harbour one two three", "b.txt": "harbour arbor arbor three"})
    archive.replace("arbor", "harbour")
    assert [hit.recording for hit in archive.search("harbour", exact=True)] == ["b", "b", "b", "a"]


def test_a_repair_rewrites_only_its_own_passages(archive_of):
    lines = [" ".join(f"w{line}x{word}" for word in range(40)) for line in range(5)]
    archive = archive_of({"a.txt": "\n".join(f"so {line}" for line in lines), "b.txt": "the arbor"})
    shards = list(archive.path.glob("shards/*"))
    archive.replace("w1x39 so", "bridge")
    (first,) = archive.path.glob("overlays/*")
    archive.replace("arbor", "harbour")
    assert list(archive.path.glob("shards/*")) == shards
    assert first.exists()
    assert sorted(open_snapshot(archive.path).passages.rewritten) == [1, 2, 5]
    assert found(archive, "w1x38 bridge w2x0") == [("a", 80, 4, "w1x38 w1x39 so w2x0")]
    assert archive.check() == []


def test_small_overlays_are_merged(archive_of):
    archive = archive_of({f"{day}.txt": "the arbor" for day in range(11)})
    for day in range(11):
        archive.replace("arbor", "harbour", recording=str(day))
    assert len(list(archive.path.glob("overlays/*"))) <= 8
    assert (len(found(archive, "harbour")), archive.check()) == (11, [])


def test_writing_is_stricter_than_showing(archive):
    assert len(archive.search("Khartoum")) == 2
    assert [change.heard for change in archive.repair("Khartoum").repairs] == ["cartoon"]
    assert [c.heard for c in archive.repair("Khartoum", threshold=0.5).repairs] == ["hartoom"]


def test_a_dry_run_writes_nothing(archive):
    store = (archive.path / "archive.sqlite").read_bytes()
    report = archive.repair("Khartoum", dry_run=True)
    assert (report.run, report.repairs[0].new[:24]) == (None, "the fighting in Khartoum")
    assert (archive.path / "archive.sqlite").read_bytes() == store


@pytest.mark.parametrize("runs", [[["Khartoum", "Cartier"]], [["Cartier"], ["Khartoum"]]])
@pytest.mark.parametrize("step", [1, -1])
def test_the_likelier_term_wins_a_span(archive, scores, runs, step):
    scores["cartier"] = {"cartoon": 0.81}
    for terms in runs[::step]:
        archive.repair(terms[::step])
    assert (len(found(archive, "Khartoum")), found(archive, "Cartier")) == (1, [])


def test_a_glossary_term_is_left_alone(archive):
    assert archive.repair(["Khartoum", "Iraq", "cartoon", "rock"]).repairs == []


def test_a_phrase_is_completed_around_a_glossary_term(archive_of, scores, exported):
    scores["new york"] = {"knew york": 0.9}
    archive = archive_of({"a.txt": "he is in knew york"})
    archive.repair(["York", "New York", "NEW YORK"])
    assert exported(archive) == {"a.txt": "he is in New York"}


def test_applying_a_search_writes_only_its_hits(archive):
    report = archive.apply(archive.search("Khartoum recording:b"), threshold=0.5)
    assert [(change.recording, change.text) for change in report.repairs] == [("b", "Khartoum")]
    assert archive.apply(archive.search("Khartoum Iraq"), threshold=0.88).run == 2
    assert (len(found(archive, "Khartoum")), found(archive, "Iraq")) == (2, [])


def test_history_and_undo(archive, exported):
    archive.repair("Khartoum")
    archive.repair("Iraq")
    archive.replace("film", "play")
    runs = archive.history()
    assert [(run.number, run.action, run.terms, run.repairs) for run in runs] == [
        (1, "repair", ["Khartoum"], 1),
        (2, "repair", ["Iraq"], 1),
        (3, "replace", ["play"], 1),
    ]
    assert runs[0].time.utcoffset() == datetime.timedelta(0)
    assert archive.undo(1).terms == ["Khartoum"]
    assert (found(archive, "Khartoum"), len(found(archive, "Iraq"))) == ([], 1)
    for number, fault in (1, "already undone"), (9, "does not exist"):
        with pytest.raises(QueryError, match=fault):
            archive.undo(number)
    assert [archive.undo().number, archive.undo().number, archive.undo()] == [3, 2, None]
    assert exported(archive) == NEWS
    assert [run.undone for run in archive.history()] == [True] * 3


def test_undo_brings_back_what_a_run_displaced(archive):
    archive.repair("Khartoum")
    archive.replace("cartoon goes", "Cartagena")
    assert found(archive, "Khartoum") == []
    archive.undo()
    assert found(archive, "Khartoum") == [("a", 3, 1, "cartoon")]


def test_the_log_can_delete_a_word(archive, exported):
    deletion = Decision(Span("b", 4, 0, (("to",),)), "corrector", "", "unreviewed", 0.9)
    carry_out(archive.path, "correct", archive._snapshot, lambda _: Plan([deletion], [], []), False)
    assert found(archive, "hartoom see") == [("b", 3, 3, "hartoom to see")]
    assert exported(archive)["b.txt"] == "she is in hartoom see the film"


def test_unreviewed_repairs_never_reinforce_themselves(example, tmp_path):
    archive = Archive(tmp_path / "x.sdr")
    archive.add(example / "heard")
    terms = (example / "queries.txt").read_text(encoding="utf-8").splitlines()

    def proposals():
        hits = [hit for term in terms for hit in archive.search(term, literal=True, threshold=0.01)]
        return {(h.term, h.recording, h.word, h.score) for h in hits if h.kind == "repair"}

    before, context = proposals(), archive.context("Khartoum").context
    written = archive.repair(terms, threshold=0.05).repairs
    after = proposals()
    assert after < before
    assert len(before - after) == len(written)
    assert archive.context("Khartoum").context == context
    assert archive.repair(terms, threshold=0.05).run is None
    assert len(archive.history()) == 1
