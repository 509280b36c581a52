"""The matrix of blocks, shaded by local cost, with a path over it."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from rledtw._engine.options import Options
from rledtw._pairs.alignment import Alignment
from rledtw._pictures import basics, timeline
from rledtw._series.arrays.inputs import Floats, Ints
from rledtw._series.costs import by_label
from rledtw._series.penalties import local_costs
from rledtw._series.runs import Runs
from rledtw._series.series import ends_of
from rledtw._system import extras

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_NAMES = 30  # along one side


def draw(
    x: Runs,
    y: Runs,
    found: Alignment,
    cost: Any,
    weights: Any,
    ax: Axes | None,
    diagonals: bool = False,
    scale: str = "samples",
    colorbar: bool = True,
) -> Axes:
    ax = basics.axes_or_new(ax)
    if not isinstance(cost, str):
        options, (x, y) = by_label(Options(cost=cost), [x, y], "xy".__getitem__)
        cost = options.cost
    rows, columns = _Axis(x, scale), _Axis(y, scale)
    kind = cost if isinstance(cost, str) else "local"
    pixels = ax.get_window_extent()
    shown = rows.shown(0.75 * pixels.height), columns.shown(0.75 * pixels.width)
    colors = extras.load("matplotlib.colors", "plot")
    image = ax.imshow(
        _costs(*shown, cost, weights),
        extent=(*columns.limits, *rows.limits),
        origin="lower",
        aspect="auto",
        interpolation="nearest",
        cmap="Blues",
        norm=colors.PowerNorm(0.5 if kind == "squared" else 1, vmin=0),
        alpha=0.8,
    )
    if colorbar:
        ax.figure.colorbar(image, ax=ax, label=f"{kind} cost")
    if diagonals:
        _draw_diagonals(ax, rows, columns)
    ax.plot(*_line(found.corners, rows, columns), color="C3", label="path", zorder=3)
    ax.set(
        xlim=columns.limits, ylim=rows.limits, title=f"distance {found.distance:.6g}"
    )
    x_name, y_name = basics.told_apart(x, y)
    columns.dress(ax.xaxis, y_name)
    rows.dress(ax.yaxis, x_name)
    if x.states and y.states:
        columns.name_runs(ax.secondary_xaxis("top").xaxis)
        rows.name_runs(ax.secondary_yaxis("right").yaxis)
    return ax


class _Axis:
    """Where a series' samples lie along one side of the block matrix."""

    def __init__(self, runs: Runs, scale: str) -> None:
        self.runs, self._scale = runs, scale
        self._line = (
            timeline.in_time([runs]) if scale == "samples" else timeline.Timeline()
        )
        self._values = runs.values.reshape(runs.n_runs, -1)
        self.borders = ends_of(runs) - 0.5
        self._units = np.arange(runs.n_runs + 1) if scale == "runs" else ends_of(runs)
        self.edges = self._line.place(runs, self._units)
        self.limits = float(self.edges[0]), float(self.edges[-1])

    def place(self, samples: Any) -> Any:
        return np.interp(samples, self.borders, self.edges)

    def dress(self, axis: Any, name: str) -> None:
        self._line.dress(axis)
        if type(self._line) is timeline.Timeline:
            ticker = extras.load("matplotlib.ticker", "plot")
            axis.set_major_locator(ticker.MaxNLocator(5, integer=True))
            name = f"{name} ({self._scale})"
        axis.get_offset_text().set_visible(name[0] in "xy")  # or else it is the date
        axis.set_label_text(name, parse_math=False)

    def name_runs(self, axis: Any) -> None:
        """Write each run's state beside it, where there is room."""
        widths = np.diff(self.edges)
        wide = np.flatnonzero(widths >= widths.sum() / _MOST_NAMES)
        values = self._values[wide].tolist()
        names = self.runs._about.coding.names() if self.runs._about.coding else {}
        labels = ["/".join(str(names.get(c, f"{c:g}")) for c in row) for row in values]
        basics.name_ticks(axis, self.edges[wide] + widths[wide] / 2, labels)

    def shown(self, pixels: float) -> Floats:
        """The values to show in at most `pixels` equal cells, a row for each."""
        cells = int(min(self._units[-1], max(pixels, 16)))
        cuts = np.linspace(0, self._units[-1], cells + 1)
        firsts = np.searchsorted(self._units, cuts[:-1], "right") - 1
        stops = np.searchsorted(self._units, cuts[1:], "left")
        usual = np.average(self._values, axis=0, weights=np.diff(self._units))
        odd = np.abs(self._values - usual).sum(axis=1)
        picks = [a + np.argmax(odd[a:b]) for a, b in zip(firsts, stops, strict=True)]
        return self._values[picks]


def _costs(rows: Floats, columns: Floats, cost: Any, weights: Any) -> Any:
    if callable(cost):
        return np.reshape(cost(rows[:, None], columns[None]), (len(rows), len(columns)))
    if not isinstance(cost, str):
        return local_costs(rows[:, None], columns[None], cost)
    total = np.zeros((len(rows), len(columns)))
    weights = np.ones(rows.shape[1]) if weights is None else np.asarray(weights, float)
    for a, b, weight in zip(rows.T, columns.T, weights, strict=True):
        total += weight * local_costs(a[:, None, None], b[None, :, None], cost)
    return 1.0 * (total > 0) if cost == "mismatch" else total


def _line(corners: Ints, rows: _Axis, columns: _Axis) -> tuple[Floats, Floats]:
    """A path's places, with a point wherever it leaves a block and so may bend."""
    i, j = corners.T
    along = i + j
    bends = np.interp(rows.borders, i, along), np.interp(columns.borders, j, along)
    stops = np.unique(np.concatenate([along, *bends]))
    across, up = np.interp(stops, along, j), np.interp(stops, along, i)
    return columns.place(across), rows.place(up)


def _draw_diagonals(ax: Axes, rows: _Axis, columns: _Axis) -> None:
    a, b = ends_of(rows.runs)[1:] - 1, ends_of(columns.runs)[1:] - 1
    lines, cells = [], []
    for d in np.union1d(np.subtract.outer(b, a), [0]):
        first, last = max(0, -int(d)), int(min(a[-1], b[-1] - d))
        ends = np.array([[first, first + d], [last, last + d]])
        lines.append(np.column_stack(_line(ends, rows, columns)))
        met = np.union1d(a, b - d)
        met = met[(first <= met) & (met <= last)]
        cells.append(np.column_stack([columns.place(met + d), rows.place(met)]))
    basics.draw_paths(ax, lines, colors="0.2", linewidths=0.6)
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
