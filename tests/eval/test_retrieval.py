import pytest

from sdr import InputError, PaperMethod
from sdr.eval import evaluate
from sdr.eval.questions import Question, as_words
from sdr.eval.retrieval import LineRanker, Lines, retrieval
from sdr.index.snapshot import open_snapshot
from sdr.search.query import parse
from sdr.search.term_matches import Judge
from sdr.transcripts.reading import read_transcripts
from sdr.transcripts.sources import find_sources

HEADER = "recording\tline\tquestion\n"


def passages(*lines):
    """Long lines that differ, so that each is a passage and none is taken for a loop."""
    return "\n\n".join(
        line + "".join(f" {n}x{i}" for i in range(45)) for n, line in enumerate(lines)
    )


FILES = {
    "a.txt": passages("tea for tea", "tea and milk", "only some bread"),
    "b.txt": passages(*["jam on jam"] * 10, "jam on toast"),
}


def test_mrr_and_recall_at_10(archive_of, write):
    rows = ["a\t1\tTea?", 'a.txt\t2\tIs "tea (NOT', "a\t3\tWho has tea?", "b\t11\tjam", "c\t1\ttea"]
    questions = write({"q.tsv": HEADER + "\n".join(rows)}, "lists") / "q.tsv"
    report = evaluate(archive_of(FILES), questions=questions, threshold=1)
    assert report.retrieval["repair_off"].tolist() == pytest.approx([(1 + 1 / 2 + 1 / 11) / 4, 0.5])
    assert report.retrieval["gain"].tolist() == [0, 0]
    assert "such as 'c', are left out (1)" in report.warnings[0]
    assert report.to_csv().startswith("measure,questions,repair_off,repair_on,gain,")


def test_a_repair_brings_up_a_line_that_exact_search_lacks(archive_of):
    texts = {
        "a.txt": "reconstruction in Iraq meets refusal",
        "b.txt": "reconstruction of a rock meets refusal",
    }
    archive = archive_of(texts)
    snapshot = open_snapshot(archive.path)
    mrr, recall = retrieval(
        [Question(parse("Where is Iraq?"), "b", 1)],
        snapshot,
        Lines(archive.path, snapshot),
        Judge(paper=PaperMethod()),
        lambda *_: None,
    )
    assert (mrr["repair_off"], mrr["repair_on"], mrr["helped"], recall["gain"]) == (0, 0.5, 1, 1)


@pytest.mark.parametrize("exact", [True, False])
def test_lines_come_in_the_order_of_a_search(bulletins, example, exact):
    snapshot = open_snapshot(bulletins.path)
    lines = Lines(bulletins.path, snapshot)
    ranker = LineRanker(snapshot, lines, Judge(exact=exact, threshold=0.05))
    cues = {
        source.name: read_transcripts(source.path.read_bytes(), source).transcripts[0].segments
        for source in find_sources([example / "heard"])
    }
    for question in "Who is fighting in Khartoum?", "Did the Russian forces shell Kherson's port?":
        hits = bulletins.search(as_words(question), exact=exact, threshold=0.05)
        shown = dict.fromkeys(lines.first[h.recording] + cues[h.recording][h.word] for h in hits)
        assert len(shown) > 10
        assert ranker.ranked(parse(as_words(question))).tolist() == list(shown)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("question\ntea", "q.tsv, line 1: a column is missing"),
        (HEADER + "a\t0\ttea", "q.tsv, line 2: '0' is not a line number"),
        (HEADER + "a\t1\ttea\na\t4\ttea", "q.tsv, line 3: 'a' has 3 lines"),
        (HEADER + "a\t1\t???", "q.tsv, line 2: .* no word to look for"),
        (HEADER + "z\t1\ttea", "q.tsv: no question is about a recording in the archive"),
    ],
)
def test_faults_in_the_questions_are_placed(archive_of, write, text, message):
    with pytest.raises(InputError, match=message):
        evaluate(archive_of(FILES), questions=write({"q.tsv": text}, "lists") / "q.tsv")
