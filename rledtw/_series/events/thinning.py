"""Dropping the changes that no sample will need, while a long log is being read."""

from typing import Any

import numpy as np

from rledtw._series.events import periods
from rledtw._series.events.options import Sampling
from rledtw._series.events.rows import Log, Rows
from rledtw._series.times import times, zones
from rledtw._series.times.times import DAY


def thinned(log: Log, options: Sampling) -> Rows:
    """Those from `start` to `end`; and of many in one step, only the first and the last."""
    changes, bounds = log.changes, log.changes.bounds()
    step = 0 if options.step is None else times.as_step(options.step, log.like.kind)
    ids, ticks = changes.ids, times.widened(changes.ticks, 2 * step)
    is_known = ~np.isnan(changes.values).any(axis=1)
    # Each id keeps its first row, and two known ones on each side of the wanted time.
    is_early = ~log.are_wanted(ids, ticks, options.but(end=None)) & is_known
    is_late = ~log.are_wanted(ids, ticks - 2 * step, options.but(start=None)) & is_known
    early, late = np.cumsum(is_early), np.cumsum(is_late) - is_late
    is_near = (early[bounds[1:] - 1][ids] - early < 2) & (late - late[bounds[ids]] < 2)
    changes = changes.take(is_near | changes.are_firsts())
    if (origins := _origins(log, options, step)) is None:
        return changes
    ids, ticks, values = changes[:3]
    # The rows between two of these borders lie in one step, and are all known.
    is_odd = np.isnan(values).any(axis=1) | changes.are_firsts()
    is_border = (
        np.diff((ticks - origins[ids] - (options.how == "hold")) // step, prepend=0)
        != 0
    )
    is_border |= is_odd | np.roll(is_odd, 1)
    at = np.flatnonzero(is_border | np.roll(is_border, -1))
    if options.how == "mean":  # measured from the first value, so that it stays exact
        firsts, spans = values[at], np.diff(ticks, append=ticks[-1])[:, None]
        gaps = values - firsts.repeat(np.diff(at, append=len(ids)), axis=0)
        sums, spans = (np.add.reduceat(own, at) for own in (gaps * spans, spans))
        values[at] = firsts + np.nan_to_num(sums) / np.maximum(spans, 1)
    return changes.take(at)


def _origins(log: Log, options: Sampling, step: Any) -> Any:
    """For each id, a time from which all its samples are whole steps apart, if one is sure."""
    kind, ticks = log.like.kind, log.changes.ticks
    is_plain = options.how in ("hold", "mean") and not options.needs_all_rows
    is_plain &= not log.lose and options.sensors == 1 and ticks.dtype == np.int64
    if not (is_plain and type(step) is int and step) or times.is_in_days(options.step):
        return None
    starts = log.limits(options, "start")
    if options.every is not None:
        units = [periods.length_of(options.every, kind), DAY * (kind != times.NUMBER)]
        days = np.unique(ticks // DAY) * DAY
        for zone, _ in log.by_zone():
            units += np.unique(zones.to_local(zone, days) - days).tolist()
        phase = times.as_ticks([options.phase(kind, zone).ticks % step])
        starts = phase.repeat(len(log.lasts)) * (
            np.nan if any(u % step for u in units) else 1
        )
    starts = ticks[log.changes.bounds()[:-1]] if starts is None else starts
    return starts if times.widened(starts, step).dtype == np.int64 else None
