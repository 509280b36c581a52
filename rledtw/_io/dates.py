"""Dates as people and spreadsheets write them: as a day, a time of day and a zone."""

import datetime as dt
import functools
import re
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import numpy as np

from rledtw._io.numbers import as_text, distinct
from rledtw._io.options import ORDERS
from rledtw._series.times import times
from rledtw._series.times.times import AWARE, DAY, DURATION, NAIVE, SECOND, Times
from rledtw._system.diagnostics import refusal

_MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_MOMENT = re.compile(
    r"(?:(?:[a-z]{3,9},? +)??"  # a weekday
    r"(\d{1,4}(?P<mark>[-/.]) ?\d\d?(?P=mark) ?\d{1,4}|\d{8}(?=[t_])"
    rf"|\d{{1,4}}(?:st|nd|rd|th)?[-. ]+{_MONTH}[-., ]+\d{{2,4}}"
    rf"|{_MONTH}[-. ]+\d\d?(?:st|nd|rd|th)?[-, ]+\d{{2,4}})(?:[t_]|,?\s+(?:at )?|$))?"
    r"(-?)(?:(\d{1,4}) days?,? )?"
    r"(?:(\d{1,6}:\d\d(?::\d\d)?|(?<=[t_])\d{4}(?:\d\d)?|(?<=[\st_])\d\d?(?:\.\d\d){0,2}"
    r"|(?<=[\st_])\d\d-\d\d-\d\d)([.,]\d+)?(?:\s*([ap])\.?m\.?)?"
    r"\s*(z|(?:utc|gmt)?[-+]\d\d(?::?\d\d)?|utc|gmt)?)?",
    re.IGNORECASE,
)
_BETWEEN = re.compile(r" +(?:to|[-–—]) +|(?<=[\dZ])[/–—](?=\d)|(?<=:\d\d)-")
_LARGEST = b":59:59.999999999"  # and the nanoseconds that each of its letters counts:
_UNITS = 0, 600e9, 60e9, 0, 10e9, 1e9, 0, *(10.0**n for n in range(8, -1, -1))
DOTTED = re.compile(r"([01]?\d|2[0-4])(\.[0-5]\d){2}")  # a time of day, or else a date


class Parts(NamedTuple):
    day: str  # as it is spelled, if there is one
    clock: int | None  # nanoseconds since midnight
    ahead: int | None  # seconds


@functools.lru_cache(maxsize=1 << 15)
def parts_of(cell: str) -> Parts | None:
    """None if a cell is not written as a time."""
    if not (match := _MOMENT.fullmatch(cell.strip("'"))) or not match[0]:
        return None
    day, _, minus, days, clock, fraction, half, zone = match.groups("")
    clock = (
        "0:" * bool(fraction and clock.count(":") == 1 and not day) + clock
    )  # a stopwatch
    numbers = re.findall("..?" if clock.isdigit() else r"\d+", clock)
    hour, minute, second = map(int, [*numbers, 0, 0, 0][:3])
    is_wrong = (half and not 0 < hour < 13) or (fraction and len(numbers) < 3)
    hour = hour % 12 + 12 * (half in "pP") if half else hour + 24 * int(days or 0)
    since = (3600 * hour + 60 * minute + second) * SECOND + int(
        fraction[1:10].ljust(9, "0")
    )
    if is_wrong or minute > 59 or second > 60 or not (day or clock) or (day and minus):
        return None
    hours, minutes = divmod(int(re.sub(r"\D", "", zone).ljust(4, "0")), 100)
    ahead = (3600 * hours + 60 * minutes) * (-1 if "-" in zone else 1) if zone else None
    return Parts(day, -since if minus else since if clock else None, ahead)


def halves(cell: str) -> tuple[str, str]:
    """The two ends of a period such as "2025-01-01 00:00 to 2025-01-01 01:00", or nothing."""
    pairs = (
        (cell[: m.start()], cell[m.end() :]) for m in _BETWEEN.finditer(cell, 0, 200)
    )
    return next((own for own in pairs if all(map(parts_of, own))), ("", ""))


def is_time(cell: str) -> bool:
    return bool(parts_of(cell) or all(halves(cell)))


@functools.lru_cache(maxsize=1 << 15)
def _as_day(text: str, order: str) -> float:
    """Days since 1970, or NaN. `order` counts only where the text leaves it open."""
    parts = re.findall(rf"\d+|{_MONTH}", text.lower())
    parts = [text[:4], text[4:6], text[6:]] if len(parts) == 1 else parts
    named = [part.isalpha() for part in parts]
    order = "mdy" if named[0] else "dmy" if named[1] else order
    order = "ymd" if len(parts[0]) == 4 else order
    year, month, day = (parts[order.index(letter)] for letter in "ymd")
    form = f"%{'Y' if len(year) == 4 else 'y'} %{'b' if any(named) else 'm'} %d"
    try:  # pandas 2 would stop at the years 1677 and 2262
        date = dt.datetime.strptime(f"{year} {month[:3]} {day}", form)
    except ValueError:
        return np.nan
    return (date - dt.datetime(1970, 1, 1)).days


def as_days(days: Iterable[str], order: str) -> Any:
    return np.array([_as_day(day, order) for day in days], float)


def find_order(batches: Iterable[list[Parts]]) -> str:
    """The order of day, month and year that the most dates fit, or else makes them continuous."""
    days: dict[str, None] = {}
    clocks = set()
    for batch in batches:
        days |= dict.fromkeys(own.day for own in batch if own.day)
        clocks |= {own.clock or 0 for own in batch}
        read = {order: as_days(days, order) for order in ORDERS}
        fewest = min(np.isnan(own).sum() for own in read.values())
        fitting = [own for own in ORDERS[::-1] if np.isnan(read[own]).sum() == fewest]
        orders = sorted({read[own].tobytes(): own for own in fitting}.values())
        if len(orders) == 1:
            return orders[0]
    spans = {o: np.nanmax(read[o]) - np.nanmin(read[o]) for o in orders}
    dense = [order for order in orders if spans[order] < 2 * len(days)]
    if len(dense) == 1 and (len(days) > 12 or max(clocks) - min(clocks) >= DAY // 2):
        return dense[0]
    fault = f"the order of day, month and year in {next(iter(days))!r} is unclear"
    message = f"{fault}; pass date_order={' or '.join(map(repr, orders))}"
    raise refusal(message, *({"date_order": order} for order in orders))


def cut(cells: Any, half: int | None = None, is_clock: bool = False) -> Any:
    """The parts of a column's distinct times, which of them each is, and its time since."""
    is_plain = half is None and len(cells) and isinstance(cells[0], bytes)
    texts, places, since = _by_hours(cells) if is_plain else (*distinct(cells), 0)
    texts = [
        as_text(own) if half is None else halves(as_text(own))[half] for own in texts
    ]
    if is_clock:
        texts = [
            own.replace(".", ":") if DOTTED.fullmatch(own) else own for own in texts
        ]
    return list(map(parts_of, texts)), places, since


def _by_hours(cells: Any) -> Any:
    """Takes the minutes and seconds out of bytes, which leaves a log few distinct cells."""
    cells, since = np.array(cells, bytes), np.zeros(len(cells), np.int64)
    letters = cells.view(np.uint8).reshape(len(cells), -1).T
    colons = (letters == ord(":")).argmax(axis=0)
    for at in np.flatnonzero(np.bincount(colons)[1:]) + 1:
        # That colon may belong to a zone, a negative time or a stopwatch.
        signs = np.minimum(letters[at - 2] - ord("+"), letters[at - 3] - ord("+"))
        is_on = (colons == at) & (signs > 2) & (letters[at:][:4][-1] != ord("."))
        for found, most, unit in zip(letters[at:], _LARGEST, _UNITS, strict=False):
            digits = found - 48
            is_on &= (digits <= most - 48) if unit else (digits == most - 48 & 255)
            if not is_on.any():
                break
            if unit and (digits := digits * is_on).any():
                found -= digits
                since += np.multiply(digits, int(unit), dtype=np.int64)
    starts = np.flatnonzero(np.append(True, cells[1:] != cells[:-1]))
    texts, places = distinct(cells[starts].astype(object))
    return texts, places.repeat(np.diff(starts, append=len(cells))), since


def as_times(found: list[Any], like: Any, order: Callable[[], str]) -> Any:
    """Some parts as times; their times of day; and which are none, or not `like` the first."""
    like = like or Parts("", 0, None)
    shapes = [own and (not own.day, own.ahead is None) for own in [like, *found]]
    wrong = np.array([own != shapes[0] for own in shapes[1:]])
    days, *rest = zip(
        *(like if w else found[i] for i, w in enumerate(wrong)), strict=True
    )
    clocks, ahead = (np.array([own or 0 for own in each]) for each in rest)
    ticks, kind = clocks - ahead * SECOND, DURATION
    if like.day:
        texts, places = distinct(np.array(days, object))
        is_open = any(re.fullmatch(r"\d\d?\W+\d+\W+\d+", own) for own in texts)
        read = as_days(texts[:-1], order() if is_open else "ymd")[places]
        wrong, kind = wrong | np.isnan(read), NAIVE if like.ahead is None else AWARE
        ticks = (
            ticks + times.widened(np.nan_to_num(read).astype(np.int64), DAY, DAY) * DAY
        )
    return (
        Times(ticks, kind, ahead=None if like.ahead is None else ahead),
        clocks,
        wrong,
    )
