"""A cell's value as text, as the person who typed it meant it."""

import datetime
import re
from typing import NamedTuple, Self

from sdr.transcripts.cue_times import stamp

_LONGEST_CODE = 255  # Excel's own limit
_DAY = 86_400  # seconds
_HOURS_AND_MINUTES = re.compile(r"(?:\[\$-\w+\])?\[?hh?\]?\\?:mm(?:;@)?")


class NumberFormat(NamedTuple):
    code: str  # in lower case
    is_date: bool  # or a time
    is_duration: bool

    @classmethod
    def of(cls, number: int, own: str | None) -> Self:
        from openpyxl.styles import numbers  # slow to import

        code = (numbers.BUILTIN_FORMATS.get(number, "General") if own is None else own).lower()
        code = code[:_LONGEST_CODE]
        return cls(code, numbers.is_date_format(code), numbers.is_timedelta_format(code))


def shown_value(value: str, kind: str, format: NumberFormat, counts_from_1904: bool) -> str:
    """`kind` is the cell's type: "n" for a number, "b" for true or false, "d" for a date."""
    if kind == "b":
        return str(value.strip() == "1")
    if kind == "d":
        return value.removesuffix("Z").removesuffix("T00:00:00").replace("T", " ")
    if kind != "n" or not value.strip():
        return value
    number = float(value)
    if format.is_date and 0 <= number < 3_000_000:  # beyond that lies the year 10000
        if format.is_duration or number < 1 or _HOURS_AND_MINUTES.fullmatch(format.code):
            return _time(round(number * _DAY * 1000), format.code)
        return _date(number, format.code, counts_from_1904)
    if not number.is_integer():
        return str(number)
    is_padded = not format.code.strip("0")  # episode 7, shown as 007
    whole = value if value.isdigit() else str(int(number))
    return whole.zfill(len(format.code) if is_padded else 0)


def _time(milliseconds: int, code: str) -> str:
    """Excel takes a typed 0:09 for nine minutes, and 25:30 for a day and more. Both go back."""
    minutes, rest = divmod(milliseconds, 60_000)
    is_typed = _HOURS_AND_MINUTES.fullmatch(code) or milliseconds >= _DAY * 1000
    if is_typed and not rest and minutes < 60 * 1000:
        return f"{minutes // 60}:{minutes % 60:02}"
    return stamp(milliseconds, ".").removesuffix(".000")


def _date(number: float, code: str, counts_from_1904: bool) -> str:
    from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel

    try:
        moment = from_excel(number, MAC_EPOCH if counts_from_1904 else WINDOWS_EPOCH)
    except (OverflowError, ValueError):
        return str(number)
    if moment.time() != datetime.time():
        return str(moment)
    is_month = moment.day == 1 and "y" in code and "d" not in code  # as "Apr-87" is
    return str(moment.date())[: 7 if is_month else None]
