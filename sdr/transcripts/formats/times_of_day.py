"""Live captions are saved with the time of day, which is no place in the recording."""

from math import isnan

from sdr.transcripts.pieces import Piece

_HOUR = 3600
EARLIEST_OF_DAY = 4 * _HOUR  # before that, it may as well be a late part of a long recording


def from_first_if_of_day(
    pieces: list[Piece], notes: list[str], is_sure: bool = False
) -> list[Piece]:
    first = next((piece.start for piece in pieces if not isnan(piece.start)), 0)
    if not (is_sure or EARLIEST_OF_DAY <= first < 24 * _HOUR):
        if first >= _HOUR:
            notes.append(
                "its times begin after more than an hour, and were taken as they stand. "
                "If they are times of day, count them from the start of the recording."
            )
        return pieces
    notes.append("its times are times of day, so they are counted from the first.")

    def since(time: float) -> float:
        time -= first
        while time < -_HOUR:  # past midnight, or past noon on a clock of twelve hours
            time += 12 * _HOUR
        return 0 if time < 0 else time

    return [piece._replace(start=since(piece.start), end=since(piece.end)) for piece in pieces]
