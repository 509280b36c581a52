"""The options that say how a log is sampled, and the times that they stand for."""

from __future__ import annotations

import datetime as dt
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from rledtw._arrays import inputs
from rledtw._times import times, zones
from rledtw._times.times import AWARE, NAIVE, NANOSECONDS, NUMBER, Times

HOWS = ("hold", "mean")

_SECOND = NANOSECONDS["s"]
# Numbers from 1973 to 2286 in seconds or in milliseconds, by the nanoseconds in each.
_UNIX = {_SECOND: (10**8, 10**10), NANOSECONDS["ms"]: (10**11, 10**13)}


@dataclass(frozen=True)
class Sampling:
    """These have the meanings that `read` and `split` give them."""

    step: Any = None
    start: Any = None
    end: Any = None
    missing: inputs.Missing = "error"
    how: str = "hold"
    max_gap: Any = None
    zone: dt.tzinfo | str | None = None
    every: Any = None
    partial: bool = False

    def __post_init__(self) -> None:
        inputs.check_missing(self.missing)
        if not isinstance(self.how, str) or self.how not in HOWS:
            raise ValueError(f"how must be one of {HOWS}, not {self.how!r}")
        if self.zone is not None:
            zones.rules(self.zone)

    def needs_times(self) -> bool:
        given = self.step, self.start, self.end, self.max_gap, self.zone, self.every
        return self.how != "hold" or any(option is not None for option in given)

    def wants_dates(self) -> bool:
        """Whether times that are plain numbers can only be meant as Unix times."""
        if self.step is not None:
            return times.size_of(self.step, "step")[1] != NUMBER
        return self.zone is not None or (
            isinstance(self.every, str) and self.every[-1:].isalpha()
        )

    def moment(self, given: Any, name: str, log: Times) -> int | float:
        """One time, such as `start`, as a log's times have it."""
        time, kind = times.as_time(given, name)
        one = Times(np.array([time]), 1, kind)
        if log.kind == AWARE and kind == NUMBER and self.wants_dates():
            one = from_unix(one)
        if kind == NAIVE and self.zone is not None:
            one = Localiser(self.zone)(one)
        if one.kind != log.kind:
            hint = '; a zone is written as in "2025-01-31T00:00Z"' * (
                AWARE in (log.kind, kind)
            )
            raise TypeError(
                f"the times, start and end mix {log.kind} with {kind}{hint}"
            )
        return one.ticks.tolist()[0]


def from_unix(numbers: Times) -> Times:
    """Unix seconds or milliseconds as dates. Numbers of any other size stay as they are."""
    ticks = numbers.ticks
    for unit, (low, high) in _UNIX.items():
        if low <= ticks.min() and ticks.max() < high:
            if ticks.dtype.kind == "f":  # which have no more digits than microseconds
                ticks, unit = np.round(ticks * (unit // 1000)).astype(np.int64), 1000
            return times.in_nanoseconds(Times(ticks, unit, AWARE, zone=dt.timezone.utc))
    return numbers


def refuse_stray(numbers: Times, first: Any, where: Callable[[int], str]) -> None:
    """Refuse a number that is a Unix time if the log's first is none, or in another unit."""
    borders = sorted(border for ends in _UNIX.values() for border in ends)

    def unit(ticks: Any) -> Any:
        place = np.searchsorted(borders, ticks, side="right")
        return place * (place % 2)

    ticks = numbers.ticks
    if np.any(unit([ticks.min(), ticks.max()]) != unit(first)):
        row = int(np.argmax(unit(ticks) != unit(first)))
        raise ValueError(
            f"{where(row)} has the time {ticks[row]} and the first row has {first}, which "
            "are not both Unix seconds or both Unix milliseconds"
        )


class Localiser:
    """Turns a zone's local times into UTC, batch after batch.

    A time in the hour that repeats counts as its second turn once the clock has gone back.
    """

    def __init__(self, zone: zones.Zone) -> None:
        self._zone = zone
        self._recent = np.empty(0, dtype=np.int64)  # the last two times
        self._gone_back = False

    def __call__(self, local: Times) -> Times:
        wall = times.seconds(local)
        table = zones.offsets(self._zone, int(wall.min()), int(wall.max()))
        ahead, shifts = zones.ahead_on_wall(table, wall), zones.shifts(table, wall)
        if shifts.max() > 0:
            skipped = times.spell(int(local.ticks[shifts.argmax()]), NAIVE, None)
            raise ValueError(
                f"there is no time {skipped} in {self._zone}, as its clocks skip it"
            )
        ticks = np.append(self._recent, local.ticks)
        known = len(self._recent)
        previous = -1
        for row in np.flatnonzero(shifts).tolist():
            hour = -int(shifts[row]) * _SECOND
            *before, time = ticks[max(0, row + known - 2) : row + known + 1].tolist()
            if row != previous + 1 or not before or abs(time - before[-1]) >= hour:
                self._gone_back = False
            # In an hourly log, the clock going back shows as the same time twice.
            again = before[-1:] == [time] and (
                len(before) < 2 or time - before[0] >= hour
            )
            self._gone_back |= again or (bool(before) and 0 < before[-1] - time < hour)
            ahead[row] += shifts[row] * self._gone_back
            previous = row
        self._gone_back &= bool(shifts[-1])
        self._recent = ticks[-2:]
        return Times(local.ticks - ahead * _SECOND, 1, AWARE, zone=self._zone)
