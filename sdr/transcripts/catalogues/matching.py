"""Which entry of a catalogue is about which recording. No match is better than a wrong one."""

import datetime
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping
from typing import Any

from sdr.transcripts.catalogues.entries import Catalogue, Item
from sdr.transcripts.catalogues.programmes import FILLERS, Programmes
from sdr.transcripts.dates import date_in_name
from sdr.transcripts.metadata import LANGUAGE_TAG, row_name
from sdr.transcripts.rough_dates import is_rough
from sdr.transcripts.sources import MEDIA_SUFFIX
from sdr.transcripts.tokens import tokens_of

_ADDED_BY_TOOLS = re.compile(r"[-_. ](transcript(ion)?|captions|subtitles)\Z", re.IGNORECASE)
_VIDEO_ID = re.compile(r"\[([^\[\]\s]{6,})\]\Z|-([\w-]{11})\Z")  # as downloaders add it to a title
_WORD = re.compile(r"[^\W\d_]+")


def matches(
    catalogue: Catalogue,
    programmes: Mapping[str, str | None],
    others: Collection[str] = (),
    by_name_only: bool = False,
) -> dict[str, str]:
    """The key of each recording's entry. `programmes` has every recording, with any it belongs to.

    A file name or an identifier decides. Failing that, the title, episode number or date does, if
    it is unique on both sides and the rest of the recording's name does not speak against it.
    `others` are more programmes that a folder may be named after.
    """
    items, shows = catalogue.items_by_key, Programmes(programmes, others)
    namesakes = defaultdict(list)
    for name, key in (named := named_as(catalogue, programmes)).items():
        namesakes[key].append(name)
    found = {
        name: key
        for key, names in namesakes.items()
        for name in shows.choose(names, key, catalogue[key], is_table=not items)
    }
    if by_name_only or not items:
        return found

    def match_by(of_item: Callable[[Item], Hashable], of_name: Callable[[str], Hashable]) -> None:
        keys, taken = (
            _unique((of_item(item), key) for key, item in items.items()),
            {*found.values()},
        )
        pairs = [
            (key, name)
            for name, programme in programmes.items()
            if name not in found
            and name not in named
            and (key := keys.get(of_name(name)))
            and key not in taken
            if programme in (None, items[key].metadata.programme) and _agrees(name, items[key])
            if not shows.is_anothers(name, items[key].metadata.programme or "", by_record=False)
        ]
        in_its_folder = [(key, name) for key, name in pairs if _is_in_folder(name, items[key])]
        found.update({name: key for key, name in (_unique(pairs) | _unique(in_its_folder)).items()})

    match_by(lambda item: _letters(item.metadata.title or ""), stem_letters)
    match_by(lambda item: item.episode, _only_number)
    match_by(_day, date_in_name)
    return found


def named_as(catalogue: Catalogue, recordings: Iterable[str]) -> dict[str, str]:
    """The entry whose file name or identifier each recording has, whoever's it may be."""
    items = catalogue.items_by_key.items()
    by_name = _unique((_letters(name), key) for key, item in items for name in item.names)
    found = {}
    for name in recordings:
        if (key := row_name(name, catalogue)) in catalogue:
            found[name] = key
        elif by_name:
            video = _VIDEO_ID.search(_stem(name))
            keys = stem_letters(name), video and _letters(video[1] or video[2])
            if own := next(filter(None, map(by_name.get, keys)), None):
                found[name] = own
    return found


def stem_letters(recording: str) -> str:
    return _letters(_stem(recording))


def _unique(pairs: Iterable[tuple[Any, str]]) -> dict[Any, str]:
    distinct = {(key, value) for key, value in pairs if key not in (None, "")}
    uses = Counter(key for key, _ in distinct)
    return {key: value for key, value in distinct if uses[key] == 1}


def _stem(recording: str) -> str:
    name = MEDIA_SUFFIX.sub("", LANGUAGE_TAG.sub("", recording.rpartition("/")[2]))
    return _ADDED_BY_TOOLS.sub("", name)


def _letters(name: str) -> str:
    """Without case and punctuation. "1-12" and "11-2" stay apart."""
    spaced = " ".join(tokens_of(_ADDED_BY_TOOLS.sub("", name).replace("'", "").replace("’", "")))
    return re.sub(r"(?<!\d) | (?!\d)", "", spaced)


def _day(item: Item) -> datetime.date | None:
    when = item.metadata.date
    return None if when is None or is_rough(when) else when


def _only_number(recording: str) -> int | None:
    """The number that leads the name, as in "012-python-3", or its only one."""
    if date_in_name(recording.rpartition("/")[2]):
        return None
    numbers = re.findall(r"[0-9]+", stem := _stem(recording))
    leads = re.match(r"(ep(isode)?|e|#)?[-_ ]?[0-9]+[-_ .]+[^\W\d_]", stem, re.IGNORECASE)
    return int(numbers[0][:9]) if leads or len(numbers) == 1 else None


def _is_in_folder(recording: str, item: Item) -> bool:
    """One that is named after the programme."""
    return _letters(item.metadata.programme or "") in map(_letters, recording.split("/")[:-1])


def _agrees(recording: str, item: Item) -> bool:
    """Its words are those of the programme or the title, or the programme's initials."""
    about = item.metadata
    programme = _WORD.findall(" ".join(tokens_of(about.programme or "")))
    allowed = _letters(f"{about.programme or ''} {about.title or ''}")
    initials = "".join(word[0] for word in programme)
    words = _WORD.findall(" ".join(tokens_of(_stem(recording))))
    return all(word in FILLERS or word in allowed or word == initials for word in words)
