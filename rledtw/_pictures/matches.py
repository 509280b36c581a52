"""Two series, with lines between the samples that a path matches."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from rledtw._arrays.inputs import Ints
from rledtw._pairs.alignment import Alignment
from rledtw._pictures.basics import (
    Names,
    axes_or_new,
    channel_of,
    draw_segments,
    draw_steps,
    run_at,
)
from rledtw._series.runs import Runs
from rledtw._system import extras

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MATCH_LINES = 60  # spread along the path, and as many again over its corners


def draw(
    x: Runs,
    y: Runs,
    found: Alignment,
    channel: int,
    ax: Axes | None,
    names: Names | None = None,
) -> Axes:
    upper, lower = (channel_of(s, channel) for s in (x, y))
    low, high = min(upper.min(), lower.min()), max(upper.max(), lower.max())
    low, high = min([low, *(names or ())]), max([high, *(names or ())])
    lift = 1.6 * ((high - low) or 1)

    ax = axes_or_new(ax)
    i, j = _some_pairs(found.corners).T
    tops = np.column_stack([i, upper[run_at(x, i)] + lift])
    bottoms = np.column_stack([j, lower[run_at(y, j)]])
    draw_segments(ax, tops, bottoms, colors="0.55", linewidths=0.5, zorder=1)
    draw_steps(ax, x, upper + lift, color="C0", label="x")
    draw_steps(ax, y, lower, color="C1", label="y")

    locator = extras.load("matplotlib.ticker", "plot").MaxNLocator(4)
    ticks = [t for t in locator.tick_values(low, high) if low <= t <= high] or [low]
    names = names or {tick: f"{tick:g}" for tick in ticks}
    ax.set_yticks([*names, *(tick + lift for tick in names)], 2 * [*names.values()])
    ax.set(xlabel="sample", title=f"distance {found.distance:.6g}")
    ax.legend(loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)
    return ax


def _some_pairs(corners: Ints) -> Ints:
    """Pairs on a path: evenly along it, and evenly among its corners."""
    along = np.cumsum([0, *np.diff(corners, axis=0).max(axis=1)])
    picks = np.linspace(0, len(along) - 1, _MATCH_LINES).round().astype(int)
    steps = np.union1d(np.linspace(0, along[-1], _MATCH_LINES).round(), along[picks])
    pairs = [np.interp(steps, along, side) for side in corners.T]
    return np.column_stack(pairs).round().astype(np.int64)
