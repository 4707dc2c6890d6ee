"""PBCore 1 and 2, the catalogue records of public broadcasting."""

import datetime
import re
import unicodedata
from contextlib import suppress
from xml.etree.ElementTree import Element

from sdr.transcripts.catalogues.entries import Item, Metadata, name_in_address
from sdr.transcripts.catalogues.html_text import one_line, without_repeats
from sdr.transcripts.dates import parse_date
from sdr.transcripts.limits import MAX_RECORD_TAGS, MAX_RECORDS
from sdr.transcripts.pieces import Malformed
from sdr.transcripts.rough_dates import last_day
from sdr.transcripts.safe_xml import parse_tree
from sdr.transcripts.sources import MEDIA_SUFFIX

_RECORD = re.compile(r"<(?:[\w.-]+:)?pbcoreDescriptionDocument", re.IGNORECASE)
_HTML = ("p", "div", "span", "a", "br", "b", "i", "em", "strong", "ul", "ol", "li")
_PBCORE_TEXT = ("pbcoredescription", "description", "pbcoreannotation")
_PBCORE_NAMED = ("creator", "contributor", "publisher", "pbcoresubject", "subject", "coverage")
_BROADCAST = re.compile(r"broadcast|\bair")
# What happened to a copy or to the record, and not when anything was said.
_OF_A_COPY = re.compile(
    r"digiti[sz]|encod|encrypt|dubb|ingest|migrat|transfer|restor|master|normali[sz]|preserv"
    r"|modif|revis|updat|delet|valid|accept|accession|catalog|licens|available end"
)


def pbcore_items(text: str) -> list[Item]:
    if not (records := len(_RECORD.findall(text))):
        return []
    if records > MAX_RECORDS or text.count("<") > records * MAX_RECORD_TAGS:
        raise Malformed(
            f"more than the limit of {MAX_RECORDS:,} records, or {MAX_RECORD_TAGS:,} tags in one. "
            "Check that this is PBCore, or split it."
        )
    return [*map(_item, parse_tree(text).iter("pbcoredescriptiondocument"))]


def _item(record: Element) -> Item:
    titles = _typed(record, "title")
    series = [text for kind, text in titles if kind == "series"]
    numbers = [text for kind, text in titles if "number" in kind]
    own = [(kind, text) for kind, text in titles if kind != "series" and "number" not in kind]
    is_episode = [text for kind, text in own if kind.startswith("episode")]
    title = next(iter(is_episode + [text for _, text in own] + series), None)
    programmes = series + [text for kind, text in own if kind == "program" and text != title]
    places = _texts(record, ".//instantiationlocation", ".//formatlocation")
    files = _texts(record, ".//instantiationidentifier", ".//formatidentifier")
    media = [text for text in places + files if MEDIA_SUFFIX.search(text.partition("?")[0])]
    identifiers = _texts(record, "pbcoreidentifier", "pbcoreidentifier/identifier")
    inside = [f".//{tag}" for tag in (*_PBCORE_TEXT, *_PBCORE_NAMED)]
    metadata = Metadata(
        title,
        _date(record),
        next(iter(programmes), None),
        next(iter(media), None),
        without_repeats(_texts(record, *inside, "pbcorepart/pbcoretitle")),
    )
    # The American Archive writes "cpb-aacip/507-..." in records, and a hyphen in file names.
    names = [
        name_in_address(name) if "://" in name else name.replace("/", "-") for name in identifiers
    ]
    names += map(name_in_address, media + files)
    episode = next((int(n) for n in numbers[:1] if re.fullmatch(r"[0-9]{1,9}", n)), None)
    return Item(metadata, names, episode)


def _date(record: Element) -> datetime.date | None:
    """A broadcast before any other event, and of those the most exact."""
    dates = _typed(record, "assetdate")
    dates += [
        (kind, element.text or "")
        for element in record.iter("instantiationdate")
        if _BROADCAST.search(kind := element.get("dateType", "").lower())
    ]
    dates += [("issued", text) for text in _texts(record, ".//dateissued")]  # PBCore 1 has no other
    found = []
    for kind, text in dates:
        with suppress(Malformed):
            if not _OF_A_COPY.search(kind):
                found.append((not _BROADCAST.search(kind), parse_date(text, None, 0)))
    best = min(found, key=lambda each: (each[0], last_day(each[1]) - each[1]), default=None)
    return best[1] if best else None


def _typed(record: Element, name: str) -> list[tuple[str, str]]:
    """The type and text of each. PBCore 1 has elements where PBCore 2 has attributes."""
    found = []
    for element in record.findall(f"pbcore{name}"):
        kinds = [value for key, value in element.items() if key.lower().endswith("type")]
        kind = next(iter(kinds + _texts(element, f"{name}type")), "").lower()
        if text := one_line(_texts(element, name, ".")):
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
