"""The changes of a log, and their samples on a grid as runs."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rledtw._arrays import inputs
from rledtw._arrays.inputs import Floats, Ints
from rledtw._logs.grid import Grid
from rledtw._logs.sampling import Sampling
from rledtw._times.times import Times


class Changes(NamedTuple):
    """Events in order, in nanoseconds unless they are numbers. Missing values are NaN."""

    times: Times
    values: Floats  # a row for each
    late: NDArray[np.bool_]  # whether it takes effect only just after its time
    first: int | float | None  # the times that the log covers, if there are any
    last: int | float | None
    closed: bool = True  # whether `last` itself is among those
    before: float = np.nan  # the value before the first event

    def part(self, rows: Any) -> Changes:
        times = self.times._replace(ticks=self.times.ticks[rows])
        return self._replace(
            times=times, values=self.values[rows], late=self.late[rows]
        )

    def filled(self, missing: inputs.Missing) -> Changes:
        if missing == "hold":  # also across events that no sample falls on
            return self._replace(values=inputs.fill_forward(self.values))
        if isinstance(missing, str):
            return self
        values = np.where(np.isnan(self.values), float(missing), self.values)
        return self._replace(
            values=values, before=np.nan_to_num(self.before, nan=missing)
        )


def limits(
    changes: Changes, sampling: Sampling
) -> tuple[int | float, int | float, bool]:
    """The first and the last time to sample, and whether the last is included."""
    found = []
    for name, given, own in (
        ("start", sampling.start, changes.first),
        ("end", sampling.end, changes.last),
    ):
        if given is not None:
            own = sampling.moment(given, name, changes.times)
        if own is None:
            raise ValueError(f"there are no times, so {name} must be given")
        found.append(own)
    return found[0], found[1], changes.closed or sampling.end is not None


def sample(changes: Changes, sampling: Sampling) -> tuple[Floats, Ints, Grid]:
    """A whole log's runs. Values stay NaN only if they are to be dropped."""
    grid = Grid(changes.times, sampling.step, *limits(changes, sampling))
    changes = changes.filled(sampling.missing)
    values, lengths = on_grid(changes, grid, sampling.how)
    if not len(lengths):
        raise ValueError("it covers no time, so the series is empty")
    if (
        sampling.missing == "drop"
        and changes.first is not None
        and grid.first_from(changes.first) == grid.size
    ):
        raise ValueError("end is before the first event, so the series is empty")
    refuse_missing(values, lengths, changes, grid, sampling.missing)
    return values, lengths, grid


def refuse_missing(
    values: Floats, lengths: Ints, changes: Changes, grid: Grid, missing: inputs.Missing
) -> None:
    gaps = np.isnan(values).any(axis=1)
    if missing == "drop" or not gaps.any():
        return
    time = grid.time_of(int(lengths[: gaps.argmax()].sum()))
    if changes.first is not None and time < changes.first:
        raise ValueError(
            "start is before the first event, so there is no value to hold there; "
            'start later, or use missing="drop"'
        )
    if missing == "hold":
        whole = changes.times.ticks[~np.isnan(changes.values).any(axis=1)][:1].tolist()
        advice = (
            f'the first time with one is start="{grid.spell(whole[0])}"'
            if whole
            else "none follows"
        )
        raise ValueError(
            f"there is nothing to hold at {grid.spell(time)}, which has no value; {advice}"
        )
    raise ValueError(
        f'the value at {grid.spell(time)} is missing; pass missing="hold", missing="drop" '
        "or a number to fill in"
    )


def on_grid(changes: Changes, grid: Grid, how: str) -> tuple[Floats, Ints]:
    """The runs of a log's samples, none of them empty."""
    places, rests = grid.locate(changes.times)
    values = np.vstack(
        [np.full(changes.values.shape[1], changes.before), changes.values]
    )
    if how == "mean":
        rests = np.where(places < 0, 0, rests)
        firsts, values = _means(
            np.append(0, np.maximum(places, 0)), np.append(0, rests), values, grid.step
        )
    else:
        firsts = np.append(0, places + ((rests > 0) | changes.late))
    lengths: Any = np.diff(np.clip(firsts, 0, grid.size), append=grid.size)
    kept = np.flatnonzero(lengths)
    return values.take(kept, axis=0), lengths[kept]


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
