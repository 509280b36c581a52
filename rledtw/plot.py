"""Pictures of series and alignments. Needs the "plot" extra.

Each function draws on `ax`, or on a new figure, and returns the axes. None expands
the runs, so a series may have any number of samples.

Series of labels have their states named along the axis. `states` is as for
`rledtw.encode`, and gives their order; for a `Runs`, it names the codes.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from rledtw._alignment import align as _align
from rledtw._pair import kappa as _kappa
from rledtw._pictures import basics as _basics
from rledtw._pictures import blocks as _blocks
from rledtw._pictures import matches as _matches
from rledtw._series.costs import Cost as _Cost

if TYPE_CHECKING:
    from matplotlib.axes import Axes


__all__ = ["blocks", "matches", "series"]

_MOST_INTERSECTIONS = 20_000


def series(x: Any, *, ax: Axes | None = None, states: Any = None, **style: Any) -> Axes:
    """Draw a series as steps, a line for each channel. `style` goes to `ax.plot`."""
    (runs,), names = _basics.shown(states, x=x)
    ax = _basics.axes_or_new(ax)
    _basics.draw_steps(ax, runs, runs.values, **style)
    _basics.name_states(ax, names)
    ax.set_xlabel("sample")
    return ax


def matches(
    x: Any,
    y: Any,
    *,
    window: int | None = None,
    cost: _Cost = "squared",
    penalty: float = 0,
    channel: int = 0,
    states: Any = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw x above y, with lines between samples that `align` matches.

    A long path is thinned to about a hundred lines. All channels are aligned, and
    `channel` is the one shown.
    """
    (x, y), names = _basics.shown(states, cost, x=x, y=y)
    found = _align(x, y, window=window, cost=cost, penalty=penalty)
    if channel not in range(x._encoded.channels):
        raise ValueError(
            f"channel must be below {x._encoded.channels}, not {channel!r}"
        )
    return _matches.draw(x, y, found, channel, ax, names)


def blocks(
    x: Any,
    y: Any,
    *,
    window: int | None = None,
    cost: _Cost = "squared",
    penalty: float = 0,
    diagonals: bool = False,
    scale: str = "samples",
    colorbar: bool = True,
    states: Any = None,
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
    (x, y), names = _basics.shown(states, cost, x=x, y=y)
    if diagonals and (
        x.n_runs * y.n_runs > _MOST_INTERSECTIONS or _kappa(x, y) > _MOST_INTERSECTIONS
    ):
        raise ValueError(
            f"diagonals=True would draw over {_MOST_INTERSECTIONS:,} intersections; "
            "draw a slice of the series, or leave it out"
        )
    found = _align(x, y, window=window, cost=cost, penalty=penalty)
    return _blocks.draw(
        x,
        y,
        found,
        cost,
        ax,
        diagonals=diagonals,
        scale=scale,
        colorbar=colorbar,
        names=names,
    )
