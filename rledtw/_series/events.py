"""Events and intervals on a regular grid, without building the grid."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from rledtw._series import foreign, inputs, libraries, zones
from rledtw._series import times as _times
from rledtw._series.inputs import Floats, Ints
from rledtw._series.states import States
from rledtw._series.times import Times

# Floating-point times this close, relative to their size, are the same time.
_ROUNDING = 4 * np.finfo(float).eps
_SECOND, _DAY = _times.NANOSECONDS["s"], _times.NANOSECONDS["D"]


class _Grid:
    """The times start + i * step <= end, for i below `size`."""

    def __init__(self, times: list[Times], step: Any, start: Any, end: Any) -> None:
        kinds = [t.kind for t in times if len(t.ticks)]
        extremes = [
            np.array([pick(t.ticks)]).tolist()[0] * t.unit
            for t in times
            if len(t.ticks)
            for pick in (np.min, np.max)
        ]
        limits = []
        for name, given, default in ("start", start, min), ("end", end, max):
            if given is None and not extremes:
                raise ValueError(f"there are no times, so {name} must be given")
            if given is None:
                limits.append(default(extremes))
            else:
                limit, kind = _times.as_time(given, name)
                limits.append(limit)
                kinds.append(kind)
        if len(set(kinds)) > 1:
            other = next(kind for kind in kinds if kind != kinds[0])
            hint = '; a zone is written as in "2025-01-31T00:00Z"' * (
                _times.AWARE in kinds
            )
            raise TypeError(
                f"the times, start and end mix {kinds[0]} with {other}{hint}"
            )
        self.start, last = limits
        self.step = _times.as_step(step, kinds[0])
        if last < self.start:
            raise ValueError("the grid is empty: its end comes before its start")
        self.clock = None
        if kinds[0] == _times.AWARE and _times.is_in_days(step):
            self.clock = _local_clock(times, step, limits)
        if self.clock is not None:
            self.start, last = (_on_clock(self.clock, limit) for limit in limits)
        self.exact = not any(
            isinstance(value, float) for value in (*limits, *extremes, self.step)
        )
        self.slack = 0.0
        if not self.exact:
            rounding = max(_ROUNDING, *(t.rounding for t in times))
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
        if self.size > inputs.MAX_SAMPLES:
            raise ValueError(f"step is {step!r}, which makes more than 2**53 samples")

    def first_from(self, times: Times) -> Ints:
        """For each time, the first sample that is not before it; at most `size`."""
        if self.clock is not None:
            times = _times.Times(
                _on_clock(self.clock, _nanoseconds(times)), 1, _times.NAIVE
            )
        if not self.exact:
            places = np.ceil(
                (times.ticks.astype(float) - self.start) / self.step - self.slack
            )
        else:
            common = math.gcd(times.unit, int(self.start), int(self.step))
            unit, start, step = (
                v // common for v in (times.unit, self.start, self.step)
            )
            ticks = times.ticks
            reach = max(-int(ticks.min(initial=0)), int(ticks.max(initial=1)))
            if reach * unit + abs(start) + step >= 2**63:
                ticks = ticks.astype(object)
            places = -((start - ticks * unit) // step)
        return np.clip(places, 0, self.size).astype(np.int64)


def _nanoseconds(times: Times) -> Any:
    return times.ticks.astype(object) * times.unit


def _on_clock(clock: zones.Offsets, nanoseconds: Any) -> Any:
    ahead = clock.at(np.asarray(nanoseconds // _SECOND).astype(np.int64))
    return nanoseconds + np.asarray(ahead * _SECOND).astype(object)


def _local_clock(
    times: list[Times], step: Any, limits: list[Any]
) -> zones.Offsets | None:
    """The local clock, if it changes and the times keep to one time of day on it.

    Those are daily values, and their days are not all 24 hours long.
    """
    zone = times[0].zone
    if zone is None or _times.as_step(step, _times.AWARE) % _DAY:
        return None
    seconds = np.concatenate([_times.seconds(t) for t in times])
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


def hold(
    times: Any,
    values: Any,
    states: States | None,
    step: Any,
    start: Any,
    end: Any,
    missing: str,
) -> tuple[Floats, Ints]:
    """The runs of `Runs.from_events`; values that are missing stay NaN."""
    times = _times.as_times(times, "times")
    levels = _samples(values, states, len(times.ticks))
    grid = _Grid([times], step, start, end)
    inputs.refuse_gaps(levels, "values", missing=missing)
    order = np.argsort(times.ticks, kind="stable")
    firsts, levels = grid.first_from(times)[order], levels[order]
    if firsts[0] > 0 and missing != "drop":
        raise ValueError(
            "start is before the first event, so there is no value to hold there; "
            'start later, or use missing="drop"'
        )
    if missing == "hold":  # also across events that no sample falls on
        levels = inputs.fill_forward(levels)
    lengths = np.diff(firsts, append=grid.size)
    if not lengths.any():
        raise ValueError("end is before the first event, so the series is empty")
    return levels, lengths


def _samples(values: Any, states: States | None, count: int) -> Floats:
    """One row of values for each event."""
    sparse = libraries.identify(values).shape == "sparse"
    levels = foreign.samples(values, foreign.Argument("values", states))
    inputs.refuse_axes(levels, "values")
    rows = values.shape[0] if sparse else len(levels)
    if rows != count:
        raise ValueError(f"times has {count} events, but values has {rows}")
    return levels.reshape(count, -1) if sparse else levels


def cover(
    starts: Any, ends: Any, step: Any, start: Any, end: Any
) -> tuple[Floats, Ints]:
    """The runs of `Runs.from_intervals`."""
    opening, closing = _times.as_times(starts, "starts"), _times.as_times(ends, "ends")
    count = len(opening.ticks)
    if len(closing.ticks) != count:
        raise ValueError(f"starts has {count} times, but ends has {len(closing.ticks)}")
    grid = _Grid([opening, closing], step, start, end)
    early, late = opening.ticks, closing.ticks
    if opening.unit != closing.unit:
        early, late = (
            early.astype(object) * opening.unit,
            late.astype(object) * closing.unit,
        )
    if np.any(late < early):
        raise ValueError(f"ends is before starts at position {np.argmax(late < early)}")
    places = np.concatenate([[0], grid.first_from(opening), grid.first_from(closing)])
    order = np.argsort(places, kind="stable")
    depth = np.cumsum(np.repeat([0, 1, -1], [1, count, count])[order])
    return (depth > 0).astype(np.float64), np.diff(places[order], append=grid.size)


def regular_step(times: Times) -> int | float | None:
    """The distance between all successive times, if it is always the same."""
    ticks = np.unique(times.ticks)
    if len(ticks) < max(2, len(times.ticks)):
        return None
    first, last = ticks[[0, -1]].tolist()
    if ticks.dtype.kind == "f":
        step: float = (last - first) / (len(ticks) - 1)
        error = np.abs(ticks - np.linspace(first, last, len(ticks))).max()
        return step if error <= _ROUNDING / 2 * max(abs(first), abs(last)) else None
    gaps = np.diff(ticks)
    return int(gaps[0]) * times.unit if np.all(gaps == gaps[0]) else None
