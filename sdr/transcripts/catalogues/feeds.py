"""Podcast and video feeds in RSS or Atom, by way of feedparser, which forgives what apps do."""

import datetime
import email.utils
import io
import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

import feedparser

from sdr.transcripts.catalogues.entries import Item, Metadata, name_in_address
from sdr.transcripts.catalogues.html_text import one_line, without_repeats
from sdr.transcripts.dates import parse_date
from sdr.transcripts.limits import MAX_EPISODE_TAGS, MAX_EPISODES, MAX_FEED_TAGS
from sdr.transcripts.pieces import Malformed
from sdr.transcripts.safe_xml import BrokenXml, XmlWalker

ROOTS = ("rss", "feed", "rdf")
_FIRST_TAG = re.compile(r"<!--.*?(?:-->|\Z)|<(?:[\w.-]+:)?(\w[\w.-]*)", re.DOTALL)
_ENDED = re.compile(r"</(?:\w+:)?(?:rss|feed|rdf)\s*>", re.IGNORECASE)
_DECLARATION = re.compile(r"\A\s*<\?xml[^>]*>")
_CDATA = re.compile(r"<!\[CDATA\[.*?(?:\]\]>|\Z)", re.DOTALL)
# feedparser would make "Q&A;" of "Q&A". An entity of HTML is undone later, with the other HTML.
_AMPERSAND = re.compile(
    rf"({_CDATA.pattern})|&(?!#\d{{1,5}};|#x[0-9a-fA-F]{{1,5}};|(?:amp|lt|gt|quot|apos);)",
    re.DOTALL,
)
_EPISODE = re.compile(r"<(?:item|entry)[\s>]")
# Of Podcasting 2.0's tags feedparser keeps only the last, so they take names that it collects.
_NAMED = re.compile(r"(</?)podcast:(?:person|location)\b")
_TRANSCRIPT = re.compile(r"<(/?)podcast:transcript\b([^<>]*)>")
_RELATION = re.compile(r"""\srel\s*=\s*(?:"[^"]*"|'[^']*')""")
# In a broken feed, feedparser would read what follows one of these as its text.
_EMPTY = re.compile(r"<[\w:.-]++\s*+/>|<(?:\w+:)?(?:summary|description|content) type=[^<>=]*/>")
_NUMBER_IN_TITLE = re.compile(r"^(\d{1,4}) ?[:.|–—-]\s|(?:#|\bep(?:isode|\.)? ?)(\d{1,5})\b", re.I)
_OTHER_KIND = re.compile(r"image|document|text/(?!html)|pdf|flash")  # HTML is feedparser's default
_PICTURE = re.compile(r"\.(?:jpe?g|png|gif|webp|avif)(?:\?|\Z)", re.IGNORECASE)

Entry = dict[str, Any]


def root_name(text: str) -> str:
    return next((tag[1].lower() for tag in _FIRST_TAG.finditer(text) if tag[1]), "")


def feed_items(text: str) -> tuple[list[Item], Malformed | None]:
    """The episodes, and a warning if some may be missing."""
    _check_size(text)
    fault = _broken_place(text)
    # A stream, since feedparser would fetch a string that looks like an address.
    parsed = feedparser.parse(
        io.BytesIO(_prepared(text).encode(errors="replace")),
        response_headers={"content-type": "application/xml; charset=utf-8"},
        sanitize_html=False,
        resolve_relative_uris=False,
    )
    programme = one_line(_texts(parsed.feed, "title"))
    items = [_item(entry, programme) for entry in parsed.entries]
    if not items:
        raise fault or Malformed("the feed lists no episodes. Download it again.")
    listed = len(_EPISODE.findall(_CDATA.sub("", text)))
    if fault and (len(items) < listed or not _ENDED.search(text)):
        message = "the feed is broken or cut off, so episodes may be missing. Download it again."
        return items, Malformed(message, fault.line)
    return items, None


def _check_size(text: str) -> None:
    tags = [part.count("<") - part.count("</") for part in _EPISODE.split(_CDATA.sub("", text))]
    if len(tags) > MAX_EPISODES + 1:
        raise Malformed(f"more than the limit of {MAX_EPISODES:,} episodes. Split the file.")
    if sum(tags) + len(tags) > MAX_FEED_TAGS or max(tags) > MAX_EPISODE_TAGS:
        raise Malformed(
            f"more than the limit of {MAX_FEED_TAGS:,} tags in a feed, or {MAX_EPISODE_TAGS:,} in "
            "an episode. Check that this is a feed, or split it."
        )


def _broken_place(text: str) -> Malformed | None:
    """Declared entities and deep nesting are refused, as in all XML."""
    try:
        XmlWalker().walk(text)
    except BrokenXml as fault:
        if "<!ENTITY" in text.partition("<![CDATA[")[0]:
            raise
        return fault
    return None


def _prepared(text: str) -> str:
    def as_link(tag: re.Match[str]) -> str:
        return "</link>" if tag[1] else f'<link rel="transcript"{_RELATION.sub("", tag[2])}>'

    def without_empty(tag: re.Match[str]) -> str:
        return tag[0] if tag[0].startswith(("<br", "<hr", "<p/", "<p ")) else ""

    text = _EMPTY.sub(without_empty, _DECLARATION.sub("", text))
    text = _AMPERSAND.sub(lambda found: found[1] or "&amp;", text)
    return _TRANSCRIPT.sub(as_link, _NAMED.sub(r"\1category", text))


def _item(entry: Entry, programme: str | None) -> Item:
    title, links = one_line(_texts(entry, "title", "itunes_title")), entry.get("links", [])
    enclosures = [link for link in links if link.get("rel") == "enclosure"]
    media = _addresses(filter(_is_played, [*enclosures, *entry.get("media_content", [])]))
    transcripts = _addresses(link for link in links if link.get("rel") == "transcript")
    pages = _addresses(link for link in links if link.get("rel") not in ("enclosure", "transcript"))
    record = [
        *_texts(entry, "subtitle", "summary"),
        *(text for each in entry.get("content", []) for text in _texts(each, "value")),
        *(text for each in entry.get("tags", []) for text in _texts(each, "term")),
        *(text for each in entry.get("authors", []) for text in _texts(each, "name")),
    ]
    ids = _texts(entry, "yt_videoid", "id")
    names = [*map(name_in_address, transcripts + media), *ids, *map(name_in_address, ids + pages)]
    about = Metadata(
        title, _date(entry), programme, next(iter(media), None), without_repeats(record)
    )
    return Item(about, names, _episode(_texts(entry, "itunes_episode", "podcast_episode"), title))


def _texts(entry: Entry, *keys: str) -> list[str]:
    values = (dict.get(entry, key) for key in keys)  # feedparser's own `get` tries other keys
    return [unicodedata.normalize("NFC", v.strip()) for v in values if v and isinstance(v, str)]


def _addresses(links: Iterable[Entry]) -> list[str]:
    return [address for link in links for address in _texts(link, "href", "url")[:1] if address]


def _is_played(link: Entry) -> bool:
    kinds, addresses = _texts(link, "medium", "type"), _addresses([link])
    return not any(map(_OTHER_KIND.search, kinds)) and not any(map(_PICTURE.search, addresses))


def _date(entry: Entry) -> datetime.date | None:
    """The publisher's own day. feedparser's, the last resort, is that in Greenwich."""
    for key in "published", "updated":
        for text in _texts(entry, key):
            with suppress(Malformed):
                return parse_date(text, None, 0)
            with suppress(ValueError, OverflowError):
                if parts := email.utils.parsedate(text) or dict.get(entry, f"{key}_parsed"):
                    return datetime.date(*parts[:3])
    return None


def _episode(numbers: list[str], title: str | None) -> int | None:
    if numbers and re.fullmatch(r"[0-9]{1,9}", numbers[0]):
        return int(numbers[0])
    match = _NUMBER_IN_TITLE.search(title or "")
    return int(match[1] or match[2]) if match else None
