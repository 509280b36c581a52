"""The regular times at which a log is sampled, without building them."""

from __future__ import annotations

from typing import Any

import numpy as np

from rledtw._series.arrays import inputs
from rledtw._series.arrays.inputs import Ints
from rledtw._series.times import times, zones
from rledtw._series.times.times import DAY

# Floating-point times this close, relative to their size, are the same time.
ROUNDING = 4 * np.finfo(float).eps


class Grid:
    """The times start + i * step, for any starts. Times are numbers or nanoseconds.

    With a `calendar`, the step is whole days of that zone, and starts are local times.
    `slack` is the share of a step by which floating-point times may be off.
    """

    def __init__(
        self, step: int | float, slack: float | None, calendar: zones.Zone | None = None
    ) -> None:
        self.step, self.slack, self.calendar = step, slack, calendar

    @classmethod
    def over(
        cls, given: Any, like: times.Times, limits: list[Any], floats: bool
    ) -> Grid:
        """The grid of a `step=`, for times between some limits."""
        step = times.as_step(given, like.kind)
        slack = None
        if floats or isinstance(step + sum(limits), float):
            slack = max(ROUNDING, like.rounding) * max(map(abs, limits)) / step
        if slack and slack > 0.1:
            raise ValueError(
                f"step is {given!r}, finer than floating-point times of this size "
                "can tell apart; use integers"
            )
        if (limits[1] - limits[0]) // step >= inputs.MAX_SAMPLES:
            raise ValueError(f"step is {given!r}, which makes more than 2**53 samples")
        return cls(step, slack)

    def time_of(self, starts: Any, samples: Any) -> Any:
        found = starts + samples * self.step
        return (
            found if self.calendar is None else zones.from_local(self.calendar, found)
        )

    def locate(self, starts: Any, ticks: Any) -> tuple[Ints, Any]:
        """For each time, the last sample that is not after it, and how long after.

        That is measured as if all days had 24 hours.
        """
        if self.calendar is not None:
            places = (zones.to_local(self.calendar, ticks) - starts) // self.step
            places = places - (self.time_of(starts, places) > ticks)
            places = places + (self.time_of(starts, places + 1) <= ticks)
            begins, ends = (self.time_of(starts, places + i) for i in (0, 1))
            rests = (
                (ticks - begins).astype(float)
                / (ends - begins).astype(float)
                * self.step
            )
        elif self.slack is None:
            since = ticks - starts
            places = since // self.step
            rests = since - places * self.step
        else:
            since = (ticks.astype(float) - np.asarray(starts, float)) / self.step
            places = np.floor(since + self.slack)
            rests = np.where(since - places > self.slack, since - places, 0) * self.step
        if places.dtype != np.int64:
            places = np.clip(places, -(2**60), 2**60).astype(np.int64)
        return places, rests

    def first_from(self, starts: Any, ticks: Any) -> Ints:
        """For each time, the first sample that is not before it."""
        if self.calendar is None and self.slack is None and ticks.dtype == np.int64:
            found = ticks - (starts - self.step + 1)
            if found.dtype == np.int64:
                return np.floor_divide(found, self.step, out=found)
        places, rests = self.locate(starts, ticks)
        return places + (rests > 0)

    def count(self, starts: Any, lasts: Any, closed: bool) -> Ints:
        """The samples before each last time, and if it is `closed` any at it."""
        return (
            self.locate(starts, lasts)[0] + 1
            if closed
            else self.first_from(starts, lasts)
        )


def local_starts(zone: zones.Zone, starts: Any, others: Any) -> Any:
    """What the clocks show at some times. If they skip there, the time of day of `others`."""
    local = zones.to_local(zone, starts)
    usual = local - (local - zones.to_local(zone, others)) % DAY
    return np.where(zones.from_local(zone, usual) == starts, usual, local)
