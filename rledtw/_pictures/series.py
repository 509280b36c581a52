"""One series, as steps or as strips. Later ones on the same axes keep to the first's axis."""

from __future__ import annotations

import weakref
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from rledtw._pictures import basics, timeline
from rledtw._pictures.strips import Strips
from rledtw._series.runs import Runs

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass
class _Drawn:
    line: timeline.Timeline
    strips: Strips = field(default_factory=lambda: Strips([]))
    rows: list[str] = field(default_factory=list)  # the name of each strip


_drawn: weakref.WeakKeyDictionary[Axes, _Drawn] = weakref.WeakKeyDictionary()


def draw(x: Runs, ax: Axes | None, style: dict[str, Any]) -> Axes:
    channels, is_labels = x._encoded.channels, x._about.is_labels
    ax = basics.axes_or_new(ax, (9, 1.5 + 0.4 * channels if is_labels else 3.2))
    if ax not in _drawn or not ax.has_data():
        _drawn[ax] = _Drawn(timeline.in_time([x]))
    drawn = _drawn[ax]
    drawn.line.dress(ax.xaxis)
    if is_labels:
        drawn.strips.add([x])
        for channel, name in enumerate(x.names or [""] * channels):
            row = -len(drawn.rows)
            drawn.strips.draw(ax, drawn.line, x, channel, row - 0.42, row + 0.42)
            drawn.rows.append(style.get("label", name))
        basics.name_ticks(ax.yaxis, range(0, -len(drawn.rows), -1), drawn.rows)
        drawn.strips.legend(ax)
        return ax
    lines = basics.draw_steps(ax, drawn.line, x, x.values, **style)
    if channels == 1 or not x.names:
        basics.name_values(ax, x, 0)
    elif "label" not in style:
        for line, name in zip(lines, x.names, strict=True):
            line.set_label(name)
        basics.legend(ax, lines, x.names)
    return ax
