from dataclasses import replace

import pytest

from sdr.eval.counts import Counts
from sdr.eval.judging import Miss, judge
from sdr.eval.references import align_archive, read_references
from sdr.eval.word_errors import repaired_tokens

GAP = " one two three four five six seven eight "
SAID = GAP.join(["Iraq", "in Iraq", "a rock", "Iraq's", "attack", "Iraq", "Iraq"])
HEARD = GAP.join(["Iraq", "in a rock", "a rock", "a rock's", "Iraq", "a rack", "Iraq's"])


@pytest.fixture
def case(archive_of, write):
    archive = archive_of({"news.txt": HEARD})
    references = read_references([write({"news.txt": SAID}, "said")], [])
    return archive, align_archive(archive.path, references, [])


def proposed(archive, heard, score=0.9):
    hits = archive.search(heard, literal=True, exact=True).hits
    return [replace(hit, query="Iraq", kind="repair", score=score) for hit in hits]


def test_every_verdict(case):
    archive, aligned = case
    hits = archive.search("Iraq", exact=True).hits + proposed(archive, "a rock")
    judgement = judge("Iraq", hits, aligned)
    assert sorted((hit.word, verdict) for hit, verdict in judgement.verdicts) == [
        (0, "exact"),
        (10, "repair"),
        (20, "false_repair"),
        (30, "neutral"),  # "Iraq's" was said
        (40, "false_exact"),
        (59, "neutral"),  # "Iraq's" was written
    ]
    assert judgement.misses == [Miss("news", 50)]
    assert judgement.counts == Counts(
        exact=1, repair=1, false_exact=1, false_repair=1, missed_repair=1, neutral=2
    )


def test_without_hits_every_occurrence_is_missed(case):
    assert judge("Iraq", [], case[1]).counts == Counts(missed_exact=1, missed_repair=2)


def test_an_occurrence_goes_to_the_likeliest_hit_only(case):
    archive, aligned = case
    hits = proposed(archive, "rack", 0.6) + proposed(archive, "a rack", 0.8)
    verdicts = {hit.heard: verdict for hit, verdict in judge("Iraq", hits, aligned).verdicts}
    assert verdicts == {"a rack": "repair", "rack": "false_repair"}


@pytest.mark.parametrize(
    ("word", "words", "right"), [(53, 1, 1), (54, 1, 0), (45, 5, 1), (45, 6, 0)]
)
def test_a_hit_must_be_near_and_narrow(case, word, words, right):
    archive, aligned = case
    hit = replace(proposed(archive, "rack")[0], word=word, words=words)
    assert judge("Iraq", [hit], aligned).counts.repair == right


def test_of_overlapping_repairs_the_likeliest_is_written(case):
    archive, aligned = case
    hits = proposed(archive, "rack", 0.6) + proposed(archive, "a rack", 0.8)
    assert repaired_tokens(aligned["news"], hits) == HEARD.lower().replace("a rack", "iraq").split()


def test_counts_add_up_and_give_the_measures():
    parts = (
        Counts(exact=6, repair=1, false_repair=1),
        Counts(repair=2, missed_repair=3, false_exact=2),
    )
    total = sum(parts, Counts())
    assert (total.spoken, total.lost, total.proposed) == (12, 6, 4)
    assert (total.repair_precision, total.repair_recall, total.repair_f1) == (0.75, 0.5, 0.6)
    assert total.repair_f(0.5) == pytest.approx(1.25 * 0.75 * 0.5 / (0.25 * 0.75 + 0.5))
    assert (total.search_precision, total.search_recall, total.search_f1) == (0.75, 0.75, 0.75)
    assert total.term_error_rate == 0.5
    assert Counts().search_f1 == 0
