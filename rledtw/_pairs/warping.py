"""What the corners of a path say of each sample of x, without going through every one."""

from __future__ import annotations

import numpy as np

from rledtw._series.arrays.inputs import Floats, Ints
from rledtw._series.runs import Runs
from rledtw._series.series import ends_of


def shifts(corners: Ints) -> Ints:
    """The corners of the line from each sample to how much later its first match is."""
    samples = _turns(corners)
    points = np.column_stack([samples, _matched(corners, samples, "left") - samples])
    moves = np.diff(points, axis=0)
    slopes = moves[:, 1] // moves[:, 0]
    bends = np.flatnonzero(np.diff(slopes)) + 1
    return points[np.unique([0, *bends, len(points) - 1])]


def warp(corners: Ints, y: Runs) -> tuple[Floats, Ints]:
    """The values and lengths of y on the samples of x."""
    ends = ends_of(y)
    entries = _matched(corners[:, ::-1], ends[:-1], "left")
    starts = np.union1d(_turns(corners), entries)
    first, last = (_matched(corners, starts, side) for side in ("left", "right"))
    lengths = np.diff(starts, append=corners[-1, 0] + 1)
    low, high = (np.searchsorted(ends, at, "right") - 1 for at in (first, last))
    values = y.values.reshape(y.n_runs, -1)
    if y._about.is_labels:
        return values[low], lengths
    # A row for each run that each start is matched with.
    counts = high - low + 1
    places = np.cumsum(counts) - counts
    owners = np.repeat(np.arange(len(starts)), counts)
    runs = np.arange(len(owners)) - places[owners] + low[owners]
    shared = np.minimum(ends[runs + 1], last[owners] + 1)
    shared -= np.maximum(ends[runs], first[owners])
    shift = 54 * int(np.abs(values).max() > 1e290)  # which keeps the sums finite
    sums = np.add.reduceat(np.ldexp(values[runs], -shift) * shared[:, None], places)
    means = np.ldexp(sums / (last - first + 1)[:, None], shift)
    # The mean of equal values is that very value.
    least, most = (f.reduceat(values[runs], places) for f in (np.minimum, np.maximum))
    return np.clip(means, least, most), lengths


def _turns(corners: Ints) -> Ints:
    """The samples of x at which the path turns, and those after them."""
    rows = corners[:, 0]
    return np.union1d(rows, np.minimum(rows + 1, rows[-1]))


def _matched(corners: Ints, samples: Ints, side: str) -> Ints:
    """The first ("left") or the last sample of y that some samples of x are matched with."""
    rows, columns = corners.T
    before = np.searchsorted(rows, samples, "right") - 1
    if side == "left":
        before = np.minimum(before, np.searchsorted(rows, samples))
    rising = np.diff(columns, append=columns[-1])[before] > 0
    return columns[before] + (samples - rows[before]) * rising
