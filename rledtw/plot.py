"""Pictures of series and alignments. Needs the "plot" extra.

Each function draws on `ax`, or on a new figure, and returns the axes. None expands
the runs, so a series may have any number of samples.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from rledtw import _extras
from rledtw._alignment import align as _align
from rledtw._pair import kappa as _kappa
from rledtw._series.runs import as_runs as _as_runs
from rledtw._series.runs import ends_of as _ends_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from rledtw._series.inputs import Floats, Ints
    from rledtw._series.runs import Runs

__all__ = ["blocks", "matches", "series"]

_MATCH_LINES = 60  # spread along the path, and as many again over its corners
_MOST_INTERSECTIONS = 20_000


def series(x: Any, *, ax: Axes | None = None, **style: Any) -> Axes:
    """Draw a series as steps, a line for each channel. `style` goes to `ax.plot`."""
    runs = _as_runs(x, "x")
    ax = _axes(ax)
    _steps(ax, runs, runs.values, **style)
    ax.set_xlabel("sample")
    return ax


def matches(
    x: Any,
    y: Any,
    *,
    window: int | None = None,
    cost: str = "squared",
    channel: int = 0,
    ax: Axes | None = None,
) -> Axes:
    """Draw x above y, with lines between samples that `align` matches.

    A long path is thinned to about a hundred lines. All channels are aligned, and
    `channel` is the one shown.
    """
    x, y = _as_runs(x, "x"), _as_runs(y, "y")
    found = _align(x, y, window=window, cost=cost)
    if channel not in range(x._encoded.channels):
        raise ValueError(
            f"channel must be below {x._encoded.channels}, not {channel!r}"
        )
    upper, lower = (s.values.reshape(s.n_runs, -1)[:, channel] for s in (x, y))
    low, high = min(upper.min(), lower.min()), max(upper.max(), lower.max())
    lift = 1.6 * ((high - low) or 1)

    ax = _axes(ax)
    i, j = _some_pairs(found.corners).T
    tops = np.column_stack([i, upper[_run_at(x, i)] + lift])
    bottoms = np.column_stack([j, lower[_run_at(y, j)]])
    _segments(ax, tops, bottoms, colors="0.55", linewidths=0.5, zorder=1)
    _steps(ax, x, upper + lift, color="C0", label="x")
    _steps(ax, y, lower, color="C1", label="y")

    locator = _extras.load("matplotlib.ticker", "plot").MaxNLocator(4)
    ticks = [t for t in locator.tick_values(low, high) if low <= t <= high] or [low]
    ax.set_yticks([*ticks, *(t + lift for t in ticks)], 2 * [f"{t:g}" for t in ticks])
    ax.set(xlabel="sample", title=f"distance {found.distance:.6g}")
    ax.legend(loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)
    return ax


def blocks(
    x: Any,
    y: Any,
    *,
    window: int | None = None,
    cost: str = "squared",
    diagonals: bool = False,
    scale: str = "samples",
    colorbar: bool = True,
    ax: Axes | None = None,
) -> Axes:
    """Draw the blocks, shaded by local cost, with an optimal path over them.

    x runs upwards and y to the right. `diagonals` adds the block diagonals and
    their intersections with block boundaries, as in Figure 1 of the paper.
    `scale="runs"` makes all runs equally wide, which opens up short bursts. Where
    several runs share a pixel, the one furthest from the usual value is shown.
    """
    if scale not in ("samples", "runs"):
        raise ValueError(f'scale must be "samples" or "runs", not {scale!r}')
    x, y = _as_runs(x, "x"), _as_runs(y, "y")
    if diagonals and (
        x.n_runs * y.n_runs > _MOST_INTERSECTIONS or _kappa(x, y) > _MOST_INTERSECTIONS
    ):
        raise ValueError(
            f"diagonals=True would draw over {_MOST_INTERSECTIONS:,} intersections; "
            "draw a slice of the series, or leave it out"
        )
    found = _align(x, y, window=window, cost=cost)
    ax = _axes(ax)
    rows, columns = _Axis(x, scale), _Axis(y, scale)
    pixels = ax.get_window_extent()
    image = ax.imshow(
        _costs(
            rows.shown(0.75 * pixels.height), columns.shown(0.75 * pixels.width), cost
        ),
        extent=(*columns.limits, *rows.limits),
        origin="lower",
        aspect="auto",
        interpolation="nearest",
        cmap="Blues",
        norm=_extras.load("matplotlib.colors", "plot").PowerNorm(
            0.5 if cost == "squared" else 1, vmin=0
        ),
        alpha=0.8,
    )
    if colorbar:
        ax.figure.colorbar(image, ax=ax, label=f"{cost} cost")
    if diagonals:
        _draw_diagonals(ax, rows, columns)
    ax.plot(*_line(found.corners, rows, columns), color="C3", label="path", zorder=3)
    ax.set(
        xlim=columns.limits, ylim=rows.limits, title=f"distance {found.distance:.6g}"
    )
    ax.set(xlabel=f"y ({scale})", ylabel=f"x ({scale})")
    for axis in (ax.xaxis, ax.yaxis):
        ticker = _extras.load("matplotlib.ticker", "plot")
        axis.set_major_locator(ticker.MaxNLocator(5, integer=True))
    return ax


class _Axis:
    """Where a series' samples lie along one side of the block matrix."""

    def __init__(self, runs: Runs, scale: str) -> None:
        self.runs = runs
        self.borders = _ends_of(runs) - 0.5
        by_run = np.arange(runs.n_runs + 1) - 0.5
        self.edges = by_run if scale == "runs" else self.borders
        self.limits = float(self.edges[0]), float(self.edges[-1])

    def place(self, samples: Any) -> Any:
        return np.interp(samples, self.borders, self.edges)

    def shown(self, pixels: float) -> Floats:
        """The values to show in at most `pixels` equal cells, a row for each."""
        values = self.runs.values.reshape(self.runs.n_runs, -1)
        count = int(min(self.limits[1] - self.limits[0], max(pixels, 16)))
        cuts = np.linspace(*self.limits, count + 1)
        firsts = np.searchsorted(self.edges, cuts[:-1], "right") - 1
        stops = np.searchsorted(self.edges, cuts[1:], "left")
        usual = np.average(values, axis=0, weights=np.diff(self.edges))
        odd = np.abs(values - usual).sum(axis=1)
        picks = [a + np.argmax(odd[a:b]) for a, b in zip(firsts, stops, strict=True)]
        return values[picks]


def _costs(rows: Floats, columns: Floats, cost: str) -> Any:
    total = np.zeros((len(rows), len(columns)))
    for a, b in zip(rows.T, columns.T, strict=True):
        total += np.abs(np.subtract.outer(a, b)) ** (2 if cost == "squared" else 1)
    return 1.0 * (total > 0) if cost == "mismatch" else total


def _line(corners: Ints, rows: _Axis, columns: _Axis) -> tuple[Floats, Floats]:
    """A path's places, with a point wherever it leaves a block and so may bend."""
    i, j = corners.T
    along = i + j
    bends = np.interp(rows.borders, i, along), np.interp(columns.borders, j, along)
    stops = np.unique(np.concatenate([along, *bends]))
    return columns.place(np.interp(stops, along, j)), rows.place(
        np.interp(stops, along, i)
    )


def _draw_diagonals(ax: Axes, rows: _Axis, columns: _Axis) -> None:
    a, b = _ends_of(rows.runs)[1:] - 1, _ends_of(columns.runs)[1:] - 1
    lines, cells = [], []
    for d in np.union1d(np.subtract.outer(b, a), [0]):
        first, last = max(0, -d), min(a[-1], b[-1] - d)
        ends = np.array([[first, first + d], [last, last + d]])
        lines.append(np.column_stack(_line(ends, rows, columns)))
        met = np.union1d(a, b - d)
        met = met[(first <= met) & (met <= last)]
        cells.append(np.column_stack([columns.place(met + d), rows.place(met)]))
    collections = _extras.load("matplotlib.collections", "plot")
    ax.add_collection(collections.LineCollection(lines, colors="0.2", linewidths=0.6))
    ax.hlines(rows.edges[1:-1], *columns.limits, colors="0.2", linewidths=1)
    ax.vlines(columns.edges[1:-1], *rows.limits, colors="0.2", linewidths=1)
    points = np.vstack(cells)
    ax.scatter(
        points[:, 0],
        points[:, 1],
        s=min(50, 5000 / len(points)),
        marker="s",
        facecolors="white",
        edgecolors="black",
        label="intersections",
        zorder=2.5,
    )


def _some_pairs(corners: Ints) -> Ints:
    """Pairs on a path: evenly along it, and evenly among its corners."""
    along = np.cumsum([0, *np.diff(corners, axis=0).max(axis=1)])
    picks = np.linspace(0, len(along) - 1, _MATCH_LINES).round().astype(int)
    steps = np.union1d(np.linspace(0, along[-1], _MATCH_LINES).round(), along[picks])
    pairs = [np.interp(steps, along, side) for side in corners.T]
    return np.column_stack(pairs).round().astype(np.int64)


def _run_at(runs: Runs, samples: Ints) -> Any:
    return np.searchsorted(_ends_of(runs), samples, "right") - 1


def _steps(ax: Axes, runs: Runs, values: Floats, **style: Any) -> None:
    """Sample i reaches from i - 0.5 to i + 0.5."""
    closed = np.concatenate([values, values[-1:]])
    ax.plot(_ends_of(runs) - 0.5, closed, drawstyle="steps-post", **style)


def _segments(ax: Axes, starts: Floats, ends: Floats, **style: Any) -> None:
    collections = _extras.load("matplotlib.collections", "plot")
    ax.add_collection(collections.LineCollection(np.stack([starts, ends], 1), **style))


def _axes(ax: Axes | None) -> Axes:
    if ax is None:
        ax = _extras.load("matplotlib.pyplot", "plot").subplots(layout="constrained")[1]
    return ax
