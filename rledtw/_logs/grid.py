"""The regular times at which a log is sampled, without building them."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from rledtw._arrays import inputs
from rledtw._arrays.inputs import Floats, Ints
from rledtw._times import times as _times
from rledtw._times import zones
from rledtw._times.clock import Clock
from rledtw._times.times import Times

# Floating-point times this close, relative to their size, are the same time.
ROUNDING = 4 * np.finfo(float).eps
_SECOND, _DAY = _times.NANOSECONDS["s"], _times.NANOSECONDS["D"]


class Grid:
    """The times start + i * step <= last, for i below `size`.

    `start` and `last` are numbers or nanoseconds, as the times are. Unless `closed`,
    there is no sample at `last` itself.
    """

    def __init__(
        self,
        times: Times,
        step: Any,
        start: int | float,
        last: int | float,
        closed: bool = True,
    ) -> None:
        self.kind, self.zone = times.kind, times.zone
        self.start, self.step = start, _times.as_step(step, times.kind)
        limits = [start, last]
        if last < self.start:
            raise ValueError("the grid is empty: its end comes before its start")
        self.clock = None
        if self.kind == _times.AWARE and _times.is_in_days(step) and len(times.ticks):
            self.clock = _local_clock(times, step, limits)
        if self.clock is not None:
            self.start, last = (_on_clock(self.clock, limit) for limit in limits)
        self.exact = times.ticks.dtype.kind != "f" and not any(
            isinstance(value, float) for value in (*limits, self.step)
        )
        self.slack = 0.0
        if not self.exact:
            rounding = max(ROUNDING, times.rounding)
            self.slack = rounding * max(abs(self.start), abs(last)) / self.step
            if self.slack > 0.1:
                raise ValueError(
                    f"step is {step!r}, finer than floating-point times of this size "
                    "can tell apart; use integers"
                )
        span = last - self.start
        self.size = 1 + int(
            span // self.step if self.exact else span / self.step + self.slack
        )
        if not closed:
            self.size = int(
                -(-span // self.step)
                if self.exact
                else math.ceil(span / self.step - self.slack)
            )
        if self.size > inputs.MAX_SAMPLES:
            raise ValueError(f"step is {step!r}, which makes more than 2**53 samples")

    def locate(self, times: Times) -> tuple[Ints, Floats]:
        """For each time, the last sample that is not after it, and how long after.

        The samples are cut to -1 .. size.
        """
        if self.clock is not None:
            times = Times(_on_clock(self.clock, _nanoseconds(times)), 1, _times.NAIVE)
        if self.exact:
            common = math.gcd(times.unit, int(self.start), int(self.step))
            unit, start, step = (
                v // common for v in (times.unit, self.start, self.step)
            )
            ticks = times.ticks
            reach = max(-int(ticks.min(initial=0)), int(ticks.max(initial=1)))
            if reach * unit + abs(start) + step >= 2**63:
                ticks = ticks.astype(object)
            since = ticks * unit - start
            places = since // step
            rests = (since - places * step).astype(float) * common
        else:
            since = (times.ticks.astype(float) - self.start) / self.step
            places = np.floor(since + self.slack)
            rests = np.where(since - places > self.slack, since - places, 0) * self.step
        return np.clip(places, -1, self.size).astype(np.int64), rests

    def time_of(self, sample: int) -> int | float:
        time = self.start + sample * self.step
        if self.clock is not None:
            time -= int(zones.ahead_on_wall(self.clock, time // _SECOND)) * _SECOND
        return time

    def first_from(self, time: int | float) -> int:
        """The first sample that is not before a time; at most `size`."""
        ticks = np.array([time]) if isinstance(time, float) else _times.integers([time])
        (place,), (rest,) = self.locate(Times(ticks, 1, self.kind))
        return min(max(0, int(place) + int(rest > 0)), self.size)

    def as_clock(self) -> Clock:
        return Clock(
            self.kind, self.start, self.step, self.zone, self.clock is not None
        )

    def spell(self, time: int | float) -> str:
        return _times.spell(time, self.kind, self.zone)


def _nanoseconds(times: Times) -> Any:
    return times.ticks.astype(object) * times.unit


def _on_clock(clock: zones.Offsets, nanoseconds: Any) -> Any:
    ahead = clock.at(np.asarray(nanoseconds // _SECOND).astype(np.int64))
    return nanoseconds + np.asarray(ahead * _SECOND).astype(object)


def _local_clock(times: Times, step: Any, limits: list[Any]) -> zones.Offsets | None:
    """The local clock, if it changes and the times keep to one time of day on it.

    Those are daily values, and their days are not all 24 hours long.
    """
    zone = times.zone
    if zone is None or _times.as_step(step, _times.AWARE) % _DAY:
        return None
    seconds = _times.seconds(times)
    span = [
        int(s) for s in (seconds.min(), seconds.max(), *(t // _SECOND for t in limits))
    ]
    clock = zones.offsets(zone, min(span), max(span))
    inside = (min(span) < clock.since) & (clock.since <= max(span))
    if not inside.any():
        return None
    if np.ptp((seconds + clock.at(seconds)) % (_DAY // _SECOND)) == 0:
        return clock
    if not isinstance(step, str):
        raise ValueError(
            f"step is {step!r}, but the clocks change between these times, so the days "
            'differ in length; pass step in hours, as in "24h", or times without a zone'
        )
    return None
