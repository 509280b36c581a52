"""Rows that stand for the time around them: running totals, amounts, and times that are ends.

Each kind becomes intervals. An amount is spread evenly over its interval, as so much a step.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from rledtw._series.events import intervals, rows
from rledtw._series.events.options import Sampling
from rledtw._series.events.rows import Log, Rows
from rledtw._series.times import times
from rledtw._system.diagnostics import doubt


def of_readings(log: Log, options: Sampling, reach: Any) -> Log:
    """From a log that still has all its rows. `reach` is each id's `max_gap`, or 0."""
    new, step = log.changes, times.as_step(options.step, log.like.kind)
    if options.how == "increase":  # a total bridges its missing readings
        new = new.take(new.are_firsts() | ~np.isnan(new.values).any(axis=1))
    is_last = np.append(new.are_firsts()[1:] | (np.diff(new.ticks) != 0), True)
    if options.how == "sum":
        sums = np.add.reduceat(new.values, np.flatnonzero(np.roll(is_last, 1)))
        new = new.take(is_last)._replace(values=sums)
    else:
        new = new.take(is_last)
    new, reach = new._replace(ticks=times.widened(new.ticks, 2 * step)), reach[new.ids]
    if options.how == "increase":
        return _rises(log._replace(changes=new), options, reach)
    lengths = np.diff(new.ticks, prepend=new.ticks[:1]) + 0 * step
    lengths[new.are_firsts()] = _usual(new, lengths, step)
    lengths = np.where((reach > 0) & (reach < lengths), reach, lengths)
    return of_intervals(
        new._replace(ticks=new.ticks - lengths, ends=new.ticks), log, options
    )


def _usual(new: Rows, gaps: Any, step: int | float) -> Any:
    """Each id's median gap, or the step if it has one row."""
    bounds = new.bounds()
    order = np.lexsort((gaps, ~new.are_firsts(), new.ids))
    counts = np.diff(bounds)
    return np.where(counts > 1, gaps[order[bounds[:-1] + counts // 2]], step)


def _rises(log: Log, options: Sampling, reach: Any) -> Log:
    new = log.changes
    is_last = np.roll(new.are_firsts(), -1)
    later = np.arange(len(is_last)) + ~is_last
    after, ends = new.values[later], new.ticks[later]
    is_reset = after < new.values
    rises = np.where(is_reset, after, after - new.values)
    greatest = np.nan_to_num(rises * ~is_reset).max(axis=0)
    slight = (is_reset & (after > 0.9 * new.values) & (after > 10 * greatest)).any(
        axis=1
    )
    if slight.any():
        log.account.noted.append(
            doubt(
                f"its total falls only a little at {log.spell(ends[slight.argmax()])}, but "
                "that is taken for a reset to 0; remove such rows, or pass na_values="
            )
        )
    is_known = np.asarray((reach == 0) | (ends - new.ticks <= reach), bool)
    if options.missing != "hold":  # which keeps the even spread
        rises[~is_known] = np.nan
    return of_intervals(new._replace(values=rises, ends=ends), log, options, is_known)


def of_intervals(
    spans: Rows, like: Log, options: Sampling, is_known: Any = True
) -> Log:
    """`intervals.as_log`, with the values as amounts if `how` says so."""
    if options.how not in ("sum", "increase") or options.step is None:
        return intervals.as_log(spans, like, options)
    if not spans.values.shape[1]:
        raise ValueError(
            'how="sum" adds up values, but the intervals are read as 1 and 0'
        )
    step, lengths = (
        times.as_step(options.step, like.like.kind),
        spans.ends - spans.ticks,
    )
    if (instant := (lengths == 0) & np.nan_to_num(spans.values).any(axis=1)).any():
        raise ValueError(
            f"the interval at {like.spell(spans.ticks[instant.argmax()])} takes no time, so "
            "its amount cannot be spread; pass time= with its start alone"
        )
    shares = step / np.where(lengths == 0, step, lengths).astype(float)
    spans = Rows(
        spans.ids, spans.ticks, spans.values * shares[:, None], ends=spans.ends
    )
    # Nothing is added in the rest of the last step.
    last = spans.take(spans.bounds()[1:] - 1)
    rest = step * (1 - 1e-6) if isinstance(step + last.ends[0], float) else step - 1
    tail = Rows(last.ids, last.ends, np.zeros(last.values.shape), ends=last.ends + rest)
    known = np.append(
        np.broadcast_to(is_known, len(shares)), np.ones(len(last.ids), bool)
    )
    both = rows.in_order(rows.joined([spans, tail])._replace(marks=known), False)
    return intervals.as_log(both, like, options)._replace(
        lasts=last.ends, per_step=True
    )
