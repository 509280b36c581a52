"""Two series, with lines between the samples that a path matches."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from rledtw._pairs.alignment import Alignment
from rledtw._pictures import basics, strips, timeline
from rledtw._pictures.basics import channel_of, draw_steps
from rledtw._series.arrays.inputs import Floats, Ints
from rledtw._series.runs import Runs
from rledtw._series.series import ends_of
from rledtw._system import extras

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MATCH_LINES = 60  # spread along the path, and as many again over its corners


def draw(x: Runs, y: Runs, found: Alignment, channel: int, ax: Axes | None) -> Axes:
    ax = basics.axes_or_new(ax, (9, 3.6))
    line = timeline.overlaid([x, y])
    line.dress(ax.xaxis)
    i, j = _some_pairs(found.corners).T
    if painter := strips.painter_for([x, y]):
        painter.draw(ax, line, x, channel, 2, 3)
        painter.draw(ax, line, y, channel, 0, 1)
        painter.legend(ax)
        basics.name_ticks(ax.yaxis, [2.5, 0.5], basics.told_apart(x, y))
        tops, bottoms = np.full(len(i), 2.0), np.ones(len(j))
    else:
        upper, lower = _draw_lines(ax, line, x, y, channel)
        tops = upper[np.searchsorted(ends_of(x), i, "right") - 1]
        bottoms = lower[np.searchsorted(ends_of(y), j, "right") - 1]
    starts = np.column_stack([line.place(x, i + 0.5), tops])
    ends = np.column_stack([line.place(y, j + 0.5), bottoms])
    segments = np.stack([starts, ends], 1)
    basics.draw_paths(ax, segments, colors="0.55", linewidths=0.5, zorder=1)
    ax.set_title(f"distance {found.distance:.6g}")
    return ax


def _draw_lines(
    ax: Axes, line: timeline.Timeline, x: Runs, y: Runs, channel: int
) -> tuple[Floats, Floats]:
    """Draw x above y, each with ticks of its own. Give the heights of their runs."""
    upper, lower = (channel_of(s, channel) for s in (x, y))
    names = x._about.coding.names() if x._about.coding else {}
    low = min(upper.min(), lower.min(), *names)
    high = max(upper.max(), lower.max(), *names)
    lift = 1.6 * ((high - low) or 1)
    lines = draw_steps(ax, line, x, upper + lift, color="C0", label="x")
    lines += draw_steps(ax, line, y, lower, color="C1", label="y")
    basics.legend(ax, lines, basics.told_apart(x, y))
    if x.names == y.names:
        basics.name_values(ax, x, channel)
    locator = extras.load("matplotlib.ticker", "plot").MaxNLocator(4)
    ticks = [t for t in locator.tick_values(low, high) if low <= t <= high] or [low]
    names = names or {tick: f"{tick:g}" for tick in ticks}
    places = [*names, *(tick + lift for tick in names)]
    basics.name_ticks(ax.yaxis, places, 2 * [*names.values()])
    return upper + lift, lower


def _some_pairs(corners: Ints) -> Ints:
    """Pairs on a path: evenly along it, and evenly among its corners."""
    along = np.cumsum([0, *np.diff(corners, axis=0).max(axis=1)])
    picks = np.linspace(0, len(along) - 1, _MATCH_LINES).round().astype(int)
    steps = np.union1d(np.linspace(0, along[-1], _MATCH_LINES).round(), along[picks])
    pairs = [np.interp(steps, along, side) for side in corners.T]
    return np.column_stack(pairs).round().astype(np.int64)
