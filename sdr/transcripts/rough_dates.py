"""Dates of which only the month or the year is known. Each counts as its first day."""

import calendar
from datetime import date


class Month(date):
    def isoformat(self) -> str:
        return f"{self.year:04}-{self.month:02}"


class Year(date):
    def isoformat(self) -> str:
        return f"{self.year:04}"


def from_iso(text: str) -> date:
    """What `isoformat` gave."""
    if len(text) == len("1987"):
        return Year(int(text), 1, 1)
    if len(text) == len("1987-04"):
        return Month(int(text[:4]), int(text[5:]), 1)
    return date.fromisoformat(text)


def last_day(when: date) -> date:
    if isinstance(when, Year):
        return date(when.year, 12, 31)
    if isinstance(when, Month):
        return date(when.year, when.month, calendar.monthrange(when.year, when.month)[1])
    return when


def is_rough(when: date) -> bool:
    return isinstance(when, Month | Year)
