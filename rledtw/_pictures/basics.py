"""What several pictures share."""

from __future__ import annotations

import datetime as dt
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from rledtw._pictures.timeline import Timeline
from rledtw._series import agreement, costs, members
from rledtw._series.arrays.inputs import Floats
from rledtw._series.arrays.states import States, coding_of
from rledtw._series.intake import as_runs
from rledtw._series.runs import Runs, wrap
from rledtw._series.series import ends_of
from rledtw._system import extras

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LONGEST_NAME = 32  # letters


def shown(states: Any, cost: Any = "mismatch", **given: Any) -> list[Runs]:
    """The series of a picture, by their names in errors. `states` names the codes of `Runs`."""
    series = []
    for name, x in given.items():
        if not isinstance(x, Runs):
            x = as_runs(
                x, name, "error", States.given(states), costs.takes_labels(cost)
            )
        if (coding := coding_of(States.given(states))) and not x._about.is_labels:
            x = wrap(x._encoded, x._about.but(coding=coding))
        series.append(x)
    return agreement.matched(series, list(given).__getitem__)


def all_shown(X: Any, name: str) -> list[Runs]:
    """The series of a collection, which may be labels."""
    return members.runs_of(X, name, labels=True)


def spell_key(key: Any) -> str:
    """A key as a title has it."""
    if isinstance(key, tuple):
        return " ".join(map(spell_key, key))
    if isinstance(key, dt.datetime):
        clock = f" {key:%H:%M}".removesuffix(" 00:00")
        return f"{key:%a} {key.day} {key:%b %Y}{clock}"
    text = " ".join(str(key).split())
    return text if len(text) <= _LONGEST_NAME else f"…{text[-_LONGEST_NAME:]}"


def told_apart(x: Runs, y: Runs) -> list[str]:
    """What to call two series: by their dates or their channels' names, where those differ."""
    if isinstance(x.start, dt.datetime) and isinstance(y.start, dt.datetime):
        dates = [spell_key(x.start), spell_key(y.start)]
        if dates[0] != dates[1]:
            return dates
    if x.names and y.names and x.names != y.names:
        return [", ".join(x.names), ", ".join(y.names)]
    return ["x", "y"]


def name_ticks(axis: Any, places: Any, names: Sequence[Any]) -> None:
    axis.set_ticks(places, list(map(spell_key, names)), parse_math=False)


def name_values(ax: Axes, x: Runs, channel: int) -> None:
    """Name the upright axis after a channel, and its ticks after any labels of amounts."""
    if x.names:
        ax.set_ylabel(spell_key(x.names[channel]), parse_math=False)
    if x._about.coding is not None:
        names = x._about.coding.names()
        name_ticks(ax.yaxis, list(names), list(names.values()))


def legend(
    ax: Axes, handles: Sequence[Any], names: Sequence[Any], **style: Any
) -> None:
    """A legend beside the axes, with its names as they are typed."""
    style |= {"loc": "center left", "bbox_to_anchor": (1, 0.5), "frameon": False}
    drawn = ax.legend(handles, ["?"] * len(handles), **style)
    for text, name in zip(drawn.get_texts(), names, strict=True):
        text.set(text=spell_key(name), parse_math=False)


def draw_steps(ax: Axes, line: Timeline, x: Runs, values: Floats, **style: Any) -> Any:
    closed = np.concatenate([values, values[-1:]])
    return ax.plot(line.place(x, ends_of(x)), closed, drawstyle="steps-post", **style)


def draw_paths(ax: Axes, paths: Any, **style: Any) -> None:
    collections = extras.load("matplotlib.collections", "plot")
    ax.add_collection(collections.LineCollection(paths, **style))


def axes_or_new(ax: Axes | None, size: tuple[float, float] | None = None) -> Axes:
    if ax is None:
        pyplot = extras.load("matplotlib.pyplot", "plot")
        ax = pyplot.subplots(figsize=size, layout="constrained")[1]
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
        raise ValueError(f"channel must be a number below {channels}, not {channel!r}")
    return runs.values.reshape(runs.n_runs, -1)[:, channel]
