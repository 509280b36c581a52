"""Cutting a log into days, weeks or other periods, by a zone's calendar."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np

from rledtw._arrays.inputs import Floats, Ints
from rledtw._logs import events
from rledtw._logs.events import Changes
from rledtw._logs.grid import Grid
from rledtw._logs.sampling import Sampling
from rledtw._system import memory
from rledtw._times import times as _times
from rledtw._times import zones
from rledtw._times.times import AWARE, NAIVE, NANOSECONDS, Times

_SECOND, _HOUR, _DAY, _WEEK = (NANOSECONDS[unit] for unit in "shDW")
_MONDAY = 4 * _DAY  # the first one of 1970
_BYTES_A_PERIOD = 500


def cut(
    changes: Changes, sampling: Sampling, origin: int | float
) -> Iterator[tuple[Any, Floats, Ints, Grid]]:
    """The start and the runs of each period. Periods of several days count from `origin`'s."""
    first, last, closed = events.limits(changes, sampling)
    changes = changes.filled(sampling.missing)
    times = changes.times
    # A step of days keeps its length here, so that each period's samples begin with it.
    plain = times._replace(ticks=times.ticks[:1], zone=None)
    for begin, finish in pairwise(borders(times, sampling.every, origin, first, last)):
        whole = Grid(plain, sampling.step, begin, finish, closed=False)
        skipped = whole.first_from(first)
        start = whole.time_of(skipped)
        if skipped == whole.size or start > last:
            continue
        grid = Grid(
            plain, sampling.step, start, min(last, finish), closed and last < finish
        )
        grid.zone = times.zone
        if grid.size == whole.size or (sampling.partial and grid.size):
            low, high = np.searchsorted(
                times.ticks, [start, grid.time_of(grid.size)], "right"
            ).tolist()
            values, lengths = events.on_grid(
                changes.part(slice(max(0, low - 2), high)), grid, sampling.how
            )
            events.refuse_missing(values, lengths, changes, grid, sampling.missing)
            if not np.isnan(values).any(axis=1).all():
                yield (
                    _times.to_python(begin, times.kind, times.zone),
                    values,
                    lengths,
                    grid,
                )


def borders(
    times: Times, every: Any, origin: int | float, first: int | float, last: int | float
) -> list[Any]:
    """The starts of periods, from one at or before `first` to one after `last`."""
    dated = times.kind in (NAIVE, AWARE)
    table = zones.offsets("UTC", 0, 0)
    if times.zone is not None:
        table = zones.offsets(
            times.zone,
            int(origin // _SECOND) - 40 * 86400,
            int(last // _SECOND) + 400 * 86400,
        )

    def on_wall(time: Any) -> Any:
        return time + int(table.at(time // _SECOND)) * _SECOND if dated else time

    def in_utc(wall: int) -> int:
        return wall - int(zones.ahead_on_wall(table, wall // _SECOND)) * _SECOND

    months = (
        re.fullmatch(r"\s*([1-9]\d*)?\s*months?\s*", every)
        if isinstance(every, str) and dated
        else None
    )
    if months:
        size = int(months[1] or 1)
        low, high = (
            np.datetime64(on_wall(t) // _DAY, "D").astype("M8[M]").astype(int) // size
            for t in (first, last)
        )
        days = (
            (np.arange(low, high + 2) * size)
            .astype("M8[M]")
            .astype("M8[D]")
            .astype(int)
        )
        return [in_utc(day * _DAY) for day in days.tolist()]
    length = _times.as_step(every, times.kind, "every")
    count = (last - first) // length + 1
    memory.require(
        _BYTES_A_PERIOD * count,
        f"cutting it into {count:,.0f} periods",
        "pass a longer every=",
    )
    anchor = on_wall(origin) // _DAY * _DAY if dated else 0
    if dated and length % _WEEK == 0:
        anchor -= (anchor - _MONDAY) % _WEEK
    # An hour that repeats is two periods of an hour, but part of one longer period.
    by_wall = times.kind == AWARE and length > _HOUR
    if by_wall:
        first, last = on_wall(first), on_wall(last)
    elif times.kind == AWARE:
        anchor = in_utc(anchor)
    low, high = (math.floor((time - anchor) // length) for time in (first, last))
    starts = (
        anchor + place * length for place in range(low - by_wall, high + 2 + by_wall)
    )
    return sorted({in_utc(int(start)) if by_wall else start for start in starts})


def common_origin(changes: Changes, sampling: Sampling) -> int | None:
    """A time from which all of a log's samples are whole steps apart, if one is sure."""
    times = changes.times
    if (
        sampling.step is None
        or times.ticks.dtype != np.int64
        or _times.is_in_days(sampling.step)
    ):
        return None
    step = _times.as_step(sampling.step, times.kind)
    origin = events.limits(changes, sampling)[0]
    if sampling.every is not None:
        # Clocks change by half hours, and a period may be cut at any midnight.
        begin, finish = borders(times, sampling.every, origin, origin, origin)[:2]
        units = [
            finish - begin,
            *[_DAY] * (times.kind == NAIVE),
            *[_HOUR // 2] * (times.kind == AWARE),
        ]
        origin = math.nan if any(unit % step for unit in units) else begin
    return origin if isinstance(origin, int) and isinstance(step, int) else None
