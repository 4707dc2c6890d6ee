"""Feeds, PBCore, and several metadata files for one archive."""

from contextlib import suppress
from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sdr.errors import InputError
from sdr.index.store.database import open_store
from sdr.transcripts.catalogues.html_text import plain_description
from sdr.transcripts.catalogues.matching import matches
from sdr.transcripts.metadata import Metadata, read_metadata, row_name

FEED = """<?xml version="1.0"?><rss><channel><title>Evening News</title>
<image><title>Logo</title></image>
<item><title>#12 Talks end</title><pubDate>Fri, 01 Mar 2024 18:00:00 +0000</pubDate>
<guid>a1-b2</guid><enclosure url="https://example.org/news%20one.mp3?x=1"/>
<description>Talks in Khartoum.</description><podcast:person>Ann Lee</podcast:person>
<content:encoded><![CDATA[<p>Talks in <b>Khartoum</b>.</p><ul><li>R&amp;D</li></ul>]]>
</content:encoded></item>
<item><title>Floods</title><itunes:episode>13</itunes:episode>
<podcast:transcript url="https://example.org/t/wet.vtt"/></item>
</channel></rss>"""
PBCORE = """<pbcoreCollection><pbcoreDescriptionDocument>
<pbcoreAssetDate dateType="created">2024-02-01</pbcoreAssetDate>
<pbcoreAssetDate dateType="Broadcast">2024-03-01</pbcoreAssetDate>
<pbcoreIdentifier source="x">cpb-aacip/12-abc</pbcoreIdentifier>
<pbcoreTitle titleType="Series">Evening News</pbcoreTitle>
<pbcoreTitle titleType="Episode Number">12</pbcoreTitle>
<pbcoreTitle titleType="Episode">Talks end</pbcoreTitle>
<pbcoreSubject>Peace</pbcoreSubject><pbcoreDescription>Talks.</pbcoreDescription>
<pbcoreCoverage><coverage>Khartoum</coverage><coverageType>Spatial</coverageType></pbcoreCoverage>
<pbcoreContributor><contributor>Lee, Ann</contributor><contributorRole>Host</contributorRole>
</pbcoreContributor><pbcoreInstantiation><instantiationLocation>Shelf 4</instantiationLocation>
<instantiationIdentifier>tape7.wav</instantiationIdentifier></pbcoreInstantiation>
</pbcoreDescriptionDocument></pbcoreCollection>"""
MARCH_1 = date(2024, 3, 1)


@pytest.fixture(scope="module")
def catalogue(tmp_path_factory):
    path = tmp_path_factory.mktemp("catalogues") / "a.xml"

    def catalogue(text):
        path.write_text(text, encoding="utf-8")
        return read_metadata(path)

    return catalogue


def test_a_feed(catalogue):
    media, record = "https://example.org/news%20one.mp3?x=1", "Talks in Khartoum.\nR&D\nAnn Lee"
    assert catalogue(FEED) == {
        "news one": Metadata("#12 Talks end", MARCH_1, "Evening News", media, record),
        "wet": Metadata("Floods", programme="Evening News"),
    }


def test_pbcore(catalogue):
    record = "Talks.\nLee, Ann\nPeace\nKhartoum"
    assert catalogue(PBCORE) == {
        "cpb-aacip-12-abc": Metadata("Talks end", MARCH_1, "Evening News", "tape7.wav", record)
    }
    for name in "cpb-aacip-12-abc-transcript", "tape7":
        assert matches(catalogue(PBCORE), {name: None}) == {name: "cpb-aacip-12-abc"}


@pytest.mark.parametrize(
    "name",
    [
        "x/News_One.en",
        "news one.mp3",
        "a1-b2",
        "12-talks-end",
        "012",
        "ep12",
        "en-12",
        "2024-03-01",
    ],
)
def test_ways_to_find_an_episode(name, catalogue):
    assert matches(catalogue(FEED), {name: None, "x": None}) == {name: "news one"}


@pytest.mark.parametrize(
    "programmes",
    [{"cooking-12": None}, {"012": "Cooking"}, {"a/12": None, "b/12": None}, {"12-1": None}],
)
def test_a_doubtful_match_is_not_made(programmes, catalogue):
    assert matches(catalogue(FEED), programmes) == {}


def test_the_folder_settles_whose_episode_it_is(catalogue):
    recordings = dict.fromkeys(["cooking/012", "evening-news/012"])
    assert matches(catalogue(FEED), recordings) == {"evening-news/012": "news one"}


def test_text_that_mentions_a_tag_keeps_it():
    assert plain_description("use <div> if a < b &copy=1") == "use <div> if a < b &copy=1"
    assert plain_description("a<br>b<style>p {}</style> &lt;c&gt;") == "a\nb <c>"


@given(data=st.data())
def test_a_damaged_catalogue_is_read_or_refused(data, catalogue):
    text = data.draw(st.sampled_from([FEED, PBCORE]))
    start, lost = data.draw(st.integers(0, len(text))), data.draw(st.integers(0, 40))
    with suppress(InputError):
        found = catalogue(
            text[:start] + data.draw(st.text("<>&9/ ", max_size=3)) + text[start + lost :]
        )
        assert set(matches(found, {"012": None}).values()) <= found.keys()


def test_a_later_file_changes_only_what_it_gives(archive_of, write):
    archive = archive_of({"news/012.txt": "war", "news/wet.txt": "rain"})

    def add(name, text):
        report = archive.add(metadata=write({name: text}, "about") / name)
        with open_store(archive.path) as store:
            table, records = store.metadata(), store.descriptions()
        key = row_name("news/012", table)
        assert report.warnings == []
        return table[key].title, table[key].date, table[key].media, records.get(key)

    assert add("a.csv", "recording,title,media\n012,Old,a.mp3") == ("Old", None, "a.mp3", None)
    assert add("b.csv", "recording,description\nnews/012,Ann") == ("Old", None, "a.mp3", "Ann")
    assert add("c.csv", "recording,date\n012,2024-03-01") == ("Old", MARCH_1, "a.mp3", "Ann")
    assert add("d.csv", "recording,media\n012,") == ("Old", MARCH_1, None, "Ann")
    assert add("feed.xml", FEED)[0] == "#12 Talks end"
    assert archive.search("rain", exact=True).hits[0].title == "Floods"
