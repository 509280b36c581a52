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
        changes, changes.values[0], grid, stretches, options.how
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
    step, start = times.as_step(options.step, kind), options.limit("start", kind)
    if options.every is not None:
        units = [periods.length_of(options.every, kind)]
        units += [DAY] * (kind != times.NUMBER)
        ends = int(ticks.min() // SECOND), int(ticks.max() // SECOND)
        for zone, _ in log.by_zone():
            units += (zones.offsets(zone, *ends).ahead * SECOND).tolist()
        start = np.nan if any(unit % step for unit in units) else 0
    if isinstance(step + (start or 0), float) or step + abs(start or 0) >= 2**62:
        return None
    firsts = ticks[log.changes.bounds()[:-1]]
    return firsts if start is None else np.full(len(firsts), start)
