"""The samples of many stretches of a log at once, as runs."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rledtw._series.arrays.inputs import Floats, Ints
from rledtw._series.events import rows
from rledtw._series.events.grid import Grid
from rledtw._series.events.rows import Log, Rows


class Stretches(NamedTuple):
    """So many samples of an id from a start, for each of some stretches."""

    ids: Ints
    starts: NDArray[Any]
    sizes: Ints


def on_grid(
    log: Log, lead: Any, grid: Grid, stretches: Stretches, how: str
) -> tuple[Floats, Ints, Ints]:
    """The values and lengths of all runs, none empty, and where each stretch's runs begin.

    The stretches are laid end to end, as one series. `lead` holds before an id's first change.
    """
    if len(stretches.ids) > 1 and stretches.sizes.sum(dtype=float) >= 2**62:
        raise ValueError("the step makes more than 2**62 samples in all")
    borders = np.append(0, stretches.sizes.cumsum())
    how = "mean" if log.per_step else how
    changes, counts = _of_each(log.changes, lead, grid, stretches)
    each = counts if len(counts) > 1 else 1  # one stretch broadcasts
    starts, size, base = (np.repeat(a, each) for a in (*stretches[1:], borders[:-1]))
    heads, values, is_late = np.cumsum(counts) - counts, changes.values, changes.late
    is_late = np.zeros(len(values), bool) if is_late is None else is_late
    places, rests = grid.locate(starts, changes.ticks)
    firsts = places + ((rests > 0) | is_late) * (how != "mean")
    places[heads] = firsts[heads] = -1
    if log.lose and np.any(firsts[1:] == firsts[:-1]):
        apart = np.maximum(firsts, 0) + 2 * base  # so that no two stretches share one
        log.lose(changes.ticks, values, apart, (firsts > 0) & (firsts <= size))
    firsts = np.clip(firsts, 0, size) + base
    if how != "hold":
        is_inside = (places >= 0) & (places < size)
    if how == "mean":
        firsts, values = _means(
            firsts, rests.astype(float) * is_inside, values, grid.step
        )
    elif how == "sum":
        is_inside &= ~is_late
        firsts, values = _sums(
            firsts, is_late, (places + base)[is_inside], values[is_inside]
        )
    kept = np.flatnonzero(lengths := np.diff(firsts, append=borders[-1]))
    return values.take(kept, axis=0), lengths[kept], firsts[kept].searchsorted(borders)


def _sums(firsts: Ints, is_late: Any, places: Ints, amounts: Floats) -> Any:
    """As `_means`, for amounts in some steps. Any other is 0, or missing in an outage."""
    busy, begins = np.unique(places, return_index=True)
    starts = np.unique(np.concatenate([firsts, busy, busy + 1]))
    levels = np.where(is_late, np.nan, 0)[firsts.searchsorted(starts, "right") - 1]
    found = levels[:, None].repeat(amounts.shape[1], axis=1)
    found[starts.searchsorted(busy)] = np.add.reduceat(amounts, begins)
    return starts, found


def _of_each(changes: Rows, lead: Any, grid: Grid, stretches: Stretches) -> Any:
    """For each stretch in turn, a row that holds at its start and all that fall in it."""
    ends = [grid.time_of(stretches.starts, own) for own in (0, stretches.sizes)]
    # Ranks make one number of an id and a time, which then can be searched for.
    marks = np.unique(np.concatenate(ends))
    keys = changes.ids * (len(marks) + 1) + marks.searchsorted(changes.ticks, "right")
    own = stretches.ids * (len(marks) + 1)
    low, high = (keys.searchsorted(own + marks.searchsorted(t), "right") for t in ends)
    picked = changes.take(np.maximum(rows.ranges(low - 1, high - low + 1), 0))
    heads = np.cumsum(high - low + 1) - (high - low + 1)
    picked.values[heads[low == np.searchsorted(keys, own)]] = lead
    return picked, high - low + 1


def _means(places: Ints, rests: Floats, values: Floats, step: float) -> Any:
    """The samples at which the time-weighted mean of a step may change, and those means."""
    # A step with an event inside gets one at its start and at its end, which repeat the
    # value that holds there. They sort after the real ones at the same time.
    busy = np.unique(places[rests > 0])
    count = len(places)
    places = np.concatenate([places, busy, busy + 1])
    rests = np.append(rests, np.zeros(2 * len(busy)))
    order = np.lexsort((rests, places))
    places, rests = places[order], rests[order]
    values = values[np.maximum.accumulate(np.where(order < count, order, 0))]
    is_last = np.diff(places, append=places[-1] + 1) > 0
    ends = np.where(is_last, float(step), np.roll(rests, -1))
    held = ends > rests
    places, values, shares = places[held], values[held], (ends - rests)[held, None]
    starts = np.flatnonzero(np.diff(places, prepend=-1))
    # Measured from the first value, so that a step of one value has exactly that.
    base = np.repeat(values[starts], np.diff(starts, append=len(places)), axis=0)
    sums = np.add.reduceat((values - base) * shares, starts)
    return places[starts], values[starts] + sums / step
