"""What a Markdown transcript says of itself at its top: front matter, or lines of fields."""

import re
import tomllib
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

from sdr.transcripts.catalogues.entries import Metadata
from sdr.transcripts.dates import parse_date
from sdr.transcripts.formats.shown_lines import Line
from sdr.transcripts.pieces import Malformed, quoted
from sdr.transcripts.sources import MEDIA_SUFFIX
from sdr.transcripts.spreadsheets import column_name

_LONGEST = 65_536  # characters
_FRONT_MATTER = re.compile(
    r"""\s*+(---|\+\+\+)[ ]*\n
        ((?:[ ]*\n|\#.*\n)*+[\w"'-][\w"' -]{0,40}[:=].*\n(?:.*\n)*?)
        (?:\1|\.\.\.)[ ]*(?:\n|\Z)""",
    re.VERBOSE,
)
_FIELD = re.compile(r"\W{0,3}(?P<key>[^\W\d_][\w /-]{0,30}?) ?[:=] *(?P<value>.*)")
_KEYS = {
    "title": "title episodetitle meetingtitle",
    "date": "date recorded recordingdate airdate published publishdate pubdate uploaddate",
    "programme": "programme program series show podcast channel",
    "media": "media mediaurl audio audiourl audiofile video videourl youtubeurl url source link",
    "description": "description summary",
    "speakers": "speakers speaker",
    "people": "guests guest hosts host participants attendees interviewer interviewee",
}
_ALSO_SPEAK = {"speaker", "guest", "host", "interviewer", "interviewee"}
_KNOWN = {key for keys in _KEYS.values() for key in keys.split()} | {
    *("duration", "length", "language", "location", "time", "tags", "episode", "model", "file"),
    *("transcribed", "transcribedby", "generated", "created", "videoid", "type", "topic"),
}
_PLAYER = re.compile(r"https?://(?:[\w-]+\.)*(?:youtube\.com|youtu\.be|vimeo\.com)/")
_NO_TITLE = re.compile(r"\W*(?:\w+ )?(?:transcript(?:ion)?|notes|summary|attendees)\W*", re.I)

Fields = Mapping[str, list[str]]


class Header(NamedTuple):
    about: Metadata
    speakers: list[str]  # all who are named, since any may be a label
    only_speaker: str | None


def front_matter(text: str) -> tuple[Fields, int]:
    """Its fields, and the offset at which it ends. Without any, that is 0."""
    if not (block := _FRONT_MATTER.match(text[:_LONGEST])):
        return {}, 0
    pairs = _parsed(block[2], is_toml=block[1] == "+++").items()
    fields = {column_name(key): _texts(value) for key, value in pairs}
    # Two rules may just as well stand around a turn.
    is_header = _KNOWN.intersection(fields) or all(key.islower() for key, _ in pairs)
    return (fields, block.end()) if is_header else ({}, 0)


def opening_fields(lines: Sequence[Line]) -> tuple[Fields, int]:
    """Such as "Date: 1 March 2024" below the title, and how many lines there are up to the last."""
    uses = Counter(found["key"] for line in lines if (found := _FIELD.match(line.text)))
    run: dict[int, tuple[str, str]] = {}
    for at, line in enumerate(lines):
        found = _FIELD.match(line.text)
        if line.is_title and not run:
            continue
        if line.is_title or not found or uses[found["key"]] > 1:
            break
        run[at] = column_name(found["key"]), found["value"]
    known = [at for at, (key, _) in run.items() if key in _KNOWN]
    if _ALSO_SPEAK.issuperset(run[at][0] for at in known):
        return {}, 0
    last = max(at for at in known if run[at][0] not in _ALSO_SPEAK)
    for at in range(last + 1, min(max(run) + 1, len(lines) - 1)):
        # Any other may be a speaker's only turn, unless it closes the same block.
        is_joined = lines[at].number - lines[last].number == at - last
        is_closed = lines[at + 1].is_title or lines[at + 1].number > lines[at].number + 1
        if (at in known and len(run[at][1].split()) < 6) or (is_joined and is_closed):
            last = at
    return {key: [value] for at, (key, value) in run.items() if at <= last and value}, last + 1


def header_of(fields: Fields, lines: Sequence[Line], notes: list[str]) -> Header:
    def values(name: str) -> list[str]:
        return [value for key in _KEYS[name].split() for value in fields.get(key, ())]

    def first(name: str) -> str | None:
        return next(iter(values(name)), None)

    def names(name: str) -> list[str]:
        return [each for value in values(name) for each in re.split(r"[,;] *| and | & ", value)]

    date = None
    if given := first("date"):
        try:
            date = parse_date(given, None, 1)
        except Malformed:
            notes.append(
                f"the date {quoted(given)} in its header is unclear. Write it as 2024-03-01."
            )
    titles = [line.text for line in lines[:1] if line.is_title and not _is_no_title(line, lines)]
    media = [*fields.get("media", ()), *filter(_is_media, values("media"))]
    people = list(dict.fromkeys(filter(None, names("speakers") + names("people"))))
    record = "\n".join(filter(None, [first("description"), ", ".join(people)]))
    title = first("title") or next(iter(titles), None)
    about = Metadata(title, date, first("programme"), next(iter(media), None), record or None)
    return Header(about, people, people[0] if len(people) == 1 == len(names("speakers")) else None)


def _is_no_title(line: Line, lines: Sequence[Line]) -> bool:
    """A heading may also be a time, or a speaker."""
    is_repeated = any(other.text == line.text for other in lines[1:])
    return is_repeated or bool(
        _NO_TITLE.fullmatch(line.text) or re.match(r"\W*\d+:\d\d", line.text)
    )


def _is_media(value: str) -> bool:
    return bool(MEDIA_SUFFIX.search(value.partition("?")[0]) or _PLAYER.match(value))


def _parsed(block: str, is_toml: bool) -> Mapping[str, object]:
    import yaml  # slow to import

    with suppress(yaml.YAMLError, ValueError, RecursionError):
        # The base loader makes only text, lists and tables, so nothing in the file is run.
        parsed = tomllib.loads(block) if is_toml else yaml.load(block, yaml.BaseLoader)
        if isinstance(parsed, dict):
            return parsed
    # People leave out the quotes that a title with a colon needs.
    fields: dict[str, list[str]] = {}
    values: list[str] = []
    for row in block.split("\n"):
        if item := re.match(r" *- (.*)", row):
            values.append(item[1].strip("\"' "))
        elif row[:1].isalpha() and (found := _FIELD.match(row)):
            values = fields[found["key"]] = [re.sub(r"""^[\["' ]+|[\]"' ]+$""", "", found["value"])]
    return fields


def _texts(value: object) -> list[str]:
    items = value if isinstance(value, list) else [value]
    items = [item.get("name") if isinstance(item, dict) else item for item in items]
    texts = (" ".join(str(i).split()) for i in items if i and not isinstance(i, dict | list))
    # An escape in YAML can give half a character, which the store would not take.
    return [t.encode(errors="replace").decode() for t in texts if t not in ("", "null", "~")]
