"""Mentions over time: exact against repaired."""

import datetime
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Literal, NamedTuple

from sdr.results import Hit
from sdr.search.heard_forms import is_repair
from sdr.transcripts.rough_dates import last_day

Unit = Literal["day", "week", "month", "year", "decade"]
_MOST_PERIODS = 62
_LAST_DAY = datetime.date.max.toordinal()


@dataclass(frozen=True, kw_only=True)
class Period:
    first: datetime.date
    last: datetime.date
    exact: int  # as the recogniser wrote them
    repaired: int  # proposed or written


@dataclass(frozen=True, kw_only=True)
class Timeline:
    unit: Unit
    periods: list[Period]  # from the first mention to the last, the empty ones too
    undated: int  # hits that have no place on it


class _Calendar(NamedTuple):
    number: Callable[[datetime.date], int]  # of the period that holds a date
    first_day: Callable[[int], int]  # of a period, as an ordinal


def _first_of(year: int, month: int = 1) -> int:
    if year > datetime.MAXYEAR:
        return _LAST_DAY + 1
    return datetime.date(max(year, datetime.MINYEAR), month, 1).toordinal()


_CALENDARS: dict[Unit, _Calendar] = {
    "day": _Calendar(datetime.date.toordinal, lambda n: n),
    "week": _Calendar(lambda d: (d.toordinal() - 1) // 7, lambda n: 7 * n + 1),  # from Monday
    "month": _Calendar(
        lambda d: 12 * d.year + d.month - 1, lambda n: _first_of(n // 12, n % 12 + 1)
    ),
    "year": _Calendar(lambda d: d.year, _first_of),
    "decade": _Calendar(lambda d: d.year // 10, lambda n: _first_of(10 * n)),
}


def _period_of(ends: tuple[datetime.date, datetime.date], calendar: _Calendar) -> int | None:
    first, last = map(calendar.number, ends)
    return first if first == last else None


def timeline(hits: Iterable[Hit]) -> Timeline | None:
    """In the finest unit that gives few enough periods to read. None if no hit has a date."""
    by_day = Counter((hit.date and (hit.date, last_day(hit.date)), is_repair(hit)) for hit in hits)
    dated = {ends for ends, _ in by_day if ends}
    days = [day for ends in dated for day in ends]
    if not days:
        return None
    spans = {
        unit: range(calendar.number(min(days)), calendar.number(max(days)) + 1)
        for unit, calendar in _CALENDARS.items()
    }
    # A date that is only a year has no place among months.
    fitting = (
        unit
        for unit, span in spans.items()
        if len(span) <= _MOST_PERIODS
        and 2 * sum(_period_of(ends, _CALENDARS[unit]) is None for ends in dated) < len(dated)
    )
    unit: Unit = next(fitting, "decade")
    calendar = _CALENDARS[unit]
    counts: Counter[tuple[int | None, bool]] = Counter()
    for (ends, is_repaired), count in by_day.items():
        counts[_period_of(ends, calendar) if ends else None, is_repaired] += count
    periods = [
        Period(
            first=datetime.date.fromordinal(calendar.first_day(n)),
            last=datetime.date.fromordinal(min(calendar.first_day(n + 1) - 1, _LAST_DAY)),
            exact=counts[n, False],
            repaired=counts[n, True],
        )
        for n in spans[unit]
    ]
    return Timeline(unit=unit, periods=periods, undated=counts[None, False] + counts[None, True])
