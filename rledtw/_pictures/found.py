"""A log with its matches marked, and the matches laid over the query."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from rledtw._pairs.search import Matches
from rledtw._pictures.basics import Names, channel_of, draw_steps, name_states
from rledtw._series.runs import Runs

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_MARKED = 2000
_MOST_NUMBERED = 12
_ROOM_A_NUMBER = 0.025  # of the log; a number that would cover a better one is left out
_MOST_OVERLAID = 50


def draw(
    query: Runs, series: Runs, matches: Matches, channel: int, names: Names, panels: Any
) -> None:
    if len(matches) and matches.stops.max() > len(series):
        raise ValueError(
            f"a match stops at {matches.stops.max():,}, but series has {len(series):,} samples"
        )
    _draw_log(panels[0], series, matches, channel)
    ax = panels[1]
    shown = min(len(matches), _MOST_OVERLAID)
    for rank in range(shown):
        match = series[matches.starts[rank] : matches.stops[rank]]
        style = {"color": "C1", "alpha": max(0.2, shown**-0.5), "linewidth": 1}
        draw_steps(
            ax, match, channel_of(match, channel), label="matches" * (not rank), **style
        )
    draw_steps(ax, query, channel_of(query, channel), color="C0", label="query")
    which = f"The best {shown} matches" if shown < len(matches) else "The matches"
    ax.set(xlabel="sample from the start of the match", title=f"{which} over the query")
    ax.legend(loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)
    for ax in panels:
        name_states(ax, names)


def _draw_log(ax: Axes, series: Runs, matches: Matches, channel: int) -> None:
    draw_steps(ax, series, channel_of(series, channel), color="0.35", linewidth=0.8)
    starts, stops = matches.starts[:_MOST_MARKED], matches.stops[:_MOST_MARKED]
    across = ax.get_xaxis_transform()
    spans = list(zip(starts - 0.5, stops - starts, strict=True))
    # The outline keeps a match visible when it is narrower than a pixel.
    ax.broken_barh(
        spans, (0, 1), transform=across, color="C1", alpha=0.4, linewidth=2, zorder=0
    )
    middles = np.mean([starts, stops], axis=0)[:_MOST_NUMBERED]
    for rank, middle in enumerate(middles):
        if np.all(np.abs(middles[:rank] - middle) > _ROOM_A_NUMBER * len(series)):
            ax.text(
                middle,
                1.01,
                str(rank + 1),
                transform=across,
                ha="center",
                va="bottom",
                size=8,
            )
    marked = f", the best {_MOST_MARKED:,} marked" * (len(matches) > _MOST_MARKED)
    ax.set_title(
        f"{len(matches):,} {'match' if len(matches) == 1 else 'matches'}{marked}",
        pad=14,
    )
    ax.set_xlabel("sample")
