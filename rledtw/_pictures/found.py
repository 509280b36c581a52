"""A log with some stretches marked, and below it those stretches over each other."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import islice, pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from rledtw._pictures import basics, strips, timeline
from rledtw._pictures.basics import channel_of, draw_steps
from rledtw._series.runs import Runs

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from rledtw._repeats.api import Motif

Stretch = tuple[Any, int, int]  # its series' key, its start and its stop

_MOST_MARKED = 2000
_MOST_NUMBERED = 12
_ROOM_A_NUMBER = 0.025  # of the log; a number that would cover a better one is left out
_MOST_OVERLAID = 50
_MOST_LANES = 8


def draw(
    logs: dict[Any, Runs],
    found: Iterable[Stretch],
    count: int,
    query: Runs | None,
    channel: int,
    panels: Any,
    background: bool = False,
) -> None:
    """Draw the first few of `count` matches of a query, or without one of `count` episodes."""
    stretches = list(islice(found, _MOST_MARKED))
    one, many = ("episode", "episodes") if query is None else ("match", "matches")
    first = "first" if query is None else "best"
    series = [*logs.values(), *filter(None, [query])]
    painter = strips.painter_for(series)
    above, below = panels
    color = "C1" if painter is None else "k"
    left_out = _draw_logs(
        above, logs, [(color, stretches)], channel, painter, query is not None
    )
    marked = f", the {first} {len(stretches):,} marked" * (count > len(stretches))
    above.set_title(
        f"{count:,} {one if count == 1 else many}{marked}{left_out}", pad=14
    )

    width = len(query) if query and background else 0
    cut, query = _cut(logs, stretches, width), query and _levelled(query, width)
    which = f"The {first} {len(cut)} {many}" if len(cut) < count else f"The {many}"
    line = timeline.from_start(series)
    _overlay(below, line, query, cut, series[0], channel, painter, many, ("C0", "C1"))
    if painter is not None:
        painter.legend(above)
        below.set_title(f"{which} under the query" if query else which)
    else:
        below.set_title(f"{which} over {'the query' if query else 'each other'}")


def draw_motifs(
    logs: dict[Any, Runs], found: Sequence[Motif], channel: int, panels: Any
) -> None:
    """Draw the log with each motif in a colour, and then a panel for each."""
    painter = strips.painter_for(list(logs.values()))
    # Labels have the first colours.
    colors = (
        f"C{(number if painter is None else ~number) % 10}"
        for number in range(len(found))
    )
    groups = [
        (color, list(islice(motif.matches._stretches(), _MOST_MARKED)))
        for color, motif in zip(colors, found, strict=True)
    ]
    left_out = _draw_logs(panels[0], logs, groups, channel, painter, False)
    panels[0].set_title(f"{len(found) or 'no'} motif{'s' * (len(found) > 1)}{left_out}")
    if painter is not None:
        painter.legend(panels[0])
    for number, (color, stretches) in enumerate(groups):
        width = len(found[number].query) * found[number].matches._background
        ax, (query, *others) = panels[1 + number], _cut(logs, stretches, width)
        line = timeline.from_start([query, *others])
        _overlay(
            ax, line, query, others, query, channel, painter, "others", (color, "0.45")
        )
        title = f"motif {number}: {len(found[number].matches):,} occurrences"
        ax.set_title(title, loc="left", size=10, color=color)


def _levelled(x: Runs, width: int) -> Runs:
    return x - x.baseline(width) if width else x


def _cut(logs: dict[Any, Runs], stretches: list[Stretch], width: int) -> list[Runs]:
    """Some of the stretches, without their baseline unless its width is 0."""
    shown = stretches[:_MOST_OVERLAID]
    logs = {key: _levelled(logs[key], width) for key in {key for key, _, _ in shown}}
    return [logs[key][start:stop] for key, start, stop in shown]


def _overlay(
    ax: Axes,
    line: timeline.Timeline,
    query: Runs | None,
    cut: list[Runs],
    like: Runs,
    channel: int,
    painter: strips.Strips | None,
    many: str,
    colors: tuple[str, str],
) -> None:
    """Draw some stretches that are called `many`, and any query. The colours are for those two."""
    line.dress(ax.xaxis)
    if painter is not None:
        painter.draw_under(ax, line, query, cut, channel)
        names = {0.88: "query", 0.35: many} if query else {0.5: many}
        basics.name_ticks(ax.yaxis, list(names), list(names.values()))
        return
    style = {
        "color": colors[1],
        "alpha": max(0.2, max(1, len(cut)) ** -0.5),
        "linewidth": 1,
    }
    lines = {}
    for x in cut:
        (lines[many],) = draw_steps(ax, line, x, channel_of(x, channel), **style)
    if query is not None:
        (lines["query"],) = draw_steps(
            ax, line, query, channel_of(query, channel), color=colors[0]
        )
        basics.legend(ax, list(lines.values()), list(lines))
    basics.name_values(ax, like, channel)


def _lanes(logs: dict[Any, Runs]) -> dict[Any, Any]:
    """The lane of each series. Those that follow each other in time share one."""

    def follow_on(keys: list[Any]) -> bool:
        clocks = [(logs[key]._about.clock, len(logs[key])) for key in keys]
        spans = [
            (c.ticks(0), c.ticks(size - 1)) for c, size in clocks if c and c.is_complete
        ]
        ordered = pairwise(sorted(spans))
        return len(spans) == len(keys) and all(a[1] < b[0] for a, b in ordered)

    groups: dict[Any, list[Any]] = {}
    for key in logs:
        groups.setdefault(key[0] if isinstance(key, tuple) else None, []).append(key)
    shared = {name: follow_on(keys) for name, keys in groups.items()}
    return {
        key: name if shared[name] else key for name in groups for key in groups[name]
    }


def _draw_logs(
    ax: Axes,
    logs: dict[Any, Runs],
    groups: list[tuple[str, list[Stretch]]],
    channel: int,
    painter: strips.Strips | None,
    ranked: bool,
) -> str:
    """Mark each group in its colour. Give the words that say which lanes are left out."""
    stretches = [stretch for _, own in groups for stretch in own]
    colors = [color for color, own in groups for _ in own]
    lanes = _lanes(logs)
    keys = [key for key, _, _ in stretches] + list(lanes)
    wanted = list(dict.fromkeys(lanes[key] for key in keys))
    rows = {lane: row for row, lane in enumerate(wanted[:_MOST_LANES])}
    shown = {key: x for key, x in logs.items() if lanes[key] in rows}
    line = timeline.in_time(list(shown.values()))
    line.dress(ax.xaxis)
    low, high = 0.0, 1.0
    if painter is None:
        values = np.concatenate([channel_of(x, channel) for x in shown.values()])
        low, high = values.min(), values.max()
    height = 1.3 * ((high - low) or 1)
    for key, x in shown.items():
        shift = -height * rows[lanes[key]]
        if painter is None:
            draw_steps(
                ax, line, x, channel_of(x, channel) + shift, color="0.35", linewidth=0.8
            )
        else:
            painter.draw(ax, line, x, channel, shift, shift + 0.75)
    marks = [
        (rank, rows[lanes[key]], *line.place(logs[key], [start, stop]))
        for rank, (key, start, stop) in enumerate(stretches)
        if key in shown
    ]
    for row in rows.values():
        spans = [(left, right - left) for _, own, left, right in marks if own == row]
        color = [colors[rank] for rank, own, _, _ in marks if own == row] or "none"
        bottom = low - height * row
        # The outline keeps a stretch visible when it is narrower than a pixel.
        if painter is None:
            band = bottom, height / 1.3
            ax.broken_barh(spans, band, color=color, alpha=0.4, linewidth=2, zorder=0)
        else:
            band = bottom + 0.85, 0.15
            ax.broken_barh(spans, band, color=color, alpha=1, linewidth=1, zorder=0)
    if ranked:
        _number(ax, marks[:_MOST_NUMBERED], low + height / 1.3, height, len(rows) > 1)
    ax.margins(x=0.01, y=0.1)
    if list(rows) != [None]:
        middles = [(low + high) / 2 - height * row for row in rows.values()]
        basics.name_ticks(ax.yaxis, middles, list(rows))
    elif painter is None:
        basics.name_values(ax, next(iter(shown.values())), channel)
    else:
        ax.set_yticks([])
    return f" ({len(rows)} of {len(wanted):,} series shown)" * (len(wanted) > len(rows))


def _number(
    ax: Axes, marks: list[tuple[Any, ...]], top: float, height: float, tight: bool
) -> None:
    """Write ranks over the marks, or beside them where a lane above is `tight`."""
    room = _ROOM_A_NUMBER * np.ptp(ax.dataLim.intervalx)
    taken: list[tuple[int, float]] = []
    for rank, row, left, right in marks:
        middle = (left + right) / 2
        if all(own != row or abs(place - middle) > room for own, place in taken):
            taken.append((row, middle))
            level = top - height * row
            if tight:
                ax.text(left, level, f"{rank + 1} ", ha="right", va="center", size=8)
            else:
                ax.text(middle, level, f"{rank + 1}", ha="center", va="bottom", size=8)
