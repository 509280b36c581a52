"""What was matched with what."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from rledtw._core.encoded import Encoded
from rledtw._engine import path
from rledtw._engine.options import Options
from rledtw._pairs import warping
from rledtw._series.about import About
from rledtw._series.arrays.inputs import Ints
from rledtw._series.costs import (
    Cost,
    Weights,
    Window,
    encode_pair,
    prepare_pair,
    takes_labels,
)
from rledtw._series.intake import as_runs
from rledtw._series.runs import Runs, build
from rledtw._system import memory


@dataclass(frozen=True, eq=False, repr=False)
class Alignment:
    """An optimal warping path, as `align` finds it.

    Attributes
    ----------
    distance
        The path's cost, on the scale of `rledtw.distance`.
    corners
        Its ends and turning points, as rows (index in x, index in y) from 0.
        From one to the next it runs straight: right, up or diagonally.
    """

    __module__ = "rledtw"
    distance: float
    corners: Ints
    # The clock of x, as pickles keep one.
    _times: dict[str, Any] | None = field(default=None, init=False)
    _left_out: int = field(default=0, init=False)  # samples of y after an open end

    def to_pairs(self) -> Ints:
        """Every matched pair of indices, in an array of shape (steps, 2)."""
        moves = np.diff(self.corners, axis=0)
        steps = moves.max(axis=1)
        count = int(steps.sum()) + 1
        memory.require(16 * count, f"a path of {count:,} pairs", "use its corners")
        pairs = np.repeat(
            np.vstack([self.corners[0], np.sign(moves)]), [1, *steps], axis=0
        )
        return np.cumsum(pairs, axis=0, out=pairs)

    def warp(self, y: Any) -> Runs:
        """y on the samples of x, and on its clock: for each, the mean of those matched with it.

        Labels give their first. y may be any series that is as long as the second one.

        >>> y = [0, 4, 6, 1, 1]
        >>> align([0, 5, 0, 0], y).warp(y)
        Runs([0, 5, 1], [1, 1, 2])
        """
        runs = as_runs(y, "y", labels=True)
        first, stop = self.corners[0, 1], self.corners[-1, 1] + 1
        if len(runs) != stop + self._left_out:
            raise ValueError(
                f"y has {len(runs):,} samples, but the second series of this alignment "
                f"has {stop + self._left_out:,}"
            )
        values, lengths = warping.warp(self.corners - [0, first], runs[first:stop])
        clock = About.restored(self._times).clock if self._times else None
        about = runs._about.but(clock=clock)
        if about.coding and not np.isin(values, runs.values).all():
            about = about.but(coding=None)  # a mean of amounts has no label
        return build(values, lengths, about=about)

    def shifts(self) -> Ints:
        """How many samples later in y each sample of x has its first match.

        Gives the corners of that line, as rows (index in x, shift).

        >>> align([0, 5, 5, 5, 0], [0, 0, 0, 5, 0]).shifts().tolist()
        [[0, 0], [1, 2], [3, 0], [4, 0]]
        """
        return warping.shifts(self.corners)

    def __repr__(self) -> str:
        return f"<Alignment: distance {self.distance:g}, {len(self.corners):,} corners>"


def align(
    x: Any,
    y: Any,
    *,
    window: Window = None,
    cost: Cost = "squared",
    penalty: float = 0,
    steps: str = "symmetric1",
    normalized: bool = False,
    channels: str = "together",
    channel_weights: Weights = None,
    open_begin: bool = False,
    open_end: bool = False,
    workers: int | None = None,
) -> Alignment:
    """Find an optimal warping path, without expanding the runs.

    The options are those of `distance`, but the channels keep together. Where several
    paths are optimal, the same input always gives the same one, and swapping x and y swaps
    its columns. Of equal open ends the earliest wins, and then the latest start.

    >>> align([0, 0, 5], [0, 5, 5]).to_pairs().tolist()
    [[0, 0], [1, 0], [2, 1], [2, 2]]
    """
    options = Options(
        "auto",
        window,
        cost,
        None,
        penalty,
        steps,
        normalized,
        channels,
        channel_weights,
        open_begin,
        open_end,
        workers,
    )
    if channels == "apart":
        raise ValueError(
            'channels="apart" has a path for each channel, so align each channel alone'
        )
    if not (type(x) is type(y) and type(x) in (Runs, list, np.ndarray)):
        x, y = encode_pair(x, y, takes_labels(cost))  # for the clock of x
    first, second, options = prepare_pair(x, y, options)
    found = trace(first, second, options)
    if open_end:
        left_out = second.size - 1 - int(found.corners[-1, 1])
        object.__setattr__(found, "_left_out", left_out)
    if isinstance(x, Runs) and (clock := x._about.clock) is not None:
        object.__setattr__(found, "_times", About(clock).stored())
    return found


def pairs_in_turn(corners: Ints, size: int) -> Iterator[Ints]:
    """What `to_pairs` gives, so many at a time."""
    moves = np.diff(corners, axis=0, append=corners[-1:] + 1)
    firsts = np.append(0, np.cumsum(moves.max(axis=1)))
    for first in range(0, firsts[-1], size):
        places = np.arange(first, min(first + size, firsts[-1]))
        own = np.searchsorted(firsts, places, "right") - 1
        yield corners[own] + np.sign(moves[own]) * (places - firsts[own])[:, None]


def trace(x: Encoded, y: Encoded, options: Options) -> Alignment:
    """`align`, once its arguments are checked."""
    distance, points, swapped = path.trace(x, y, options)
    corners = np.frombuffer(points, dtype=np.int64).reshape(-1, 2)
    return Alignment(distance, corners[:, ::-1] if swapped else corners)
