"""Dates and times of day as people and spreadsheets write them."""

from __future__ import annotations

import datetime as dt
import functools
import re
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from rledtw._io.cells.column import Cells, Faults
from rledtw._series.times import times
from rledtw._series.times.times import AWARE, DAY, DURATION, NAIVE, SECOND, Times

ORDERS = ("dmy", "mdy", "ymd")

_MONTHS = "january february march april may june july august september october november december"
_DATE = (
    r"(?:[a-z]{3,9},? +)??"  # a weekday
    r"(?P<day>\d{1,4}([-/.]) ?\d\d?\2 ?\d{1,4}|\d{8}(?=[t_])"
    r"|\d{1,4}(?:st|nd|rd|th)?[-. ]+[a-z]{3,9}[-., ]+\d{2,4}"
    r"|[a-z]{3,9}[-. ]+\d\d?(?:st|nd|rd|th)?[-, ]+\d{2,4})"
)
_CLOCK = (
    r"(?P<clock>\d{1,5}:\d\d(?::\d\d)?|(?<=[t_])\d{4}(?:\d\d)?"
    r"|(?<=[ t_])\d\d?(?:\.\d\d){1,2}|(?<=[t_])\d\d-\d\d-\d\d)(?:[.,](?P<fraction>\d+))?"
    r"(?:\s*(?P<half>[ap])\.?m\.?)?\s*(?P<zone>z|(?:utc|gmt)?[-+]\d\d(?::?\d\d)?|utc|gmt)?"
)
_MOMENT = re.compile(rf"(?:{_DATE}(?:[t_]|,?\s+(?:at )?|$))?(?:{_CLOCK})?", re.I | re.A)
_BETWEEN = re.compile(
    r" +(?:to|[-\u2013\u2014]) +|(?<=[\dZ])[/\u2013\u2014](?=\d)|(?<=:\d\d)-"
)
_DURATION = re.compile(
    r"(?:(\d{1,4}) days?,? )?(\d{1,6}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?", re.A
)
DOTTED = re.compile(r"([01]?\d|2[0-4])(\.[0-5]\d){2}")  # a time of day, or else a date
_DAYS = re.compile(r"(\d{1,4}) days?,? (\d\d?)(?=:)")

# What a cell may hold. A moment is a date with a time of day.
DATE, CLOCK, MOMENT, PERIOD = "date", "clock", "moment", "period"


@functools.lru_cache(maxsize=1 << 12)  # the first rows are looked at many times
def _match(cell: str) -> re.Match[str] | None:
    plain = cell.replace("\u202f", " ").replace("\xa0", " ")
    plain = plain[1:-1] if plain[:1] == plain[-1:] == "'" else plain.removeprefix("'")
    if days := _DAYS.match(plain):
        plain = f"{24 * int(days[1]) + int(days[2])}{plain[days.end() :]}"
    return _MOMENT.fullmatch(plain) if plain else None


@functools.lru_cache(maxsize=1 << 12)
def kind_of(cell: str) -> str | None:
    """Which of the four a cell is, or None if it is no time."""
    found = _kind_of_one(cell) or (CLOCK if DOTTED.fullmatch(cell) else None)
    return found or (PERIOD if _halves(cell) else None)


def _halves(cell: str) -> tuple[str, str] | None:
    """The two ends of a period such as "2025-01-01 00:00 to 2025-01-01 01:00"."""
    for mark in _BETWEEN.finditer(cell[:200]):
        halves = cell[: mark.start()], cell[mark.end() :]
        if all(map(_kind_of_one, halves)):
            return halves
    return None


def follow_on(cells: Sequence[str]) -> bool:
    """Whether cells such as "2025-01-01 01:00-02:00" are periods, and not times in a zone."""
    halves = [own for own in map(_halves, cells[:20]) if own]
    return len(halves) > 1 and all(b[0].endswith(a[1]) for a, b in pairwise(halves))


def is_midnight(cell: str) -> bool:
    match = _match(cell)
    return bool(match and _clock(match["clock"] or "", match["half"] or "", "") == 0)


def _kind_of_one(cell: str) -> str | None:
    match = _match(cell)
    if not match:
        return None
    if match["day"] and all(_day(match["day"], order) is None for order in ORDERS):
        return None
    return CLOCK if not match["day"] else MOMENT if match["clock"] else DATE


@functools.lru_cache(maxsize=1 << 12)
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
    return (date - dt.date(1970, 1, 1)).days


@functools.lru_cache(maxsize=1 << 12)
def _clock(text: str, half: str, zone: str) -> int | None:
    """Seconds since midnight, in UTC if there is a zone."""
    if not text:
        return 0
    parts = re.findall(".." if text.isdigit() else r"\d+", text)
    hour, minute, second = map(int, [*parts, "0"][:3])
    if half:
        if not 1 <= hour <= 12:
            return None
        hour = hour % 12 + 12 * (half in "pP")
    if minute > 59 or second > 60:
        return None
    return 3600 * hour + 60 * minute + second - _ahead(zone)


@functools.cache
def _ahead(zone: str) -> int:
    """The seconds by which a zone such as "+01:00" is ahead of UTC."""
    digits = re.sub(r"\D", "", zone)
    seconds = 3600 * int(digits[:2] or 0) + 60 * int(digits[2:] or 0)
    return -seconds if "-" in zone else seconds


def durations(cells: Cells) -> tuple[Times, Faults | None]:
    """Cells such as "25:00:00", "1:30" for hours and minutes, or "1 days 01:00:00"."""
    texts, codes = cells.distinct()
    found = [_DURATION.fullmatch(text) for text in texts]
    parts = np.array([own.groups("0") if own else ["0"] * 4 for own in found], float)
    ticks = np.round(parts @ [86400, 3600, 60, 1] * 1e6).astype(np.int64) * 1000
    wrong = np.array([own is None for own in found])
    fault = Faults(wrong[codes], f"{texts[wrong.argmax()]!r}, not a duration")
    return Times(ticks[codes], 1, DURATION), fault


class Dates:
    """Reads a table's dates batch after batch, in the first order that all of them allow."""

    def __init__(self, orders: Sequence[str]) -> None:
        self.orders = list(orders)  # that are still possible
        self.misread = False  # whether earlier cells were read in an order that is not
        self.example = ""  # of a date that is not the same in all
        self._days: dict[str, dict[str, int | None]] = {}  # by spelling, in each order
        self._shapes: dict[object, tuple[bool, bool]] = {}  # of a column's first time

    def other_orders(self) -> list[str]:
        """The other orders that are possible, and give other days."""
        readings = {
            tuple(days[order] for days in self._days.values()): order
            for order in self.orders[::-1]
        }
        return [order for order in readings.values() if order != self.orders[0]]

    def times(
        self, cells: Cells, column: object, half: int | None
    ) -> tuple[Times, Faults | None]:
        """A column's times, or one `half` of its periods. Bare times of day are durations."""
        since = np.zeros(len(cells.starts), np.int64)
        texts, codes = cells.distinct(since if half is None else None)
        order, known = self.orders[0], list(self._days.values())
        if half is not None:
            texts = [(_halves(text) or ("", ""))[half] for text in texts]
        read = [self._read(text, column) for text in texts]
        self.misread |= any(days[order] != days[self.orders[0]] for days in known)
        wrong, faults = np.array([isinstance(own, str) for own in read]), None
        if wrong.any():
            first = cells.text(int(wrong[codes].argmax()))
            faults = Faults(wrong[codes], f"{first!r}, {read[wrong.argmax()]}")
        spelled, within, ahead = zip(
            *(("", 0, 0) if isinstance(own, str) else own for own in read), strict=True
        )
        days = [self._days[day][self.orders[0]] if day else 0 for day in spelled]
        midnights = times.in_nanoseconds(Times(np.array(days), DAY, NAIVE)).ticks
        hours = midnights + np.array(within)
        zoned, dated = self._shapes.get(column, (False, True))
        kind = DURATION if not dated else AWARE if zoned else NAIVE
        offsets = np.array(ahead)[codes] if zoned else None
        return Times(hours[codes] + since, 1, kind, ahead=offsets), faults

    def _read(self, text: str, column: object) -> tuple[str, int, int] | str:
        """A cell's day as it is spelled, its nanoseconds since then, and its zone's offset.

        Or else what is wrong with it.
        """
        match = _match(text)
        if match is None:
            return "not a date or a time"
        day, _, clock, fraction, half, zone = match.groups("")
        if fraction and clock.count(":") == 1:
            if day or half:
                return "a time without seconds"
            clock = f"0:{clock}"  # a stopwatch's minutes and seconds
        seconds = _clock(clock, half, zone)
        if seconds is None or (day and seconds + _ahead(zone) > 86400):
            return "which is no time of day"
        zoned, dated = self._shapes.setdefault(column, (bool(zone), bool(day)))
        if (zoned, dated) != (bool(zone), bool(day)):
            what = "date" if zoned == bool(zone) else "time zone"
            return f"and only some of the times have a {what}"
        if day and day not in self._days:
            readings = {order: _day(day, order) for order in self.orders}
            possible = [order for order in self.orders if readings[order] is not None]
            if not possible:
                return "which is no date in the order of the others"
            self.orders, self._days[day] = possible, readings
            if len({readings[order] for order in possible}) > 1:
                self.example = self.example or day
        return day, seconds * SECOND + int(fraction[:9].ljust(9, "0")), _ahead(zone)
