"""Numbers that stand for dates, and local times that stand for moments."""

import datetime as dt
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rledtw._series.arrays.inputs import Ints
from rledtw._series.times import times, zones
from rledtw._series.times.times import AWARE, DAY, HOUR, NAIVE, SECOND, Times

Mask = NDArray[np.bool_]

# From 1973 to 2286: the least and the greatest number, and the nanoseconds in each.
_UNIX = {
    "Unix seconds": (10**8, 10**10, SECOND),
    "Unix milliseconds": (10**11, 10**13, SECOND // 1000),
}
_COMPACT = {8: "YYYYMMDD", 10: "YYYYMMDDhh", 12: "YYYYMMDDhhmm", 14: "YYYYMMDDhhmmss"}


def form_of(numbers: NDArray[Any], wanted: bool) -> str | None:
    """How a log's first times stand for dates, if they do.

    Unless dates are `wanted`, only digits that can hardly be anything else count.
    """
    if not len(numbers) or not abs(numbers[0]) < 1e15:
        return None
    digits = len(str(int(numbers[0])))
    # Ten digits are Unix seconds as well, so one of them proves nothing.
    if (
        digits in _COMPACT
        and (digits > 10 or wanted)
        and (digits, len(numbers)) != (10, 1)
    ):
        wrong = _from_digits(numbers, digits)[1]
        if not (wrong.any() if digits == 10 else wrong[0]):
            return _COMPACT[digits]
    fitting = (name for name, own in _UNIX.items() if own[0] <= numbers[0] < own[1])
    return next(fitting, None) if wanted else None


def as_dates(numbers: Times, form: str | None) -> tuple[Times, Mask]:
    """The dates that some numbers stand for, and which of those are not of that form."""
    ticks = numbers.ticks
    if form is None:
        return numbers, np.zeros(len(ticks), bool)
    if form not in _UNIX:
        return _from_digits(ticks, len(form))
    low, high, unit = _UNIX[form]
    wrong = np.asarray((ticks < low) | (ticks >= high), bool)
    ticks = np.where(wrong, low, ticks) if wrong.any() else ticks
    if ticks.dtype.kind == "f":  # which have no more digits than microseconds
        ticks, unit = np.round(ticks * (unit // 1000)), 1000
    ticks = times.widened(ticks.astype(np.int64, copy=False), 0, unit) * unit
    return Times(ticks, AWARE, zone=dt.UTC), wrong


def _from_digits(numbers: NDArray[Any], digits: int) -> tuple[Times, Mask]:
    """Numbers such as 202501311830 as dates, and which of them are none."""
    scale = 10 ** (digits - 4)
    fits = (numbers >= 1900 * scale) & (numbers < 2100 * scale) & (numbers % 1 == 0)
    full = np.where(fits, numbers, 0).astype(np.int64) * 10 ** (14 - digits)
    days, wrong = from_days(full // 10**6)
    hour, minute, second = (full // 100**i % 100 for i in (2, 1, 0))
    wrong |= (minute > 59) | (second > 59) | (full % 10**6 > 240000)
    ticks = days + (3600 * hour + 60 * minute + second) * SECOND
    return Times(ticks, NAIVE), wrong


def from_days(numbers: Ints) -> tuple[Any, Mask]:
    """Numbers such as 20250131 in nanoseconds, and which of them are no date."""
    import pandas as pd

    places, distinct = pd.factorize(numbers.astype(np.int64))
    texts = np.char.zfill(distinct.astype(str), 8)
    days = pd.to_datetime(texts, format="%Y%m%d", errors="coerce")
    known = times.as_times(days.fillna(pd.Timestamp(0).as_unit("s")), "")
    return known.ticks[places], days.isna()[places]


def in_utc(zone: zones.Zone, ids: Ints, local: NDArray[Any], sides: int = 1) -> Any:
    """A zone's local times in UTC. A row has as many times as `sides`, one after another."""
    ahead, shifts = zones.on_wall(zone, local)
    # A date stands for its day's first moment, even where the clocks skip midnight.
    for skipped in filter(lambda time: time % DAY, local[shifts > 0].tolist()):
        time = times.spell(skipped, NAIVE, None)
        raise ValueError(f"there is no time {time} in {zone}, as its clocks skip it")
    if np.any(shifts < 0):
        order = np.argsort(ids, kind="stable")
        firsts = order[::sides]
        moves, is_clear = np.diff(local[firsts]), shifts[firsts] == 0
        known = (np.diff(ids[firsts]) == 0) & (is_clear[1:] | is_clear[:-1])
        if np.sum(moves[known] < 0) > np.sum(moves[known] > 0):  # newest first
            order = order.reshape(-1, sides)[::-1].ravel()
        rows = order[shifts[order] < 0]
        again = rows[_second_turns(ids[rows], local[rows], rows % sides)]
        ahead[again] += shifts[again]
    return local - ahead * SECOND


def _second_turns(ids: Ints, local: NDArray[Any], sides: Ints) -> Mask:
    """Which times in autumn's repeated hour belong to its second pass. Each id's are together.

    Those are the times after the clock goes back. If it never does, as in a file that is sorted by
    local time, they are the second of each pair of equal times.
    """
    nights = ((local + 12 * HOUR) // DAY).astype(np.int64)
    by_night = np.lexsort((nights, ids))
    ids, local, sides, nights = (a[by_night] for a in (ids, local, sides, nights))
    is_first = np.append(True, (np.diff(ids) != 0) | (np.diff(nights) != 0))
    group = np.cumsum(is_first) - 1
    backs = np.cumsum(np.append(False, np.diff(local) < 0) & ~is_first)
    gone_back = backs > backs[is_first][group]

    order = np.lexsort((local, sides, group))
    same = [np.diff(a[order]) == 0 for a in (local, sides, group)]
    repeats = np.append(False, np.all(same, axis=0))
    is_repeat = np.empty(len(ids), bool)
    is_repeat[order] = repeats
    thrice = np.bincount(group, repeats & np.append(False, repeats[:-1])) > 0
    share = np.bincount(group, is_repeat) / np.bincount(group)
    paired = ~thrice & (share >= np.where(np.bincount(group, gone_back), 0.5, 1 / 3))
    found = np.empty(len(ids), bool)
    found[by_night] = np.where(paired[group], is_repeat, gone_back)
    return found
