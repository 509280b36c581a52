"""A panel for each cluster or odd series, with others faint behind it or in strips below it."""

from __future__ import annotations

from typing import Any

import numpy as np

from rledtw._many.outliers import Outliers
from rledtw._pictures import basics, strips, timeline
from rledtw._pictures.basics import channel_of, draw_steps, spell_key
from rledtw._series.runs import Runs

_MOST_MEMBERS = 100  # in a panel
_TITLE_ROOM = 70  # letters, for the keys of members


def draw(
    series: list[Runs],
    keys: list[Any] | None,
    labels: Any,
    centres: list[Runs],
    channel: int,
    panels: Any,
) -> None:
    groups = [np.flatnonzero(labels == label) for label in range(len(centres))]
    shown = [
        [series[i] for i in own[:: -(-len(own) // _MOST_MEMBERS) or 1]]
        for own in groups
    ]
    titles = [
        _title(label, centre, groups[label].tolist(), series, keys)
        for label, centre in enumerate(centres)
    ]
    line = timeline.overlaid([x for own in shown for x in own])
    _draw_panels(centres, shown, titles, ["centre", "members"], line, channel, panels)


def draw_outliers(
    series: list[Runs], found: Outliers, channel: int, panels: Any
) -> None:
    """The scores in the first panel, and in each other one an odd series with its nearest."""
    ax, oddest = panels[0], found.order[: len(panels) - 1].tolist()
    ax.plot(found.scores, ".", color="0.5")
    ax.set(xlabel="series", ylabel="score", ylim=(0, 1.1 * found.scores.max() or 1))
    ax.xaxis.get_major_locator().set_params(integer=True)
    titles = []
    for rank, at in enumerate(oddest):
        ax.plot(at, found.scores[at], "o", color=f"C{rank % 10}")
        own, other = (spell_key(found.keys[i]) for i in (at, found.nearest[at]))
        titles.append(f"rank {rank + 1}: {own} (nearest: {other})")
    odd = [series[at] for at in oddest]
    others = [series[found.nearest[at]] for at in oddest]
    line, shown = timeline.overlaid(odd + others), [[x] for x in others]
    _draw_panels(odd, shown, titles, ["odd", "nearest"], line, channel, panels[1:])
    for ax in panels[1:] if odd[0]._about.is_labels else ():
        ax.set_ylim(0.48, 1)


def _draw_panels(
    centres: list[Runs],
    shown: list[list[Runs]],
    titles: list[str],
    names: list[str],
    line: timeline.Timeline,
    channel: int,
    panels: Any,
) -> None:
    drawn = [x for own in shown for x in own]
    painter = strips.painter_for(centres + drawn)
    for label, (ax, centre) in enumerate(zip(panels, centres, strict=True)):
        members = shown[label]
        line.dress(ax.xaxis)
        if painter is None:
            alpha = max(0.08, 0.6 / max(1, len(members)) ** 0.5)
            faint = {"color": "0.3", "alpha": alpha, "linewidth": 0.8}
            for x in members:
                draw_steps(ax, line, x, channel_of(x, channel), **faint)
            bold = {"color": f"C{label % 10}", "linewidth": 1.4}
            draw_steps(ax, line, centre, channel_of(centre, channel), **bold)
            named = members[0] if members and not centre.names else centre
            basics.name_values(ax, named, channel)
        else:
            painter.draw_under(ax, line, centre, members, channel)
            basics.name_ticks(
                ax.yaxis, [0.88, 0.35 if len(members) > 2 else 0.6], names
            )
        ax.set_title(titles[label], loc="left", size=10, parse_math=False)
        ax.margins(x=0)
        if ax is not panels[-1]:
            ax.set_xlabel("")
        # A long name needs more than one panel's height.
        if label != (len(centres) - 1) // 2:
            ax.set_ylabel("")
    if painter is not None:
        painter.legend(panels[0])


def _title(
    label: int, centre: Runs, own: list[int], series: list[Runs], keys: list[Any] | None
) -> str:
    """The cluster's size, and the key of its centre if that is a member, or else some keys."""
    title = f"cluster {label}: {len(own):,} series"
    for index in own:
        if series[index] == centre and series[index].start == centre.start:
            key = f"series {index}" if keys is None else spell_key(keys[index])
            return f"{title}, centred on {key}"
    if keys is None or not own:
        return title
    names = [spell_key(keys[index]) for index in own[:_TITLE_ROOM]]
    fitting = max(1, int(np.sum(np.cumsum([len(n) + 2 for n in names]) < _TITLE_ROOM)))
    more = ", …" * (fitting < len(own))
    return f"{title} ({', '.join(names[:fitting])}{more})"
