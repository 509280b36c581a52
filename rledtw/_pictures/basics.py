"""What several pictures share."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from rledtw._arrays import libraries
from rledtw._arrays.inputs import Floats, Ints
from rledtw._arrays.states import States
from rledtw._series import costs, mistakes
from rledtw._series.runs import Runs, as_encoded, ends_of, wrap
from rledtw._system import extras

if TYPE_CHECKING:
    from matplotlib.axes import Axes


Names = dict[float, str]  # of each state's code; empty if the series hold numbers


def shown(
    states: Any, cost: Any = "mismatch", **given: Any
) -> tuple[list[Runs], Names]:
    """The series of a picture, and the names of their states."""
    coding = States.given(states) or costs.states_for(cost)
    if len(given) == 2:
        first, second = map(libraries.column_names, given.values())
        mistakes.refuse_reordered(first, second, *given)
    series = [
        x._encoded
        if states is not None and isinstance(x, Runs)
        else as_encoded(x, name, "error", coding)
        for name, x in given.items()
    ]
    if coding is not None:
        (series,) = costs.in_order(coding, [series])
    return list(map(wrap, series)), coding.names() if coding else {}


def name_states(ax: Axes, names: Names) -> None:
    if names:
        ax.set_yticks(list(names), list(names.values()))


def run_at(runs: Runs, samples: Ints) -> Any:
    return np.searchsorted(ends_of(runs), samples, "right") - 1


def draw_steps(ax: Axes, runs: Runs, values: Floats, **style: Any) -> None:
    """Sample i reaches from i - 0.5 to i + 0.5."""
    closed = np.concatenate([values, values[-1:]])
    ax.plot(ends_of(runs) - 0.5, closed, drawstyle="steps-post", **style)


def draw_segments(ax: Axes, starts: Floats, ends: Floats, **style: Any) -> None:
    collections = extras.load("matplotlib.collections", "plot")
    ax.add_collection(collections.LineCollection(np.stack([starts, ends], 1), **style))


def axes_or_new(ax: Axes | None) -> Axes:
    if ax is None:
        ax = extras.load("matplotlib.pyplot", "plot").subplots(layout="constrained")[1]
    return ax


def panels_or_new(axes: Any, count: int, height: float, **shared: bool) -> Any:
    """So many axes: the given ones, or a new figure's, each `height` inches tall."""
    if axes is None:
        pyplot = extras.load("matplotlib.pyplot", "plot")
        size = (9, 0.5 + count * height)
        axes = pyplot.subplots(count, figsize=size, layout="constrained", **shared)[1]
    panels = np.ravel(axes)
    if len(panels) != count:
        raise ValueError(f"axes must hold {count} axes, not {len(panels)}")
    return panels


def channel_of(runs: Runs, channel: int) -> Floats:
    """The values of the channel that a picture shows."""
    channels = runs._encoded.channels
    if channel not in range(channels):
        raise ValueError(f"channel must be below {channels}, not {channel!r}")
    return runs.values.reshape(runs.n_runs, -1)[:, channel]
