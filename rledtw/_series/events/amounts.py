"""Rows that stand for a stretch of time: intervals, running totals, and times that are ends.

Each kind becomes intervals, and those become changes. An amount is spread evenly over its
interval, as so much a step.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from rledtw._series.arrays.inputs import Floats
from rledtw._series.events import rows
from rledtw._series.events.options import Sampling
from rledtw._series.events.rows import Log, Rows
from rledtw._series.times import times


def rises(before: Floats, after: Floats, where: Callable[[int], str]) -> Floats:
    """The rises of a running total between successive readings. A fall is a reset to 0."""
    is_reset = after < before
    found = np.where(is_reset, after, after - before)
    is_next = np.roll(is_reset, 1, axis=0)
    is_large = found > 3 * np.nan_to_num(found * ~is_reset * ~is_next).max(0, initial=0)
    is_dip = is_reset & (2 * after > before) & is_large
    is_back = is_next & is_large & (after >= np.roll(before, 1, axis=0))
    if (odd := (is_dip | np.roll(is_back, -1, axis=0)).any(axis=1)).any():
        raise ValueError(
            f"its total falls at {where(int(odd.argmax()))}, but only a little or for one "
            "reading; remove that reading or pass it as na_values=, or put a 0 before it "
            "if it is a reset"
        )
    return found


def of_readings(log: Log, options: Sampling, limit: Any, keep: Any) -> Log:
    """From a log that still has all its rows. `limit` and `keep` are as in `Gatherer`."""
    new, step = log.changes, times.as_step(options.step, log.like.kind)
    if options.how == "increase":  # a total bridges its missing readings
        new = new.take(new.are_firsts() | ~np.isnan(new.values).any(axis=1))
    is_last = np.append(new.are_firsts()[1:] | (np.diff(new.ticks) != 0), True)
    sums = np.add.reduceat(new.values, np.flatnonzero(np.roll(is_last, 1)))
    ids, ticks, values = (new := new.take(is_last))[:3]
    ticks, is_first = times.widened(ticks, 2 * step), new.are_firsts()
    limit = np.where(limit > 0, limit, np.inf)[ids]
    if options.how == "increase":
        ends = ticks[later := np.arange(len(ids)) + ~np.roll(is_first, -1)]
        values = rises(values, values[later], lambda i: log.spell(ends[i]))
        if options.missing != "hold":  # which keeps the even spread
            values[ends - ticks > limit] = np.nan
        return of_intervals(Rows(ids, ticks, values, ends=ends), log, options)
    # An id's first row is for its median gap, or for one step if it has no other.
    gaps, bounds = np.diff(ticks, prepend=ticks[:1]) + 0 * step, new.bounds()
    middles = np.lexsort((gaps, ~is_first, ids))[(bounds[:-1] + bounds[1:]) // 2]
    gaps[is_first] = np.where(np.diff(bounds) > 1, gaps[middles], step)
    starts = ticks - np.where(gaps > limit, keep[ids], gaps)
    values = sums if options.how == "sum" else values
    return of_intervals(Rows(ids, starts, values, ends=ticks), log, options)


def of_intervals(spans: Rows, like: Log, options: Sampling) -> Log:
    """The changes of some intervals in order, whose values are amounts if `how` says so."""
    if options.how not in ("sum", "increase"):
        return _as_log(spans, like)
    ids, ticks, values, *_, ends = spans
    step, sizes = times.as_step(options.step, like.like.kind), ends - ticks
    if not values.size or np.nan_to_num(values[sizes == 0]).any():
        raise ValueError('how="sum" needs intervals that have values and take time')
    values = values * (step / np.where(sizes == 0, step, sizes).astype(float))[:, None]
    # Nothing is added in the rest of the last step.
    last = spans.take(spans.bounds()[1:] - 1)
    rest = step * (1 - 1e-6) if isinstance(step + ends[0], float) else step - 1
    tail = Rows(last.ids, last.ends, np.zeros(last.values.shape), ends=last.ends + rest)
    both = rows.in_order(Rows(ids, ticks, values, ends=ends), tail)
    return _as_log(both, like)._replace(lasts=last.ends, per_step=True)


def without_twins(spans: Rows) -> tuple[Rows, Any]:
    """Some intervals without those that repeat, and the gap between each two of an id."""
    is_new = spans.are_new()
    is_new[1:] |= (np.diff(spans.ticks) != 0) | (np.diff(spans.ends) != 0)
    spans = spans.take(is_new)
    return spans, (spans.ticks[1:] - spans.ends[:-1]) * ~spans.are_firsts()[1:]


def _as_log(spans: Rows, like: Log) -> Log:
    """Each interval's values, with gaps between; or without any, 1 inside and 0 outside."""
    (spans, gaps), valued = without_twins(spans), spans.values.size > 0
    for time in spans.ticks[1:][(gaps < 0) & valued]:
        raise ValueError(
            f"two intervals overlap at {like.spell(time)}; pass by= or entity= for several "
            "series, zone= if the clocks go back, or columns=False for ones and zeros"
        )
    ticks = np.column_stack([spans.ticks, spans.ends]).ravel()
    values = np.repeat(spans.values, 2, axis=0) if valued else np.ones((len(ticks), 1))
    values[1::2] = np.nan if valued else -1
    changes = Rows(spans.ids.repeat(2), ticks, values)
    if valued:  # without the gaps that take no time
        is_empty = np.append(
            (ticks[1:] == ticks[:-1]) & ~changes.are_firsts()[1:], False
        )
        changes = changes.take(~is_empty | (np.arange(len(ticks)) % 2 == 0))
    else:
        changes = rows.in_order(changes, by_time=True)
        changes = changes._replace(values=np.sign(changes.values.cumsum(axis=0)))
    lasts, before = changes.ticks[changes.bounds()[1:] - 1], np.nan if valued else 0
    return like._replace(changes=changes, lasts=lasts, closed=not valued, before=before)
