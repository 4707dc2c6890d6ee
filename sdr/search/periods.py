"""The days that a search is bounded by, from a year, a month or a day."""

import calendar
import datetime
import re

from sdr.errors import QueryError

DATE_FORMS = "2024, 2024-03 or 2024-03-01"
_YEAR_OR_MONTH = re.compile(r"([0-9]{4})(?:-([0-9]{1,2}))?")


def first_and_last_day(text: str) -> tuple[datetime.date, datetime.date]:
    """Raises ValueError for anything else."""
    if not (found := _YEAR_OR_MONTH.fullmatch(text.strip())):
        day = datetime.date.fromisoformat(text.strip())
        return day, day
    year, first, last = int(found[1]), int(found[2] or 1), int(found[2] or 12)
    days = calendar.monthrange(year, last)[1]
    return datetime.date(year, first, 1), datetime.date(year, last, days)


def bound(given: datetime.date | str | None, name: str, is_last: bool) -> datetime.date | None:
    """`name` is what the user calls it."""
    try:
        return first_and_last_day(given)[is_last] if isinstance(given, str) else given
    except ValueError:
        raise QueryError(f"{name} {given!r} is not a date. Write it as {DATE_FORMS}.") from None
