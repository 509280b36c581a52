"""Means and sums over stretches of a series, and a coarser step, without expanding the runs."""

from __future__ import annotations

from typing import Any

import numpy as np

from rledtw._series import agreement, arithmetic
from rledtw._series.agreement import S
from rledtw._series.arrays.inputs import Floats, Ints, union
from rledtw._series.events import amounts
from rledtw._series.events.options import HOWS
from rledtw._series.series import Series, ends_of, rows_of
from rledtw._series.times import clock as clocks
from rledtw._series.times import times
from rledtw._series.times.clock import Clock
from rledtw._series.times.times import NUMBER
from rledtw._system import checks


def means(x: Series, starts: Ints) -> Floats:
    """The mean of each segment that begins at one of these samples, a row for each."""
    return _sums(x, starts, np.diff(starts, append=len(x)))


def _sums(x: Series, starts: Ints, divisors: Ints) -> Floats:
    ends = ends_of(x)
    cuts = union(ends[:-1], starts)
    values = rows_of(x)[np.searchsorted(ends, cuts, "right") - 1]
    firsts, sizes = np.searchsorted(cuts, starts), np.diff(cuts, append=len(x))
    # Summing first keeps equal means of integers equal; the power of two keeps it finite.
    shift = 54 * int(np.abs(values).max() > 1e290)
    with np.errstate(over="ignore"):
        sums = np.add.reduceat(np.ldexp(values, -shift) * sizes[:, None], firsts)
        found = np.ldexp(sums / divisors[:, None], shift)
        is_flat = np.diff(firsts, append=len(cuts)) == 1
        found[is_flat] = (values[firsts] * (sizes[firsts] / divisors)[:, None])[is_flat]
    return found


def telling_bins(x: Series, width: int) -> Ints:
    """The bins of so many samples that may differ from the one before: those around a run's end."""
    bins = union(ends_of(x) // width, -(-ends_of(x) // width))
    return bins[bins * width < len(x)]


def resample(x: S, step: Any, how: str) -> S:
    if how not in HOWS:
        raise ValueError(f"how must be one of {HOWS}, not {how!r}")
    about = x._about if how == "hold" else agreement.as_amounts(x._about, "x")
    width = _width(step, about.clock)
    clock = about.clock and about.clock.moved(0, width)
    if how == "increase":
        x = _rises(x)
    width = min(width, len(x))
    bins, count = telling_bins(x, width), -(-len(x) // width)
    starts = bins * width
    if about.clock and (days := _calendar_days(x, step)):
        clock, starts = days, _first_samples(days, about.clock, len(x))
        bins, count = np.arange(len(starts)), len(starts)
    counts = np.diff(bins, append=count)
    if how == "hold":
        values = x.values[np.searchsorted(ends_of(x), starts, "right") - 1]
    else:
        values = means(x, starts) if how == "mean" else _sums(x, starts, counts)
    return arithmetic.finite(x, values, counts, about.but(clock=clock), "the sum")


def _width(step: Any, clock: Clock | None) -> int:
    """The samples in a coarser step."""
    if clock and clock.step and clock.kind == NUMBER:
        size = times.as_step(step, NUMBER)
        down, up = (
            clocks.whole_steps(size, clock.step),
            -clocks.whole_steps(-size, clock.step),
        )
    elif checks.is_time(step):
        down, up = (clocks.in_samples(step, clock, "step", up) for up in (False, True))
    else:
        return checks.as_count(step, "step", 1)
    if down != up or not down:
        assert clock is not None
        raise ValueError(
            f"step is {step!r}, but it must be a whole number of the series' steps of "
            f"{clock.spell_step()}"
        )
    return down


def _calendar_days(x: Series, step: Any) -> Clock | None:
    """The new clock, if its steps keep to the local time of day while those of x do not."""
    clock = x._about.clock
    if not (clock and clock.is_complete and checks.is_time(step)) or clock.daily:
        return None
    days = Clock.given(clock.time(0), step)
    return days if days and days.daily else None


def _first_samples(days: Clock, clock: Clock, size: int) -> Ints:
    """Where each of some periods of the local calendar begins."""
    count = days.first_from(clock.ticks(size - 1) + 1, 2**53)
    return np.array([clock.first_from(days.ticks(day), size) for day in range(count)])


def _rises(x: S) -> S:
    """From each sample of a running total to the next."""
    if len(x) == 1:
        raise ValueError('how="increase" needs two samples, but x has one')
    values, ends, count = rows_of(x), ends_of(x)[1:], 2 * x.n_runs - 1
    rises, lengths = np.zeros((count, values.shape[1])), np.ones(count, np.int64)
    rises[1::2] = amounts.rises(values[:-1], values[1:], lambda i: f"sample {ends[i]}")
    lengths[::2] = x.lengths - 1
    return x._build(rises, lengths, about=x._about)
