"""The samples of many stretches of a log at once, as runs."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rledtw._series.arrays.inputs import Floats, Ints
from rledtw._series.events import rows
from rledtw._series.events.grid import Grid
from rledtw._series.events.options import Sampling
from rledtw._series.events.rows import Log, Rows
from rledtw._system.checks import Unsaid


class Stretches(NamedTuple):
    """So many samples of an id from a start, for each of some stretches."""

    ids: Ints
    starts: NDArray[Any]
    sizes: Ints

    def take(self, places: Ints) -> Stretches:
        return Stretches._make(own[places] for own in self)


def on_grid(
    log: Log, lead: Floats, grid: Grid, stretches: Stretches, options: Sampling
) -> tuple[Floats, Ints, Ints]:
    """The values and lengths of all runs, none empty, and where each stretch's runs begin.

    The stretches are laid end to end, as one series. `lead` holds before an id's first change.
    """
    changes, how = log.changes, "mean" if log.per_step else options.how
    channels = changes.values.shape[1] - (options.coverage is not None)
    if len(stretches.ids) > 1 and stretches.sizes.sum(dtype=float) >= 2**62:
        raise ValueError("the step makes more than 2**62 samples in all")
    borders = np.zeros(len(stretches.ids) + 1, np.int64)
    stretches.sizes.cumsum(out=borders[1:])
    base: Any
    size: Any
    heads: Any
    if (
        len(borders) == 2
        and changes.ids[0] == changes.ids[-1]
        and grid.calendar is None
        and how != "sum"
    ):
        starts, size, heads = stretches.starts.tolist()[0], int(borders[1]), 0
        if changes.ticks[0] > starts:
            changes = changes.take(np.arange(-1, len(changes.ids)).clip(0))
            changes.values[0] = lead
        base = 0
    else:
        changes, counts = _of_each(changes, lead, grid, stretches)
        starts, size, base = (
            np.repeat(a, counts) for a in (*stretches[1:], borders[:-1])
        )
        heads = np.cumsum(counts) - counts
    values = changes.values
    if how == "hold" and changes.late is None:
        firsts = grid.first_from(starts, changes.ticks)
    else:
        firsts, rests = grid.locate(starts, changes.ticks)
        places = firsts
        if how == "mean":
            rests = np.where((firsts < 0) | (firsts >= size), 0, rests.astype(float))
            rests[heads] = 0
        else:
            firsts = firsts + ((rests > 0) | _is_late(changes))
    if isinstance(how, Unsaid) and np.count_nonzero(firsts[1:] == firsts[:-1]):
        inside = (firsts > 0) & (firsts <= size)
        inside[heads] = False
        apart = (
            np.maximum(firsts, 0) + 2 * base
        )  # so that no two stretches share a number
        log.account.add_between(changes.ticks, values[:, :channels], apart, inside)
    firsts[heads] = 0
    np.minimum(np.maximum(firsts, 0, out=firsts), size, out=firsts)
    if len(borders) > 2:
        firsts += base
    if how == "mean":
        firsts, values = _means(firsts, rests, values, grid.step)
    elif how == "sum":
        counted = ~_is_late(changes) & (places >= 0) & (places < size)
        counted[heads] = False
        firsts, values = _sums(
            firsts, changes, channels, (places + base)[counted], counted
        )
    lengths = np.empty_like(firsts)
    np.subtract(firsts[1:], firsts[:-1], out=lengths[:-1])
    lengths[-1] = borders[-1] - firsts[-1]
    if np.count_nonzero(lengths) < len(lengths):
        kept = np.flatnonzero(lengths)
        firsts, lengths, values = firsts[kept], lengths[kept], values.take(kept, axis=0)
    return values, lengths, firsts.searchsorted(borders)


def _is_late(changes: Rows) -> Any:
    return np.zeros(len(changes.ids), bool) if changes.late is None else changes.late


def _sums(
    firsts: Ints, changes: Rows, channels: int, places: Ints, counted: Any
) -> tuple[Ints, Floats]:
    """As `_means`, for amounts. A step without any is 0, or missing within an outage.

    `places` has the step of each change that is `counted`. Any further channel is a flag.
    """
    levels = changes.values.copy()
    levels[:, :channels] = np.where(_is_late(changes), np.nan, 0)[:, None]
    busy, begins = np.unique(places, return_index=True)
    starts = np.unique(np.concatenate([firsts, busy, busy + 1]))
    found = levels[np.searchsorted(firsts, starts, "right") - 1]
    at, amounts = np.searchsorted(starts, busy), changes.values[counted]
    found[at, :channels] = np.add.reduceat(amounts[:, :channels], begins)
    found[at, channels:] = np.minimum.reduceat(amounts[:, channels:], begins)
    return starts, found


def _of_each(
    changes: Rows, lead: Floats, grid: Grid, stretches: Stretches
) -> tuple[Rows, Ints]:
    """For each stretch in turn, a row that holds at its start and all that fall in it."""
    ends = [grid.time_of(stretches.starts, own) for own in (0, stretches.sizes)]
    # Ranks make one number of an id and a time, which then can be searched for.
    marks = np.unique(np.concatenate(ends))
    keys = changes.ids.astype(np.int64) * (len(marks) + 1) + np.searchsorted(
        marks, changes.ticks, "right"
    )
    own = stretches.ids * (len(marks) + 1)
    low, high = (
        np.searchsorted(keys, own + np.searchsorted(marks, t), "right") for t in ends
    )
    picked = changes.take(np.maximum(rows.ranges(low - 1, high - low + 1), 0))
    heads = np.cumsum(high - low + 1) - (high - low + 1)
    picked.values[heads[low == np.searchsorted(keys, own)]] = lead
    return picked, high - low + 1


def _means(
    places: Ints, rests: Floats, values: Floats, step: float
) -> tuple[Ints, Floats]:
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
    ends = np.where(
        np.diff(places, append=places[-1] + 1) > 0, float(step), np.roll(rests, -1)
    )
    held = ends > rests
    places, values, shares = places[held], values[held], (ends - rests)[held, None]
    starts = np.flatnonzero(np.diff(places, prepend=-1))
    # Measured from the first value, so that a step of one value has exactly that.
    base = np.repeat(values[starts], np.diff(starts, append=len(places)), axis=0)
    return places[starts], values[starts] + np.add.reduceat(
        (values - base) * shares, starts
    ) / step
