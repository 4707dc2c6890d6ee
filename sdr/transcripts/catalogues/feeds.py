"""Podcast feeds, in RSS with Apple's and Podcasting 2.0's tags or in Atom, and PBCore 1 and 2."""

import datetime
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from urllib.parse import unquote
from xml.etree.ElementTree import Element

from sdr.transcripts.catalogues.entries import Catalogue, Item, Metadata
from sdr.transcripts.catalogues.html_text import plain_description
from sdr.transcripts.dates import parse_date
from sdr.transcripts.pieces import Malformed, quoted
from sdr.transcripts.safe_xml import parse_tree
from sdr.transcripts.sources import MEDIA_SUFFIX, recording_name

_NUMBER_IN_TITLE = re.compile(r"^(\d{1,4}) ?[:.|–—-]\s|(?:#|\bep(?:isode|\.)? ?)(\d{1,5})\b", re.I)
_HTML = ("p", "div", "span", "a", "br", "b", "i", "em", "strong", "ul", "ol", "li")
_FREE_TEXT = ("subtitle", "description", "encoded", "summary", "content")
_NAMED = ("person", "location", "keywords", "category", "author", "creator")
_PBCORE_TEXT = ("pbcoredescription", "description", "pbcoreannotation")
_PBCORE_NAMED = ("creator", "contributor", "publisher", "pbcoresubject", "subject", "coverage")


def read_feed(text: str) -> Catalogue:
    root = parse_tree(text)
    if records := list(root.iter("pbcoredescriptiondocument")):
        items = list(map(_pbcore_item, records))
    elif root.tag in ("rss", "feed"):
        items = [item for feed in root.findall("channel") or [root] for item in _episodes(feed)]
    else:
        raise Malformed(
            f"{quoted(root.tag)} markup, not a podcast feed or PBCore. Give one of those, or a "
            "table with the header recording,title,date,programme,media,description."
        )
    if not items:
        raise Malformed("the feed lists no episodes. Download it again.")
    # Some hosts call every episode's file "audio.mp3".
    uses = Counter(name for item in items for name in set(item.names))
    catalogue = Catalogue()
    for number, item in enumerate(items, 1):
        own = [name for name in item.names if uses[name] == 1]
        key = next(iter(own), f"{item.metadata.title or 'untitled'} (entry {number})")
        catalogue[key], catalogue.items_by_key[key] = item.metadata, item._replace(names=own)
    return catalogue


def _episodes(feed: Element) -> Iterator[Item]:
    programme = _first(feed, "title")
    for entry in feed.findall("item") + feed.findall("entry"):
        title = _first(entry, "title")
        enclosures = _addresses(entry, "enclosure", "link[@rel='enclosure']", "content[@url]")
        pages = [*_texts(entry, "guid", "id", "link"), *_addresses(entry, "link")]
        files = [*_addresses(entry, "transcript"), *enclosures]
        people = _texts(entry, "author/name")
        metadata = Metadata(
            title,
            _date(_texts(entry, "pubdate", "published", "date", "updated")),
            programme,
            next(iter(enclosures), None),
            _description([*_texts(entry, *_FREE_TEXT, *_NAMED), *people]),
        )
        names = [*map(_file_name, files), *_texts(entry, "guid", "id"), *map(_file_name, pages)]
        yield Item(metadata, list(filter(None, names)), _episode(_texts(entry, "episode"), title))


def _pbcore_item(record: Element) -> Item:
    titles = _typed(record, "title")
    series = [text for kind, text in titles if kind == "series"]
    numbers = [text for kind, text in titles if "number" in kind]
    own = [(kind, text) for kind, text in titles if kind != "series" and "number" not in kind]
    is_episode = [text for kind, text in own if kind.startswith("episode")]
    title = next(iter(is_episode + [text for _, text in own] + series), None)
    programmes = series + [text for kind, text in own if kind == "program" and text != title]
    dates = sorted(
        _typed(record, "assetdate"), key=lambda date: date[0] not in ("broadcast", "air")
    )
    places = _texts(record, ".//instantiationlocation", ".//formatlocation")
    files = _texts(record, ".//instantiationidentifier", ".//formatidentifier")
    media = [text for text in places + files if MEDIA_SUFFIX.search(text.partition("?")[0])]
    identifiers = _texts(record, "pbcoreidentifier", "pbcoreidentifier/identifier")
    inside = [f".//{tag}" for tag in (*_PBCORE_TEXT, *_PBCORE_NAMED)]
    metadata = Metadata(
        title,
        _date(
            [text for _, text in dates] + _texts(record, ".//instantiationdate", ".//dateissued")
        ),
        next(iter(programmes), None),
        next(iter(media), None),
        _description(_texts(record, *inside, "pbcorepart/pbcoretitle")),
    )
    # The American Archive writes "cpb-aacip/507-..." in records, and a hyphen in file names.
    names = [_file_name(name) if "://" in name else name.replace("/", "-") for name in identifiers]
    names += map(_file_name, media + files)
    return Item(metadata, list(filter(None, names)), _episode(numbers, None))


def _typed(record: Element, name: str) -> list[tuple[str, str]]:
    """The type and text of each. PBCore 1 has elements where PBCore 2 has attributes."""
    found = []
    for element in record.findall(f"pbcore{name}"):
        kinds = [value for key, value in element.items() if key.lower().endswith("type")]
        kind = next(iter(kinds + _texts(element, f"{name}type")), "").lower()
        if text := _first(element, name, "."):
            found.append((kind, text))
    return found


def _texts(parent: Element, *paths: str) -> list[str]:
    """An element that only wraps others has none, unless those are the HTML of its text."""
    elements = [element for path in paths for element in parent.findall(path)]
    texts = (_with_html(element).strip() for element in elements)
    return [unicodedata.normalize("NFC", text) for text in texts if text]


def _with_html(element: Element) -> str:
    if not any(child.tag in _HTML for child in element):
        return element.text or ""
    inner = "".join(f"<{c.tag}>{_with_html(c)}</{c.tag}>{c.tail or ''}" for c in element)
    return (element.text or "") + inner


def _first(parent: Element, *paths: str) -> str | None:
    texts = filter(None, map(plain_description, _texts(parent, *paths)))
    return " ".join(next(texts, "").split()) or None


def _addresses(parent: Element, *paths: str) -> list[str]:
    elements = (element for path in paths for element in parent.findall(path))
    return [url.strip() for each in elements if (url := each.get("url") or each.get("href"))]


def _file_name(address: str) -> str:
    path = unquote(re.split("[?#]", address)[0]).replace("\\", "/").rstrip("/")
    return recording_name(path.rpartition("/")[2])


def _description(texts: Iterable[str]) -> str | None:
    """Each line once: a feed gives its notes two or three times over."""
    lines = (line for text in texts for line in (plain_description(text) or "").split("\n"))
    return "\n".join(dict.fromkeys(filter(None, lines))) or None


def _date(texts: Iterable[str]) -> datetime.date | None:
    """The first full one. Catalogues also hold "1972" and "1972-00-00"."""
    for text in texts:
        with suppress(Malformed):
            return parse_date(text, None, 0)
    return None


def _episode(numbers: list[str], title: str | None) -> int | None:
    if numbers and re.fullmatch(r"[0-9]{1,9}", numbers[0]):
        return int(numbers[0])
    match = _NUMBER_IN_TITLE.search(title or "")
    return int(match[1] or match[2]) if match else None
