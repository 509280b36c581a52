"""Numbers that stand for dates, and local times that stand for moments."""

from __future__ import annotations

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
        and (digits != 10 or len(numbers) > 1)
    ):
        wrong = _from_digits(numbers, digits)[1]
        if not (wrong.any() if digits == 10 else wrong[0]):
            return _COMPACT[digits]
    fitting = (
        name for name, (low, high, _) in _UNIX.items() if low <= numbers[0] < high
    )
    return next(fitting, None) if wanted else None


def as_dates(numbers: Times, form: str | None) -> tuple[Times, Mask]:
    """The dates that some numbers stand for, and which of those are not of that form."""
    ticks = numbers.ticks
    if form is None:
        return numbers, np.zeros(len(ticks), bool)
    if form not in _UNIX:
        seconds, wrong = _from_digits(ticks, len(form))
        return times.in_nanoseconds(Times(seconds, SECOND, NAIVE)), wrong
    low, high, unit = _UNIX[form]
    wrong = np.zeros(len(ticks), bool)
    if ticks.min() < low or ticks.max() >= high:
        wrong = np.asarray((ticks < low) | (ticks >= high), bool)
        ticks = np.where(wrong, low, ticks)
    if ticks.dtype.kind == "f":  # which have no more digits than microseconds
        ticks, unit = np.round(ticks * (unit // 1000)), 1000
    found = Times(ticks.astype(np.int64, copy=False), unit, AWARE, zone=dt.UTC)
    return times.in_nanoseconds(found), wrong


def _from_digits(numbers: NDArray[Any], digits: int) -> tuple[Ints, Mask]:
    """Numbers such as 202501311830 in seconds since 1970, and which are no date."""
    scale = 10 ** (digits - 4)
    wrong = ~np.asarray((numbers >= 1900 * scale) & (numbers < 2100 * scale), bool)
    wrong |= np.asarray(numbers % 1 != 0, bool)
    full = np.where(wrong, 0, numbers).astype(np.int64) * 10 ** (14 - digits)
    month, day, hour, minute, second = (full // 100**i % 100 for i in range(4, -1, -1))
    months = ((full // 10**10 - 1970) * 12 + month - 1).astype("M8[M]")
    days = months.astype("M8[D]") + (day - 1).astype("m8[D]")
    wrong |= (month < 1) | (month > 12) | (days.astype("M8[M]") != months)
    wrong |= (minute > 59) | (second > 59) | (full % 10**6 > 240000)
    seconds = days.astype(np.int64) * 86400 + hour * 3600 + minute * 60 + second
    return np.where(wrong, 0, seconds), wrong


def on_wall(zone: zones.Zone, local: NDArray[Any]) -> tuple[Ints, Ints]:
    """How far each local time is ahead of UTC, and how far the clocks move at it."""
    low, high = int(local.min() // SECOND), int(local.max() // SECOND)
    table = zones.offsets(zone, low, high)
    if not np.any((low - 2 * 86400 < table.since) & (table.since < high + 2 * 86400)):
        return np.full(len(local), table.at(low)), np.zeros(len(local), np.int64)
    wall = (local // SECOND).astype(np.int64)
    return zones.ahead_on_wall(table, wall), zones.shifts(table, wall)


def unfinished(zone: zones.Zone, ids: Ints, local: NDArray[Any]) -> Mask:
    """The rows that an id's rows so far end with, if those are in an hour that repeats."""
    waiting: Mask = on_wall(zone, local)[1] < 0
    if waiting.any():
        last = np.zeros(ids.max() + 1, np.int64)
        np.maximum.at(last, ids, np.arange(len(ids)))
        waiting &= waiting[last[ids]] & (abs(local - local[last[ids]]) < 2 * HOUR)
    return waiting


def in_utc(zone: zones.Zone, ids: Ints, local: NDArray[Any], sides: int = 1) -> Any:
    """A zone's local times in UTC. A row has as many times as `sides`, one after another."""
    ahead, shifts = on_wall(zone, local)
    # A date stands for its day's first moment, even where the clocks skip midnight.
    for skipped in local[shifts > 0].tolist():
        if skipped % DAY:
            raise ValueError(
                f"there is no time {times.spell(skipped, NAIVE, None)} in {zone}, as its "
                "clocks skip it"
            )
    if shifts.min() < 0:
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
    """Which times of an hour that repeats are in its second turn. Each id's are together.

    Those are the times from where the clock goes back. If it never does, as in a file
    that is sorted by local time, they are the second of each pair of equal times.
    """
    nights = _nights(local)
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
    paired = ~thrice & (
        share >= np.where(np.bincount(group, gone_back) > 0, 0.5, 1 / 3)
    )
    found = np.empty(len(ids), bool)
    found[by_night] = np.where(paired[group], is_repeat, gone_back)
    return found


def _nights(local: NDArray[Any]) -> Ints:
    """A number for each change of the clocks that some times are in."""
    days, places = np.unique((local // DAY).astype(np.int64), return_inverse=True)
    return np.cumsum(np.diff(days, prepend=days[0]) > 1, dtype=np.int64)[places]
