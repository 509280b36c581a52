"""The regular times at which a log is sampled, without building them."""

from typing import Any, NamedTuple, Self

import numpy as np

from rledtw._series.arrays import inputs
from rledtw._series.arrays.inputs import Ints
from rledtw._series.times import times, zones
from rledtw._series.times.times import DAY

# Floating-point times this close, relative to their size, are the same time.
ROUNDING = 4 * np.finfo(float).eps


class Grid(NamedTuple):
    """The times start + i * step, for any starts. Times are numbers or nanoseconds."""

    step: int | float
    slack: float | None  # the share of a step by which floating-point times may be off
    calendar: Any = None  # a zone, if the step is its days and starts are local times

    @classmethod
    def over(cls, given: Any, like: times.Times, ends: list[Any], floats: bool) -> Self:
        """The grid of a `step=`, for times between two ends."""
        step, slack = times.as_step(given, like.kind), None
        if floats or isinstance(step + sum(ends), float):
            slack = max(ROUNDING, like.rounding) * max(map(abs, ends)) / step
        if slack and slack > 0.1:
            raise ValueError(
                f"step is {given!r}, too fine for such floats; use integers"
            )
        if (ends[1] - ends[0]) // step >= inputs.MAX_SAMPLES:
            raise ValueError(f"step is {given!r}, which makes more than 2**53 samples")
        return cls(step, slack)

    def time_of(self, starts: Any, samples: Any) -> Any:
        found = starts + (0 * starts + samples) * self.step  # in the type of the starts
        return zones.from_local(self.calendar, found) if self.calendar else found

    def locate(self, starts: Any, ticks: Any) -> tuple[Ints, Any]:
        """For each time, the last sample that is not after it, and how long after.

        That is measured as if all days had 24 hours.
        """
        if self.calendar is not None:
            places = (zones.to_local(self.calendar, ticks) - starts) // self.step
            places = places - (self.time_of(starts, places) > ticks)
            places = places + (self.time_of(starts, places + 1) <= ticks)
            begins, ends = (self.time_of(starts, places + i) for i in (0, 1))
            rests = ((ticks - begins) / (ends - begins)).astype(float) * self.step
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

    def samples(self, starts: Any, lasts: Any, closed: bool) -> Ints:
        """How many are before each last time, and if it is `closed` at it."""
        places, rests = self.locate(starts, lasts)
        return places + (closed | (rests > 0))


def local_starts(zone: zones.Zone, starts: Any, others: Any) -> Any:
    """What the clocks show at some times. If they skip there, the time of day of `others`."""
    local = zones.to_local(zone, starts)
    usual = local - (local - zones.to_local(zone, others)) % DAY
    return np.where(zones.from_local(zone, usual) == starts, usual, local)
