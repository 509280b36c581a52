"""Series of labels as coloured strips."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from rledtw._pictures.basics import channel_of, legend
from rledtw._pictures.timeline import Timeline
from rledtw._series.runs import Runs
from rledtw._series.series import ends_of
from rledtw._system import extras

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_OTHER = "(no label)"  # for a value that filled a gap
_GREY = (0.88, 0.88, 0.88, 1.0)
_MOST_NAMED = 24
_ROWS_A_LEGEND = 8


def painter_for(series: Sequence[Runs]) -> Strips | None:
    """What draws some series as strips, if all of them are labels."""
    return Strips(series) if all(x._about.is_labels for x in series) else None


class Strips:
    """Draws strips in which a label has one colour, whatever its code in each series."""

    def __init__(self, series: Sequence[Runs]) -> None:
        self._colours: dict[Any, Any] = {}
        self._has_others = False
        self.add(series)

    def add(self, series: Sequence[Runs]) -> None:
        """Give colours to the labels of more series."""
        maps = extras.load("matplotlib", "plot").colormaps
        for label in (label for x in series for label in x.states):
            if label not in self._colours:
                place = len(self._colours)
                self._colours[label] = (
                    maps["tab20"](2 * place % 20 + place // 10)
                    if place < 20
                    else maps["turbo"](place * 0.618 % 1)
                )

    def draw(
        self, ax: Axes, line: Timeline, x: Runs, channel: int, bottom: float, top: float
    ) -> None:
        codes = channel_of(x, channel)
        known = np.isin(codes, np.arange(len(x.states)))
        self._has_others |= not known.all()
        colours = np.array([*map(self._colours.get, x.states), _GREY])
        edges = line.place(x, ends_of(x))
        corners = np.empty((x.n_runs, 4, 2))
        corners[:, :2, 0], corners[:, 2:, 0] = edges[:-1, None], edges[1:, None]
        corners[:, :, 1] = bottom, top, top, bottom
        ax.add_collection(
            extras.load("matplotlib.collections", "plot").PolyCollection(
                corners,
                facecolors=colours[np.where(known, codes, -1).astype(int)],
                linewidths=0,
                antialiased=False,
            )
        )
        ax.autoscale_view()

    def legend(self, ax: Axes) -> None:
        patch = extras.load("matplotlib.patches", "plot").Patch
        named = list(self._colours.items())[:_MOST_NAMED]
        if len(self._colours) > _MOST_NAMED:
            named.append((f"and {len(self._colours) - _MOST_NAMED:,} more", "none"))
        named += [(_OTHER, _GREY)] * self._has_others
        legend(
            ax,
            [patch(color=colour) for _, colour in named],
            [label for label, _ in named],
            ncols=-(-len(named) // _ROWS_A_LEGEND),
            fontsize=9,
        )

    def draw_under(
        self,
        ax: Axes,
        line: Timeline,
        first: Runs | None,
        rest: Sequence[Runs],
        channel: int,
    ) -> None:
        """Draw one series as a wide strip, and others as thin ones below it, from 1 to 0."""
        top = 1.0 if first is None else 0.7
        if first is not None:
            self.draw(ax, line, first, channel, 0.76, 1)
        for row, x in enumerate(rest):
            height = top / max(len(rest), 3)
            gap = 0.12 * height * (len(rest) <= 20)
            self.draw(
                ax, line, x, channel, top - (row + 1) * height + gap, top - row * height
            )
        ax.set_ylim(0, 1)
        ax.tick_params(axis="y", length=0)
