"""What several pictures share."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from rledtw import _extras
from rledtw._series.inputs import Floats, Ints
from rledtw._series.runs import Runs, ends_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def run_at(runs: Runs, samples: Ints) -> Any:
    return np.searchsorted(ends_of(runs), samples, "right") - 1


def draw_steps(ax: Axes, runs: Runs, values: Floats, **style: Any) -> None:
    """Sample i reaches from i - 0.5 to i + 0.5."""
    closed = np.concatenate([values, values[-1:]])
    ax.plot(ends_of(runs) - 0.5, closed, drawstyle="steps-post", **style)


def draw_segments(ax: Axes, starts: Floats, ends: Floats, **style: Any) -> None:
    collections = _extras.load("matplotlib.collections", "plot")
    ax.add_collection(collections.LineCollection(np.stack([starts, ends], 1), **style))


def axes_or_new(ax: Axes | None) -> Axes:
    if ax is None:
        ax = _extras.load("matplotlib.pyplot", "plot").subplots(layout="constrained")[1]
    return ax
