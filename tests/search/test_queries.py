"""The query language and the ranking."""

import datetime

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sdr import QueryError
from sdr.index.whoosh.safe_whoosh import index

CUE = "WEBVTT\n\n00:01.000 --> 00:02.000\n<v {}>{}\n"
FILES = {
    "2024-03-01-am.vtt": CUE.format("Lead Anchor", "the flood closed the bridge"),
    "2024-03-02-am.vtt": CUE.format("Reporter", "the flood and the flood again"),
    "2024-04-01-pm.vtt": CUE.format("Reporter", "a new bridge opened today"),
    "undated.txt": "the harvest came before the flood this year and was a good one",
}
MARCH_1, MARCH_2, APRIL, UNDATED = (name.partition(".")[0] for name in FILES)


@pytest.fixture
def found(archive_of):
    archive = archive_of(FILES)

    def recordings(query, **options):
        hits = archive.search(query, exact=True, **options)
        return list(dict.fromkeys(hit.recording for hit in hits))

    return recordings


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("flood bridge", {MARCH_1, MARCH_2, APRIL, UNDATED}),
        ("flood AND bridge", {MARCH_1}),
        ("harvest OR bridge", {MARCH_1, APRIL, UNDATED}),
        ("flood NOT bridge", {MARCH_2, UNDATED}),
        ("flood AND NOT bridge", {MARCH_2, UNDATED}),
        ("harvest bridge NOT flood", {APRIL}),
        ("(harvest OR bridge) AND flood", {MARCH_1, UNDATED}),
        ('"new bridge"', {APRIL}),
        ("“bridge new”", set()),
        ("flood speaker:reporter", {MARCH_2}),
        ('flood bridge speaker:"lead anchor"', {MARCH_1}),
        ("bridge recording:2024-04*", {APRIL}),
        ("flood NOT recording:*-am", {UNDATED}),
        ("flood (recording:undated OR speaker:Lead*)", {MARCH_1, UNDATED}),
        ("what was the harvest", {UNDATED}),
    ],
)
def test_queries(found, query, expected):
    assert set(found(query)) == expected


def test_passages_rank_by_bm25(found):
    assert found("flood") == [MARCH_2, MARCH_1, UNDATED]
    assert found("flood bridge")[0] == MARCH_1


def test_scores_are_whooshs_own_and_repairs_count_by_probability(archive_of):
    archive = archive_of(FILES)
    passages = archive._snapshot().passages
    (folder,) = archive.path.glob("shards/*/whoosh")
    with index.open_dir(str(folder)).searcher() as searcher:
        expected = {hit.docnum: hit.score for hit in searcher.find("text", "flood")}
    scores = passages.scores(["flood"], np.zeros(0, int), np.zeros(0))
    assert dict(zip(*scores, strict=True)) == pytest.approx(expected)
    _, weighed = passages.scores([], np.array([0, 2]), np.array([0.9, 0.6]))  # of five words each
    assert weighed[0] > weighed[1] > 0


def test_dates_filter_and_sort(found):
    assert found("flood", sort="date") == [MARCH_1, MARCH_2, UNDATED]
    assert found("flood bridge", date_from=datetime.date(2024, 3, 2), sort="date") == [
        MARCH_2,
        APRIL,
    ]
    assert found("flood", date_to=datetime.date(2024, 3, 1)) == [MARCH_1]


def test_a_year_or_a_month_stands_for_all_its_days(found):
    assert found("flood bridge", date_from="2024-03", date_to="2024-03") == [MARCH_1, MARCH_2]
    assert found("bridge", date_from="2024", date_to="2024", sort="date") == [MARCH_1, APRIL]
    assert found("bridge", date_to="2024-02") == []
    for wrong in "2024-13", "24", "0000", "March":
        with pytest.raises(QueryError, match="2024, 2024-03 or 2024-03-01"):
            found("bridge", date_from=wrong)


def test_the_metadata_table_gives_dates_and_titles(archive_of, write):
    table = write({"m.csv": "recording,title,date\nundated,Farming,2020-05-06\n"}, "side") / "m.csv"
    (hit,) = archive_of(FILES, metadata=table).search("flood", date_to=datetime.date(2021, 1, 1))
    assert (hit.title, hit.date) == ("Farming", datetime.date(2020, 5, 6))


def test_a_filter_that_names_nothing_is_noted(archive_of):
    assert "No speaker is called 'nobody'" in archive_of(FILES).search("a speaker:nobody").notes[0]


def test_a_limit_leaves_the_summary_whole(archive_of):
    results = archive_of(FILES).search("flood", limit=1)
    assert (len(results), results.total, results.summary) == (1, 4, "4 exact")


@pytest.mark.parametrize(
    "query",
    [
        "",
        " ",
        "?!",
        '"open',
        "(a",
        "a)",
        "a AND",
        "OR a",
        "NOT a",
        "speaker:x",
        "a speaker: x",
        "a " * 1001,
        "(" * 99 + "a" + ")" * 99,
    ],
)
def test_a_senseless_query_is_refused(bulletins, query):
    with pytest.raises(QueryError):
        bulletins.search(query)


PIECES = [
    "flood",
    "a",
    "AND",
    "OR",
    "NOT",
    "(",
    ")",
    '"',
    "speaker:",
    "*",
    "flo*",
    "-flood",
    "NEAR/3",
    '"a flood"~2',
    "19",
    "é",
    "'s",
    "x" * 50,
]


@given(st.lists(st.sampled_from(PIECES) | st.text(max_size=4), max_size=6).map(" ".join))
def test_any_query_gives_results_or_our_own_error(bulletins, query):
    try:
        results = bulletins.search(query, limit=3, possible=True)
    except QueryError as error:
        assert "\n" not in str(error)
    else:
        assert len(results) == min(3, results.total)
