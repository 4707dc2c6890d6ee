"""Recognisers list one audio channel after the other. A transcript runs in the order of time."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from heapq import merge
from itertools import chain
from math import isnan

from sdr.transcripts.pieces import Piece

_PAUSE_SECONDS = 1.0


def by_channel(pieces: Iterable[tuple[str | None, Piece]]) -> dict[str | None, list[Piece]]:
    channels: dict[str | None, list[Piece]] = {}
    for channel, piece in pieces:
        channels.setdefault(channel, []).append(piece)
    return channels


def merge_channels(
    channels: Mapping[str | None, Sequence[Piece]], numbered_apart: bool = False
) -> list[Piece]:
    """Whole utterances take turns, so that phrases hold where two people talk at once.

    A channel is the speaker of words that have none. If each channel's speakers are
    `numbered_apart`, it becomes part of their names.
    """
    distinct: dict[object, str | None] = {}  # mono that was saved as stereo is heard twice
    for channel, pieces in channels.items():
        if any(piece.text.strip() for piece in pieces):
            distinct.setdefault(tuple((p.text, f"{p.start:.0f}") for p in pieces), channel)
    if len(distinct) < 2:
        return [piece for channel in distinct.values() for piece in channels[channel]]

    def named(piece: Piece, channel: str | None) -> Piece:
        own = f"{channel}-{piece.speaker}" if numbered_apart and piece.speaker else piece.speaker
        return piece._replace(speaker=own or channel)

    sides = (_utterances([named(p, name) for p in channels[name]]) for name in distinct.values())
    merged = merge(*sides, key=lambda run: 0 if isnan(run[0].start) else run[0].start)
    return list(chain.from_iterable(merged))


def _utterances(pieces: list[Piece]) -> Iterator[list[Piece]]:
    run = pieces[:1]
    for piece in pieces[1:]:
        last = run[-1]
        is_over = last.text.rstrip().endswith((".", "?", "!")) or piece.segment != last.segment
        if is_over or piece.start - last.end > _PAUSE_SECONDS:
            yield run
            run = []
        run.append(piece)
    yield run
