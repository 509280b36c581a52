"""Dates and times of day as people and spreadsheets write them."""

from __future__ import annotations

import calendar
import datetime as dt
import functools
import re
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rledtw._arrays.inputs import Ints
from rledtw._tables.sources.files import Again
from rledtw._times import times as _times
from rledtw._times import zones
from rledtw._times.times import NANOSECONDS, Times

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
_HOUR_ON = re.compile(rb"\d\d?:(\d\d)(?::(\d\d)(?:[.,](\d+))?|(?![.,:\d]))")
_SECOND, _WHOLE_DAY = NANOSECONDS["s"], NANOSECONDS["D"]
# Of minutes, seconds and fractions: what the first digit is worth, and its highest.
_FIRST_DIGITS = (600 * _SECOND, 5), (10 * _SECOND, 5), (_SECOND // 10, 9)


def _match(cell: str) -> re.Match[str] | None:
    plain = cell.replace("\u202f", " ").replace("\xa0", " ")
    return _MOMENT.fullmatch(plain) if cell else None


def kind_of(cell: str) -> str | None:
    """ "date", "clock" or "moment" (both), or None if the cell is no time."""
    match = _match(cell)
    if not match:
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


@functools.lru_cache(maxsize=1 << 12)
def _clock(text: str, half: str, zone: str) -> int | None:
    """Seconds since midnight, in UTC if there is a zone."""
    if not text:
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
def _ahead(zone: str) -> int:
    """The seconds by which a zone such as "+01:00" is ahead of UTC."""
    digits = re.sub(r"\D", "", zone)
    seconds = 3600 * int(digits[:2] or 0) + 60 * int(digits[2:] or 0)
    return -seconds if "-" in zone else seconds


class Dates:
    """Reads a column of dates batch after batch, in the first order that all of them allow."""

    def __init__(self, orders: Sequence[str]) -> None:
        self.orders = list(orders)  # that are still possible
        self._days: dict[str, dict[str, int | None]] = {}  # by spelling, in each order
        self._zoned: bool | None = None
        self._dated: bool | None = None
        self._latest = 0  # of times that have no date

    def rivals(self) -> list[str]:
        """The other orders that are possible, and give other days."""
        readings = {
            tuple(days[order] for days in self._days.values()): order
            for order in self.orders[::-1]
        }
        return [order for order in readings.values() if order != self.orders[0]]

    def times(self, cells: NDArray[Any], where: Callable[[int], str]) -> Times:
        def fault(row: int, what: object) -> ValueError:
            return ValueError(f"{where(row)} has {_as_text(cells[row])!r}, {what}")

        grouped = _same_hours(cells)
        starts, texts, since = grouped or (np.arange(len(cells)), cells.tolist(), 0)
        order, known = self.orders[0], len(self._days)
        read: list[tuple[str, int, int]] = []
        try:
            for text in texts:
                read.append(self._read(_as_text(text)))
        except ValueError as error:
            raise fault(starts[len(read)], error) from None
        if known and order != self.orders[0]:
            raise Again
        days, within, ahead = zip(*read, strict=True)
        counts = np.diff(starts, append=len(cells))
        ticks = np.repeat(np.array(within, dtype=np.int64), counts) + since
        if not self._dated:
            backwards = np.diff(ticks, prepend=self._latest if known else ticks[0]) < 0
            if backwards.any():
                raise fault(int(np.argmax(backwards)), "which needs a date")
            self._latest = ticks[-1]
            return Times(ticks, 1, _times.DURATION)
        numbers = np.array([self._days[day][self.orders[0]] for day in days])
        midnights = _times.in_nanoseconds(Times(numbers, _WHOLE_DAY, _times.NAIVE))
        found = Times(ticks + np.repeat(midnights.ticks, counts), 1, _times.NAIVE)
        if not self._zoned:
            return found
        seconds = _times.seconds(found._replace(ticks=found.ticks[starts]))
        offsets = zones.observed(seconds, np.array(ahead))
        return found._replace(kind=_times.AWARE, zone=offsets)

    def _read(self, text: str) -> tuple[str, int, int]:
        """A cell's day as it is spelled, its nanoseconds since then, and its zone's offset."""
        match = _match(text.strip())
        if match is None:
            raise ValueError("not a date or a time")
        day, _, clock, fraction, half, zone = match.groups("")
        if fraction and clock.count(":") == 1:
            if day or half:
                raise ValueError("a time without seconds")
            clock = f"0:{clock}"  # a stopwatch's minutes and seconds
        seconds = _clock(clock, half, zone)
        if seconds is None:
            raise ValueError("which is no time of day")
        if self._zoned is None:
            self._zoned, self._dated = bool(zone), bool(day)
        if self._zoned != bool(zone):
            raise ValueError("and only some of the times have a time zone")
        if self._dated != bool(day):
            raise ValueError("and only some of the times have a date")
        if day not in self._days:
            readings = {order: _day(day, order) if day else 0 for order in self.orders}
            self.orders = [o for o in self.orders if readings[o] is not None]
            if not self.orders:
                raise ValueError("which is no date in the order of the others")
            self._days[day] = readings
        return day, seconds * _SECOND + int(fraction[:9].ljust(9, "0")), _ahead(zone)


def _as_text(cell: Any) -> str:
    return cell.decode("latin-1") if isinstance(cell, bytes) else str(cell)


def _same_hours(cells: NDArray[Any]) -> tuple[Ints, list[bytes], Ints] | None:
    """Group cells of bytes that differ only in their minutes, seconds and fractions.

    Gives where each group starts, its text with those as zeros, and each cell's nanoseconds
    since then. Gives None unless all cells have such digits where the first has them.
    """
    match = _HOUR_ON.search(cells[0]) if cells.dtype.kind == "S" else None
    if match is None:
        return None
    padded = np.array(cells, f"S{-(-cells.itemsize // 8) * 8}")
    table = padded.view(np.uint8).reshape(len(cells), -1)
    since = np.zeros(len(cells), dtype=np.int64)
    for group, (worth, most) in enumerate(_FIRST_DIGITS, 1):
        for place in range(*match.span(group)):
            digits = table[:, place] - np.uint8(48)
            if digits.max() > most:
                return None
            since += digits.astype(np.int64) * worth
            table[:, place], worth, most = 48, worth // 10, 9
    words = table.view(np.uint64).T
    changed = functools.reduce(np.logical_or, (word[1:] != word[:-1] for word in words))
    starts = np.append(0, np.flatnonzero(changed) + 1)
    texts = padded[starts].tolist()
    for text in texts:
        own = _HOUR_ON.search(text)
        if own is None or own.regs[1:] != match.regs[1:] or own[0].startswith(b"24"):
            return None
    return starts, texts, since
