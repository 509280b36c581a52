"""Pictures of series, alignments, matches, motifs, clusters, outliers and studies.

They need the "plot" extra. Each function draws on `ax` or `axes`, or on a new figure, and returns
the axes. None expands the runs, so a series may have any number of samples.

A series with a clock is drawn against dates or times, and one of labels as a coloured strip.
`states` is as for `rledtw.encode`, and gives the labels' order; for a `Runs`, it names the codes.
"""

from __future__ import annotations

from inspect import signature as _signature
from typing import TYPE_CHECKING, Any

import numpy as np

from rledtw._pairs.alignment import align as _align
from rledtw._pairs.distance import kappa as _kappa
from rledtw._pairs.matches import is_collection as _is_collection
from rledtw._pairs.matches import searched as _searched
from rledtw._pictures import basics as _basics
from rledtw._pictures import blocks as _blocks
from rledtw._pictures import clusters as _clusters
from rledtw._pictures import found as _found
from rledtw._pictures import growth as _growth
from rledtw._pictures import matches as _matches
from rledtw._pictures import series as _series
from rledtw._series import members as _members
from rledtw._series.costs import Cost as _Cost
from rledtw._series.costs import Weights as _Weights
from rledtw._series.costs import Window as _Window

if TYPE_CHECKING:
    from collections.abc import Sequence

    from matplotlib.axes import Axes

    from rledtw._many.outliers import Outliers
    from rledtw._pairs.alignment import Alignment
    from rledtw._pairs.matches import Matches
    from rledtw._repeats.api import Motif
    from rledtw._research.study import Study


__all__ = [
    "blocks",
    "clusters",
    "found",
    "matches",
    "motifs",
    "outliers",
    "series",
    "study",
]

_MOST_INTERSECTIONS = 20_000


def _aligned(arguments: dict[str, Any]) -> Alignment:
    """`align`, for those of a function's arguments that it takes."""
    names = arguments.keys() & _signature(_align).parameters
    return _align(**{name: arguments[name] for name in names})


def _each_shown(collection: Any, states: Any) -> dict[Any, Any]:
    logs = _members.by_key(collection, _basics.all_shown(collection, "series"))
    return {key: _basics.shown(states, series=x)[0] for key, x in logs.items()}


def series(x: Any, *, ax: Axes | None = None, states: Any = None, **style: Any) -> Axes:
    """Draw a series as steps, a line for each channel. `style` goes to `ax.plot`.

    Labels get a strip for each channel, which `label=` names.
    """
    (runs,) = _basics.shown(states, x=x)
    return _series.draw(runs, ax, style)


def matches(
    x: Any,
    y: Any,
    *,
    window: _Window = None,
    cost: _Cost = "squared",
    penalty: float = 0,
    steps: str = "symmetric1",
    normalized: bool = False,
    channels: str = "together",
    channel_weights: _Weights = None,
    open_begin: bool = False,
    open_end: bool = False,
    channel: int = 0,
    states: Any = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw x above y, with lines between samples that `align` matches.

    A long path is thinned to about a hundred lines. All channels are aligned, and
    `channel` is the one shown.
    """
    x, y = _basics.shown(states, cost, x=x, y=y)
    return _matches.draw(x, y, _aligned(locals()), channel, ax)


def blocks(
    x: Any,
    y: Any,
    *,
    window: _Window = None,
    cost: _Cost = "squared",
    penalty: float = 0,
    steps: str = "symmetric1",
    normalized: bool = False,
    channels: str = "together",
    channel_weights: _Weights = None,
    open_begin: bool = False,
    open_end: bool = False,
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
    x, y = _basics.shown(states, cost, x=x, y=y)
    if diagonals and (
        x.n_runs * y.n_runs > _MOST_INTERSECTIONS or _kappa(x, y) > _MOST_INTERSECTIONS
    ):
        raise ValueError(
            f"diagonals=True would draw over {_MOST_INTERSECTIONS:,} intersections; "
            "draw a slice of the series, or leave it out"
        )
    alignment = _aligned(locals())
    return _blocks.draw(
        x, y, alignment, cost, channel_weights, ax, diagonals, scale, colorbar
    )


def found(
    query: Any,
    series: Any,
    matches: Matches,
    *,
    channel: int = 0,
    states: Any = None,
    axes: Any = None,
) -> Any:
    """Draw a series with the matches of `search` marked, and below it those over the query.

    `series` is what was searched, which may be a collection. The best matches are numbered.
    `axes` is two axes, and `channel` the one shown.
    """
    if _is_collection(series):
        series = _each_shown(series, states)
        (query,) = _basics.shown(states, query=query)
    else:
        query, series = _basics.shown(states, query=query, series=series)
    logs = _searched(matches, series)
    panels = _basics.panels_or_new(axes, 2, 2.4 if matches.keys is None else 3.2)
    _found.draw(
        logs,
        matches._stretches(),
        len(matches),
        query,
        channel,
        panels,
        matches._background,
    )
    return panels


def motifs(
    series: Any,
    found: Sequence[Motif],
    *,
    channel: int = 0,
    states: Any = None,
    axes: Any = None,
) -> Any:
    """Draw a series with each motif's occurrences in a colour, and below it a panel for each.

    `found` is what `motifs` gave for `series`. `axes` has one more axes than there are motifs.
    """
    found = [found] if hasattr(found, "query") else list(found)  # type: ignore[list-item]
    if _is_collection(series):
        series = logs = _each_shown(series, states)
    else:
        (series,) = _basics.shown(states, series=series)
        logs = {None: series}
    for motif in found:
        _searched(motif.matches, series)
    panels = _basics.panels_or_new(axes, 1 + len(found), 2)
    _found.draw_motifs(logs, found, channel, panels)
    return panels


def clusters(
    X: Any, labels: Any, centres: Any, *, channel: int = 0, axes: Any = None
) -> Any:
    """Draw a panel for each cluster, with its members faint behind its centre.

    `labels[i]` is the place in `centres` of the cluster of `X[i]`. A panel shows at most
    a hundred members. `axes` has one axes for each centre, and `channel` is the one shown.
    """
    if getattr(centres, "ndim", None) == 1 and centres.dtype.kind in "iu":
        raise TypeError("centres must be series, such as cluster_centers_, not places")
    members, middles = _basics.all_shown(X, "X"), _basics.all_shown(centres, "centres")
    labels, count, last = np.asarray(labels), len(members), len(middles) - 1
    if labels.shape != (count,):
        raise ValueError(f"labels has shape {labels.shape}, but X holds {count} series")
    if not np.isin(labels, range(len(middles))).all():
        raise ValueError(f"labels must be places in centres, from 0 to {last}")
    panels = _basics.panels_or_new(axes, len(middles), 1.7, sharex=True, sharey=True)
    _clusters.draw(members, _members.keys_of(X), labels, middles, channel, panels)
    return panels


def outliers(X: Any, found: Outliers, *, channel: int = 0, axes: Any = None) -> Any:
    """Draw the scores that `outliers` gave, and the three oddest series beside their nearest.

    `axes` has one axes for the scores, and one for each series that is to be shown.
    """
    members = _basics.all_shown(X, "X")
    if len(members) != len(found):
        raise ValueError(
            f"found has {len(found)} scores, but X holds {len(members)} series"
        )
    count = 3 if axes is None else max(1, np.size(axes) - 1)
    panels = _basics.panels_or_new(axes, 1 + min(count, len(found)), 1.8)
    _clusters.draw_outliers(members, found, channel, panels)
    return panels


def study(result: Study, *, y: str = "time", ax: Axes | None = None) -> Axes:
    """Draw each algorithm's "time" or "work" against the size, log-log, with its exponent."""
    return _growth.draw(result, y, ax)
