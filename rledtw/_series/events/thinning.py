"""Dropping the changes that no sample will need, while a long log is being read."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from rledtw._series.events import periods, rows
from rledtw._series.events.grid import Grid
from rledtw._series.events.options import Sampling
from rledtw._series.events.rows import Log, Rows
from rledtw._series.events.stretches import Stretches, on_grid
from rledtw._series.times import times, zones
from rledtw._series.times.times import DAY, SECOND


def trimmed(log: Log, options: Sampling) -> Rows:
    """The changes from `start` to `end`, each id's first, and two known ones on each side."""
    changes, bounds = log.changes, log.changes.bounds()
    starts, ends = (log.limits(options, side) for side in ("start", "end"))
    if starts is None and ends is None:
        return changes
    is_known: Any = ~np.isnan(changes.values).any(axis=1)
    dropped = np.zeros(len(is_known), bool)
    if starts is not None:
        early = np.asarray(changes.ticks < starts[changes.ids], bool)
        seen = np.cumsum(early & is_known)
        dropped |= seen[bounds[1:] - 1][changes.ids] - seen >= 2
    if ends is not None:
        step = 0 if options.step is None else times.as_step(options.step, log.like.kind)
        ends = times.widened(ends, 2 * step) + 2 * step
        late = np.asarray(changes.ticks > ends[changes.ids], bool) & is_known
        seen = np.cumsum(late) - late
        dropped |= seen - seen[bounds[:-1]][changes.ids] >= 2
    dropped[bounds[:-1]] = False
    return changes.take(~dropped)


def thinned(log: Log, options: Sampling) -> Rows:
    """The changes, with those of whole steps replaced by their samples', which are fewer."""
    changes = log.changes.filled(options.missing)
    origins = _origins(log, options)
    if origins is None:
        return changes
    grid = Grid(times.as_step(options.step, log.like.kind), None)
    bounds = changes.bounds()
    starts = grid.time_of(origins, grid.first_from(origins, changes.ticks[bounds[:-1]]))
    sizes = np.maximum(grid.locate(starts, changes.ticks[bounds[1:] - 1])[0], 0)
    ids, stops = np.flatnonzero(sizes), grid.time_of(starts, sizes)
    if not ids.size:
        return changes
    stretches = Stretches(ids, starts[ids], sizes[ids])
    values, lengths, cuts = on_grid(
        log._replace(changes=changes), changes.values[0], grid, stretches, options
    )
    own = np.repeat(np.arange(len(ids)), np.diff(cuts))
    before = np.cumsum(lengths) - lengths
    runs = Rows(
        ids[own],
        grid.time_of(stretches.starts[own], before - before[cuts[own]]),
        values,
    )
    runs = runs.take(runs.are_firsts() | np.append(True, rows.differ(values)))
    is_early = changes.ticks < stops[changes.ids]
    inside = is_early & (changes.ticks >= starts[changes.ids])
    early = np.add.reduceat(is_early, bounds[:-1], dtype=np.int64)
    carried = Rows(ids, stops[ids], changes.values[(bounds[:-1] + early - 1)[ids]])
    made = rows.joined([runs, carried])
    if changes.late is not None:
        made = made._replace(late=np.zeros(len(made.ids), bool))
    return rows.in_order(rows.joined([made, changes.take(~inside)]))


def _origins(log: Log, options: Sampling) -> NDArray[Any] | None:
    """For each id, a time from which all its samples are whole steps apart, if one is sure."""
    kind, ticks = log.like.kind, log.changes.ticks
    if (
        options.step is None
        or ticks.dtype != np.int64
        or times.is_in_days(options.step)
    ):
        return None
    step, starts = times.as_step(options.step, kind), log.limits(options, "start")
    if options.every is not None:
        units = [periods.length_of(options.every, kind)]
        units += [DAY] * (kind != times.NUMBER)
        ends = int(ticks.min() // SECOND), int(ticks.max() // SECOND)
        for zone, _ in log.by_zone():
            units += (zones.offsets(zone, *ends).ahead * SECOND).tolist()
        if any(unit % step for unit in units):
            return None
        phase = options.phase(kind, zone).ticks % step
        starts = np.repeat(times.as_ticks([phase]), len(log.lasts))
    starts = ticks[log.changes.bounds()[:-1]] if starts is None else starts
    is_exact = starts.dtype == np.int64 and not isinstance(step, float)
    return starts if is_exact and step + int(abs(starts).max()) < 2**62 else None
