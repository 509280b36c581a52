"""Dates and times of day as people and spreadsheets write them."""

from __future__ import annotations

import calendar
import datetime as dt
import functools
import re
from collections.abc import Callable, Sequence

import numpy as np

from rledtw._series import times as _times
from rledtw._series import zones
from rledtw._series.times import NANOSECONDS, Times

ORDERS = ("dmy", "mdy", "ymd")

_MONTHS = "january february march april may june july august september october november december"
_DAY = (
    r"(?:[a-z]{3,9},? +)??"  # a weekday
    r"(?P<day>\d{1,4}([-/.]) ?\d\d?\2 ?\d{1,4}|\d{8}(?=t)"
    r"|\d{1,4}(?:st|nd|rd|th)?[-. ]+[a-z]{3,9}[-., ]+\d{2,4}"
    r"|[a-z]{3,9}[-. ]+\d\d?(?:st|nd|rd|th)?[-, ]+\d{2,4})"
)
_CLOCK = (
    r"(?P<clock>\d\d?:\d\d(?::\d\d)?|(?<=t)\d{6})(?:[.,](?P<fraction>\d+))?"
    r"(?:\s*(?P<half>[ap])\.?m\.?)?\s*(?P<zone>z|(?:utc|gmt)?[-+]\d\d(?::?\d\d)?|utc|gmt)?"
)
_MOMENT = re.compile(rf"(?:{_DAY}(?:t|,?\s+(?:at )?|$))?(?:{_CLOCK})?", re.I | re.A)
_SECOND, _WHOLE_DAY = NANOSECONDS["s"], NANOSECONDS["D"]


def kind_of(cell: str) -> str | None:
    """ "date", "clock" or "moment" (both), or None if the cell is no time."""
    match = _MOMENT.fullmatch(cell.replace("\u202f", " ").replace("\xa0", " "))
    if not match or not cell:
        return None
    if match["day"] and all(_day(match["day"], order) is None for order in ORDERS):
        return None
    return "clock" if not match["day"] else "moment" if match["clock"] else "date"


def _day(text: str, order: str) -> int | None:
    """Days since 1970, or None. `order` counts only where the text leaves it open."""
    parts = re.findall(r"\d+|[a-z]{3,}", text.lower())
    if len(parts) == 1:
        parts = [text[:4], text[4:6], text[6:]]
    named = next((i for i, part in enumerate(parts) if part.isalpha()), None)
    if named is not None:
        months = [name.startswith(parts[named]) for name in _MONTHS.split()]
        if not any(months):
            return None
        parts[named] = str(months.index(True) + 1)
        order = "mdy" if named == 0 else "dmy"
    if len(parts[0]) == 4:
        order = "ymd"
    year, month, day = (parts[order.index(letter)] for letter in "ymd")
    if len(year) not in (2, 4) or len(day) > 2:
        return None
    century = 0 if len(year) == 4 else 1900 if int(year) >= 69 else 2000
    try:
        date = dt.date(century + int(year), int(month), int(day))
    except ValueError:
        return None
    return calendar.timegm(date.timetuple()) // 86400


def _clock(text: str | None, half: str | None, zone: str | None) -> int | None:
    """Seconds since midnight, in UTC if there is a zone."""
    if text is None:
        return 0
    parts = text.split(":") if ":" in text else [text[:2], text[2:4], text[4:]]
    hour, minute, second = map(int, [*parts, "0"][:3])
    if half:
        if not 1 <= hour <= 12:
            return None
        hour = hour % 12 + 12 * (half in "pP")
    if minute > 59 or second > 60 or (hour, minute, second) > (24, 0, 0):
        return None
    return 3600 * hour + 60 * minute + second - _ahead(zone)


@functools.cache
def _ahead(zone: str | None) -> int:
    """The seconds by which a zone such as "+01:00" is ahead of UTC."""
    digits = re.sub(r"\D", "", zone or "")
    seconds = 3600 * int(digits[:2] or 0) + 60 * int(digits[2:] or 0)
    return -seconds if zone and "-" in zone else seconds


def parse_all(
    cells: Sequence[str], order: str | None, where: Callable[[int], str]
) -> list[Times]:
    """Each distinct reading of a column, by the orders of day, month and year."""
    days: dict[str | None, int] = {}  # spelling -> its number
    clocks: dict[tuple[str | None, ...], int | None] = {}
    firsts: list[int] = []
    day_numbers, within, ahead = [], [], []
    zoned = None
    for index, cell in enumerate(cells):
        if not cell.isascii():
            cell = cell.replace("\u202f", " ").replace("\xa0", " ")
        match = _MOMENT.fullmatch(cell) if cell else None
        if match is None:
            raise ValueError(f"{where(index)} has {cell!r}, not a date or a time")
        day, _, clock, fraction, half, zone = match.groups()
        if fraction and clock.count(":") == 1:
            if day or half:
                raise ValueError(f"{where(index)} has {cell!r}, a time without seconds")
            clock = f"0:{clock}"  # a stopwatch's minutes and seconds
        if (clock, half, zone) not in clocks:
            clocks[clock, half, zone] = _clock(clock, half, zone)
        seconds = clocks[clock, half, zone]
        if seconds is None:
            raise ValueError(f"{where(index)} has {cell!r}, which is no time of day")
        if zoned is None:
            zoned = bool(zone)
        if zoned != bool(zone):
            raise ValueError(f"{where(index)}: only some of the times have a time zone")
        if day not in days:
            days[day] = len(firsts)
            firsts.append(index)
        day_numbers.append(days[day])
        ahead.append(_ahead(zone))
        within.append(
            seconds * _SECOND + (int(fraction[:9].ljust(9, "0")) if fraction else 0)
        )

    nanoseconds = np.array(within, dtype=np.int64)
    if None in days:
        backwards = np.flatnonzero(np.diff(nanoseconds) < 0) + 1
        if len(days) > 1 or backwards.size:
            index = firsts[days[None]] if len(days) > 1 else int(backwards[0])
            raise ValueError(f"{where(index)} has {cells[index]!r}, which needs a date")
        return [Times(nanoseconds, 1, _times.DURATION)]

    readings, furthest = [], 0
    for candidate in [order] if order else ORDERS:
        reading = [_day(str(day), candidate) for day in days]
        if None in reading:
            furthest = max(furthest, firsts[reading.index(None)])
        elif reading not in readings:
            readings.append(reading)
    if not readings:
        raise ValueError(
            f"{where(furthest)} has {cells[furthest]!r}, which is no date in the order "
            "of the others"
        )
    unit = int(np.gcd.reduce(nanoseconds, initial=_WHOLE_DAY))
    kind = _times.AWARE if zoned else _times.NAIVE
    found = []
    for reading in readings:
        starts = [day * (_WHOLE_DAY // unit) for day in reading if day is not None]
        wide = max(map(abs, starts)) > 2**62
        ticks = np.array(starts, dtype=object if wide else np.int64)[day_numbers]
        times = Times(ticks + nanoseconds // unit, unit, kind)
        if zoned:
            offsets = zones.observed(_times.seconds(times), np.array(ahead))
            times = times._replace(zone=offsets)
        found.append(times)
    return found
