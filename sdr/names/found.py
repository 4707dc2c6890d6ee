"""What a listed name remembers of its places, so that a decision falls on exactly those."""

from collections.abc import Container, Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from sdr.errors import StaleHit
from sdr.name_results import Name, NamePlace, ShortForm


class Mention(NamedTuple):
    place: NamePlace
    spelling: str  # the name, or the short form, that should be read there
    start: int
    end: int
    is_decided: bool = False  # it counts among the mentions of a settled name


class Found(NamedTuple):
    stamp: str  # of the text that the positions are in
    mentions: list[Mention]  # in the archive's order


def mentions_of(name: Name, stamp: str) -> list[Mention]:
    found: Found | None = name._found
    if not found or found.stamp != stamp:
        raise StaleHit(
            f"The archive has changed since {name.name} was listed. "
            "Nothing was written: list the names again."
        )
    return found.mentions


def with_mentions(name: Name, stamp: str, mentions: Iterable[Mention]) -> Name:
    found = Found(stamp, [*mentions])
    parts: dict[str, list[NamePlace]] = {name.name: []}
    for each in found.mentions:
        parts.setdefault(each.spelling, []).append(each.place)
    return replace(
        name,
        mentions=len(found.mentions),
        recordings=len({each.place.recording for each in found.mentions}),
        places=parts.pop(name.name),
        short_forms=[*_short_forms(parts)],
        _found=found,
    )


def without_forms(name: Name, forms: Container[str]) -> Name:
    """A decision on it then says nothing of their places, for or against."""
    found: Found = name._found
    return with_mentions(
        name, found.stamp, (m for m in found.mentions if m.place.heard not in forms)
    )


def _short_forms(parts: dict[str, list[NamePlace]]) -> Iterator[ShortForm]:
    for spelling, places in sorted(parts.items(), key=lambda part: -len(part[1])):
        yield ShortForm(name=spelling, places=places)
