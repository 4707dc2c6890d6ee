import pytest

from sdr import PaperMethod
from sdr.eval import evaluate
from sdr.eval.baselines import fuzzy_words
from sdr.eval.counts import Counts
from sdr.eval.judging import judge
from sdr.eval.methods import hits_of
from sdr.eval.references import align_archive, read_references
from sdr.index.snapshot import open_snapshot
from sdr.index.whoosh.safe_whoosh import fields, index

TEXT = "Smith met Smyth, Smithe, Zmith and Smooth. Jon Smyth and John Smith left in 1984, not 1985."


@pytest.mark.parametrize(
    ("method", "query", "repairs"),
    [
        ("exact", "Smith", []),
        ("fuzzy", "Smith", ["Smyth", "Smithe", "Smyth"]),
        ("fuzzy", "John Smith", ["Jon Smyth"]),
        ("metaphone", "Smith", ["Smyth", "Smithe", "Zmith", "Smooth", "Smyth"]),
        ("metaphone", "1984", []),
        ("metaphone", "Smith 2001", []),
    ],
)
def test_baselines(archive_of, method, query, repairs):
    hits = hits_of(archive_of({"a.txt": TEXT}), query, method)
    assert [hit.heard for hit in hits if hit.kind == "repair"] == repairs


def test_fuzzy_matches_what_a_whoosh_index_does(bulletins, tmp_path):
    from whoosh.query import FuzzyTerm

    corpus = open_snapshot(bulletins.path).corpus
    words = index.create_in(str(tmp_path), fields.Schema(word=fields.ID(stored=True)))
    with words.writer() as writer:
        for word in corpus.vocabulary[1:]:
            writer.add_document(word=word)
    matched = 0
    with words.searcher() as searcher:
        for token in [*corpus.vocabulary[1::25], "teh", "a", "kerson"]:
            expected = sorted(
                hit["word"] for hit in searcher.search(FuzzyTerm("word", token), limit=None)
            )
            assert fuzzy_words(corpus, token) == expected
            matched += len(expected)
    assert matched > 60


def test_each_cell_of_the_sweep_is_a_search_by_the_papers_method(bulletins, example):
    queries = ["Khartoum", "Iraq", "Mosul", "Russian forces"]
    report = evaluate(bulletins, example / "reference", queries=queries, methods=[], sweep=True)
    aligned = align_archive(bulletins.path, read_references([example / "reference"], []), [])
    for cell in report.sweep.itertuples():
        method = PaperMethod(window=cell.w, min_context=cell.c)
        found = {query: bulletins.search(query, literal=True, method=method) for query in queries}
        counts = sum((judge(q, found[q].hits, aligned).counts for q in queries), Counts())
        assert (cell.right_repairs, cell.false_repairs) == (counts.repair, counts.false_repair)
    assert len(report.sweep) == 27
    assert report.sweep["proposed"].nunique() > 3


def test_the_sweep_counts_candidates(archive_of, write):
    files = {"a.txt": "reconstruction Iraq refusal", "b.txt": "so reconstruction rock refusal"}
    report = evaluate(
        archive_of(files), write(files, "said"), queries=["Iraq"], methods=[], sweep=True
    )
    candidates = report.sweep.set_index(["w", "c"])["candidates"]
    # At w = 2, "so" and "rock" have a context word beside them, and only "rock" has two.
    assert (candidates[2, 1], candidates[2, 2], candidates[6, 2], candidates[6, 3]) == (2, 1, 2, 0)


def test_written_repairs_count_for_exact_search_once_and_with_a_warning(archive_of, write):
    archive = archive_of({"a.txt": "we met Smyth today"})
    archive.replace("Smyth", "Smith")
    said = write({"a.txt": "we met Smith today"}, "said")
    report = evaluate(archive, said, queries=["Smith"], methods=["fuzzy"])
    assert report.totals[["right_repairs", "false_repairs"]].to_numpy().tolist() == [[1, 0], [1, 0]]
    assert report.error_rates["word_error_rate"].tolist() == [0, 0]
    assert report.warnings[0].startswith("Repairs are written into this archive (1)")


def test_a_stretch_without_a_reference_counts_neither_way(archive_of, write):
    checked = "the mayor thanked Smith for opening the new harbour and then Smith spoke at length"
    rest = " ".join(f"filler{n}" for n in range(30))
    heard = checked.replace("length", "lunch")
    archive = archive_of({"a.txt": f"{heard} {rest} Smith {rest}"})
    report = evaluate(archive, write({"a.txt": checked}, "said"), queries=["Smith"], methods=[])
    assert report.queries.loc[0, ["found_exactly", "false_exact"]].tolist() == [2, 0]
    rates = report.error_rates.loc[0]
    assert (rates["word_error_rate"], rates["unreferenced_words"]) == (1 / 15, 61)
    (warning,) = report.warnings
    assert warning.startswith("61 of 76 words (80.3%) lie in stretches without a reference, in a.")
