"""What was matched with what."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from rledtw._arrays.inputs import Ints
from rledtw._core.series import Encoded
from rledtw._engine import path
from rledtw._engine.options import Options
from rledtw._series.costs import Cost, Window, prepare_pair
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

    def to_pairs(self) -> Ints:
        """Every matched pair of indices, in an array of shape (steps, 2)."""
        moves = np.diff(self.corners, axis=0)
        steps = moves.max(axis=1)
        count = int(steps.sum()) + 1
        memory.require(16 * count, f"a path of {count:,} pairs", "use its corners")
        pairs = np.repeat(np.vstack([[0, 0], np.sign(moves)]), [1, *steps], axis=0)
        return np.cumsum(pairs, axis=0, out=pairs)

    def __repr__(self) -> str:
        return f"<Alignment: distance {self.distance:g}, {len(self.corners):,} corners>"


def align(
    x: Any,
    y: Any,
    *,
    window: Window = None,
    cost: Cost = "squared",
    penalty: float = 0,
) -> Alignment:
    """Find an optimal warping path, without expanding the runs.

    The options are those of `distance`. Where several paths are optimal, the same
    input always gives the same one, and swapping x and y swaps its columns.

    >>> align([0, 0, 5], [0, 5, 5]).to_pairs().tolist()
    [[0, 0], [1, 0], [2, 1], [2, 2]]
    """
    options = Options("auto", window, cost, None, penalty)
    return trace(*prepare_pair(x, y, options))


def trace(x: Encoded, y: Encoded, options: Options) -> Alignment:
    """`align`, once its arguments are checked."""
    distance, points, swapped = path.trace(x, y, options)
    corners = np.frombuffer(points, dtype=np.int64).reshape(-1, 2)
    return Alignment(distance, corners[:, ::-1] if swapped else corners)
